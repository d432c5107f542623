import { accepts, CYCLE_MARK, type Acceptance } from '../../automata/task-automaton.js';
import { likeliestCircuit, reachedRecurrentPolicies, type Step } from '../../execution/route.js';
import { randomWalk } from '../../execution/walk.js';
import { durationOf, type Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { intervalShown, type RecurrentPolicy } from '../../planner/policy.js';
import type { Task } from '../../task/task.js';
import { counted, figure, listed, percent } from '../../util/words.js';
import { idlingAdvice } from './idling.js';
import { costText, perText, spanText } from './units.js';

/** What one recurrent policy leaves out of its everyday cycle. */
interface Neglect {
  readonly recurrentPolicy: RecurrentPolicy;
  readonly loop: readonly Step[];
  readonly marks: readonly number[];
  /** The marks in the user's words. */
  readonly obligations: string[];
}

/** Each recurrent policy costs a search, and a model can have a recurrent policy for every state. */
const MAX_POLICIES = 8;
const CHANCE_STEPS = 100_000;
/** What chance serves at least once in this many cycles is not worth a note. */
const OFTEN_ENOUGH = 10;

/** N of the likeliest recurrent policy that has a counter, or 0. */
export function serviceInterval(plan: Plan): number {
  const recurrentPolicies = reachedRecurrentPolicies(plan).map(
    (recurrentPolicy) => plan.policy.recurrentPolicies[recurrentPolicy],
  );
  const counted = recurrentPolicies.find(({ rare }) => rare);
  return counted ? intervalShown(counted) : 0;
}

function wantedMarks(acceptance: Acceptance): number[] {
  if ('parts' in acceptance) return acceptance.parts.flatMap(wantedMarks);
  return acceptance.op === 'inf' ? [acceptance.mark] : [];
}

/** A minimal set of marks that a loop with the marks `seen` lacks in order to be accepted. */
function lackingMarks(acceptance: Acceptance, seen: ReadonlySet<number>): number[] {
  const lacking = new Set(wantedMarks(acceptance).filter((mark) => !seen.has(mark)));
  const suffices = (): boolean => accepts(acceptance, (mark) => seen.has(mark) || lacking.has(mark));
  if (!suffices()) return [];
  for (const mark of [...lacking]) {
    lacking.delete(mark);
    if (!suffices()) lacking.add(mark);
  }
  return [...lacking];
}

/** The recurrent policies whose likeliest cycle does not serve the whole task, likeliest first. */
export function neglectOf(model: Model, plan: Plan): Neglect[] {
  const { acceptance, markTexts } = plan.automaton;
  if (plan.status === 'infeasible' || wantedMarks(acceptance).every((mark) => mark === CYCLE_MARK)) return [];
  return reachedRecurrentPolicies(plan)
    .slice(0, MAX_POLICIES)
    .flatMap((index) => {
      const recurrentPolicy = plan.policy.recurrentPolicies[index];
      const { loop } = likeliestCircuit(model, plan, index);
      const seen = new Set(loop.flatMap((step) => step.marks));
      const marks =
        recurrentPolicy.rare && recurrentPolicy.rareMarks.length > 0
          ? recurrentPolicy.rareMarks
          : lackingMarks(acceptance, seen);
      const obligations = [...new Set(marks.map((mark) => markTexts[mark]))];
      return marks.length > 0 && loop.length > 0 ? [{ recurrentPolicy, loop, marks, obligations }] : [];
    });
}

function subjectOf(obligations: readonly string[]): string {
  return `${listed(obligations.map((text) => `"${text}"`))} ${obligations.length === 1 ? 'is' : 'are'}`;
}

/** How often a fixed counter serves its obligations, and how to change that. */
function rhythmOf(model: Model, task: Task, recurrentPolicy: RecurrentPolicy): { when: string; cure: string } {
  const { capped, period: time } = recurrentPolicy;
  const period = time ?? intervalShown(recurrentPolicy);
  const isOverdue = capped && period > task.spec.serviceEvery * (1 + 1e-9);
  const [wanted, taken] = time === undefined ? ['number of cycles', 'many cycles'] : ['interval', 'long'];
  const advice = capped ? '' : ` For a shorter interval, set service_every to the ${wanted} that you want.`;
  const cure = isOverdue ? ` That is more than service_every, since one detour takes that ${taken}.` : advice;
  if (time !== undefined) return { when: `about once in ${spanText(model, task, time, 4)}`, cure };
  const rhythm = `once ${capped ? 'in' : 'after'} every ${counted(period, 'cycle')}`;
  return { when: capped && period === 1 ? 'on a detour in every cycle' : rhythm, cure };
}

function counterNote(model: Model, task: Task, plan: Plan, { recurrentPolicy, obligations }: Neglect): string {
  const { interval, growing, detourCost, acpc, gain } = recurrentPolicy;
  const detour = `Each detour costs ${costText(model, detourCost, 4)} extra`;
  const average = `the cost ${perText(model, task)}`;
  if (growing) {
    const first = counted(interval, plan.durations ? 'step' : 'cycle');
    return (
      `${subjectOf(obligations)} served ever more rarely: after ${first}, then after ` +
      `${figure(2 * interval)} more, then ${figure(3 * interval)}, and so on. ${detour}, which in the long run adds ` +
      `nothing to ${average}. For a fixed interval, set service_every.`
    );
  }
  const { when, cure } = rhythmOf(model, task, recurrentPolicy);
  const share = gain > 0 ? ` (${percent(acpc / gain - 1)})` : '';
  const price = `${detour}, which adds ${costText(model, acpc - gain, 3)}${share} to ${average}.`;
  return `${subjectOf(obligations)} served ${when}. ${price}${cure}`;
}

/** An optimal policy may meet an obligation only because its robot slips now and then, which owners do not expect. */
function chanceNote(model: Model, task: Task, plan: Plan, { loop, marks, obligations }: Neglect): string | undefined {
  const counts = new Map([CYCLE_MARK, ...marks].map((mark) => [mark, 0]));
  let time = 0;
  for (const step of randomWalk(model, plan, loop[0].from, CHANCE_STEPS)) {
    time += durationOf(model, step.choice);
    for (const mark of step.marks) counts.set(mark, (counts.get(mark) ?? 0) + 1);
  }
  const cycles = counts.get(CYCLE_MARK) ?? 0;
  const served = Math.min(...marks.map((mark) => counts.get(mark) ?? 0));
  if (served * OFTEN_ENOUGH * (plan.durations ? loop.length : 1) >= cycles && served > 0) return undefined;
  const lead = `${subjectOf(obligations)} served only when chance takes the robot there`;
  if (plan.durations) {
    const span = spanText(model, task, time / Math.max(served, 1), 3);
    return `${lead}: ${served === 0 ? 'not' : 'about'} once in ${span} in simulation.`;
  }
  if (cycles === 0) return undefined;
  const rate =
    served === 0
      ? `not once in ${counted(cycles, 'simulated cycle')}`
      : `about once in ${figure(Math.round(cycles / served))} cycles in simulation`;
  return `${lead}: ${rate}.`;
}

/** Notes on recurrent policies from `neglectOf`: what is served how rarely, at what price, and how to change that. */
export function notesOn(model: Model, task: Task, plan: Plan, neglects: readonly Neglect[]): string[] {
  const notes = neglects.flatMap((neglect) => {
    const { rare, probability } = neglect.recurrentPolicy;
    const note = rare ? counterNote(model, task, plan, neglect) : chanceNote(model, task, plan, neglect);
    if (!note) return [];
    const odds = reachedRecurrentPolicies(plan).length > 1 ? `In ${percent(probability)} of runs, ` : '';
    const advice = !plan.durations && idlingAdvice(model, task, plan, neglect.loop, neglect.marks);
    return advice ? [odds + note, advice] : [odds + note];
  });
  return [...new Set(notes)];
}

/** The plan's rare obligations in plain words. Empty if every cycle serves the whole task. */
export function obligationNotes(model: Model, task: Task, plan: Plan): string[] {
  return notesOn(model, task, plan, neglectOf(model, plan));
}
