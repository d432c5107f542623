// Why a task with `per` fails where the same task without it would not: the quantity does not grow for ever.
import { actionName, type Model } from '../model/model.js';
import { stateName } from '../model/names.js';
import type { Task } from '../task/task.js';
import { quote } from '../util/text.js';
import { figure } from '../util/words.js';
import type { Diagnosis } from './diagnosis/diagnosis.js';
import type { Plan } from './plan.js';
import { planTask, prepare, solvePrepared } from './planner.js';

export function withoutPer(task: Task): Task {
  return { ...task, spec: { ...task.spec, per: undefined } };
}

/** Undefined unless loops of no duration would raise the odds of an infeasible plan. */
export function explainStandstill(model: Model, task: Task, plan: Plan): Diagnosis | undefined {
  const { per } = task.spec;
  if (!plan.durations || !per) return undefined;
  const from = { state: plan.productStates.modelState[plan.start] };
  const prepared = prepare(model, withoutPer(task), { from });
  const { mdp, productStates } = prepared.product;
  const modelChoice = (productState: number, choice: number): number =>
    model.mdp.choiceStart[productStates.modelState[productState]] + choice - mdp.choiceStart[productState];
  const choicesOf = ({ states, choices }: { states: Uint32Array; choices: Uint32Array }): number[] => {
    let index = 0;
    return Array.from(choices, (choice) => {
      while (choice >= mdp.choiceStart[states[index] + 1]) index++;
      return modelChoice(states[index], choice);
    });
  };
  const loop = prepared.decomposition.accepting
    .flat()
    .find((component) => choicesOf(component).every((choice) => plan.durations![choice] === 0));
  if (!loop) return undefined;
  // Both start the task afresh, so that what the robot has done before is not blamed on the loop.
  if (solvePrepared(prepared).probability <= planTask(model, task, { from }).probability * (1 + 1e-9)) return undefined;

  const [state, action] = [
    stateName(model.states, productStates.modelState[loop.states[0]]),
    actionName(model, choicesOf(loop)[0]),
  ].map((name) => quote(name));
  const quantity = per === 'time' ? 'time' : quote(per);
  const text =
    `The best probability of meeting the task is ${figure(plan.probability)}. With "per: ${per}", ${quantity} must ` +
    `grow for ever, and it stands still in a loop that would meet the task, as with ${action} in ${state}.\n\n` +
    `Make some action of that loop add to ${quantity}, or leave out "per".`;
  return { probability: plan.probability, conflict: [], path: [], text };
}
