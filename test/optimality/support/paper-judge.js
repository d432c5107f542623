// Runs the paper's solver on a random mission, and holds it against Rondo's and against exact evaluation.
import assert from 'node:assert/strict';
import { rabinForm } from '../../../dist/automata/rabin/rabin.js';
import { readTask } from '../../../dist/formats/task.js';
import { policyIteration } from '../../../dist/paper/algorithm-1.js';
import { planWithPaper } from '../../../dist/paper/planner.js';
import { acceptingMaximalEndComponents, stateBased } from '../../../dist/paper/product.js';
import { planTask } from '../../../dist/planner/planner.js';
import { buildProduct } from '../../../dist/planner/product/product.js';
import { buildAutomaton } from '../../../dist/task/automaton.js';
import { TASK_DEFAULTS } from '../../../dist/task/spec.js';
import { InputError, LimitError } from '../../../dist/util/errors.js';
import { evaluatePolicy } from './evaluation.js';
import { assertClose, isClose, prepare } from './judge.js';

/** Rondo's least ACPC of a component, which is given to it as a model of its own. */
function rondoValue({ mdp, endsCycle }) {
  const labels = new Map([['pi', Uint32Array.from(endsCycle.keys()).filter((state) => endsCycle[state])]]);
  const model = { mdp, labels, initial: 0 };
  return planTask(model, readTask({ ...TASK_DEFAULTS, formula: 'G F pi' }, model)).lowerBound;
}

function checkComponents({ model, task }) {
  const { automaton, letterOf } = buildAutomaton(task, model);
  const rabin = stateBased(rabinForm(automaton));
  const product = buildProduct(model, rabin.automaton, letterOf, 0, rabin.automaton.next[letterOf[0]]);
  for (const amec of acceptingMaximalEndComponents(product, rabin)) {
    const { optimal, gain } = policyIteration(amec);
    if (optimal) for (const value of gain) assertClose(value, rondoValue(amec), "the paper's optimal gain");
  }
}

/** What became of the mission, and `excess`: by what share the paper's policy costs more than the infimum. */
export function judgePaper(mission) {
  const trial = prepare(mission);
  const { nodes, monitor, model, task, plan } = trial;
  if (!plan || plan.status === 'infeasible') return { outcome: 'infeasible' };
  let paper;
  try {
    paper = planWithPaper(model, task);
  } catch (error) {
    if (error instanceof LimitError && mission.stiff) return { outcome: 'refused as too stiff' };
    if (error instanceof InputError && !(error instanceof LimitError)) return { outcome: 'no component is certain' };
    throw error;
  }
  if (!mission.stiff) checkComponents(trial);
  const achieved = evaluatePolicy(nodes, monitor, model, paper);
  assert.ok(achieved.certain, "the paper's policy can fail");
  assertClose(paper.acpc, achieved.acpc, "the paper's acpc");
  const verdict = paper.status.replace('_', ' ');
  if (isClose(paper.acpc, plan.lowerBound)) return { outcome: `"${verdict}" at the infimum` };
  if (paper.status === 'optimal') {
    const reached = plan.policy.recurrentPolicies.filter(({ probability }) => probability > 0);
    assert.ok(reached.length > 1, `the paper calls ${paper.acpc} optimal, and one component gives ${plan.lowerBound}`);
  }
  return { outcome: `"${verdict}" above the infimum`, excess: paper.acpc / plan.lowerBound - 1 };
}
