// The paths that the page draws and plays, before they are given coordinates.
import { CYCLE_MARK, stateAfter } from '../../automata/task-automaton.js';
import {
  choiceAt,
  likeliestCircuit,
  likeliestDetour,
  reachedRecurrentPolicies,
  startPosition,
  type Position,
  type Step,
} from '../../execution/route.js';
import { randomWalk } from '../../execution/walk.js';
import { CHOICE_KIND } from '../../model/model.js';
import { isRecharge } from '../../model/site-state.js';
import type { Plan } from '../../planner/plan.js';
import { currentLeg, FRESH_MEMORY } from '../../planner/policy.js';
import { figure } from '../../util/words.js';
import type { Subject } from '../subject.js';
import type { Stretch } from './data.js';

/** What the policy depends on beside the model's state. */
export interface Mode {
  readonly stage: number;
  /** The leg of a detour and its mark, or -1 between detours. */
  readonly leg: number;
  readonly mark: number;
}

interface Visit extends Mode {
  readonly state: number;
  /** -1 where the path ends for good. */
  readonly choice: number;
  /** Whether the step into this state ended a cycle. */
  readonly endsCycle: boolean;
}

export interface Story {
  readonly routes: readonly { readonly role: Stretch['role']; readonly visits: readonly Visit[] }[];
  readonly run: readonly Visit[];
  readonly runCaption: string;
  /** A position in each recurrent policy that is shown. */
  readonly starts: readonly Position[];
}

const SHOWN_POLICIES = 8;
const RUN = { fewestSteps: 100, fewestCycles: 5, mostSteps: 20_000, cyclesBeforeDetour: 2 };
/** With a battery, the run goes on until the robot has left a charger this often, or for so many steps. */
const BATTERY_RUN = { charges: 3, mostSteps: 5000 };

function modeAt({ productStates, policy }: Plan, { productState, memory }: Position): Mode {
  const recurrentPolicy = policy.recurrentPolicies[policy.recurrentPolicyOf[productState]];
  const leg = recurrentPolicy ? currentLeg(recurrentPolicy, memory) : -1;
  return {
    stage: productStates.automatonState[productState],
    leg,
    mark: leg < 0 ? -1 : recurrentPolicy.legs[leg].mark,
  };
}

function visitsOf({ model, plan }: Subject, start: Position, steps: readonly Step[]): Visit[] {
  const visit = (position: Position, endsCycle: boolean): Visit => ({
    ...modeAt(plan, position),
    state: plan.productStates.modelState[position.productState],
    choice: choiceAt(model, plan, position),
    endsCycle,
  });
  return [visit(start, false), ...steps.map(({ to, marks }) => visit(to, marks.includes(CYCLE_MARK)))];
}

function failureStory({ plan: { automaton, letterOf }, diagnosis }: Subject): Story {
  let stage = automaton.initial;
  const visits = (diagnosis?.path ?? []).map(({ state, choice }) => {
    stage = stateAfter(automaton, stage, letterOf[state]);
    return { state, choice, stage, leg: -1, mark: -1, endsCycle: false };
  });
  return {
    routes: [{ role: 'failure', visits }],
    run: visits,
    runCaption: 'The path that defeats the task.',
    starts: [],
  };
}

/** A run of a few cycles. If there is a counter, it starts nearly due, since a detour is what one wants to see. */
function sampleRun(subject: Subject): Pick<Story, 'run' | 'runCaption'> {
  const { model, plan } = subject;
  const { interval = 0 } = plan.policy.recurrentPolicies[reachedRecurrentPolicies(plan)[0]] ?? {};
  const head = Math.max(0, interval - RUN.cyclesBeforeDetour);
  const start = { ...startPosition(plan), memory: { ...FRESH_MEMORY, cycles: head } };
  const steps: Step[] = [];
  let cycles = 0;
  let charges = 0;
  for (const step of randomWalk(model, plan, start, RUN.mostSteps)) {
    const last = steps.at(-1);
    if (last && isRecharge(model, last.choice) && model.choiceKind?.[step.choice] === CHOICE_KIND.move) charges++;
    steps.push(step);
    const needsCharges =
      model.origin?.dynamics.battery && charges < BATTERY_RUN.charges && steps.length < BATTERY_RUN.mostSteps;
    if (!step.marks.includes(CYCLE_MARK) || ++cycles < RUN.fewestCycles) continue;
    if (steps.length >= RUN.fewestSteps && !needsCharges) break;
  }
  const counter = head > 0 ? ` Its counter starts at ${figure(head)}, so that a detour comes soon.` : '';
  return { run: visitsOf(subject, start, steps), runCaption: `A simulated run.${counter}` };
}

export function storyOf(subject: Subject): Story {
  const { model, plan } = subject;
  if (plan.status === 'infeasible') return failureStory(subject);
  const routes: Story['routes'][number][] = [];
  const starts: Position[] = [];
  const add = (role: Stretch['role'], steps: readonly Step[]): void => {
    if (steps.length > 0) routes.push({ role, visits: visitsOf(subject, steps[0].from, steps) });
  };
  for (const recurrentPolicy of reachedRecurrentPolicies(plan).slice(0, SHOWN_POLICIES)) {
    const { approach, loop } = likeliestCircuit(model, plan, recurrentPolicy);
    if (loop.length === 0) continue;
    starts.push(loop[0].from);
    add('approach', approach);
    if (plan.policy.recurrentPolicies[recurrentPolicy].rare)
      add('detour', likeliestDetour(model, plan, loop[0].from.productState));
    add('cycle', loop);
  }
  return { routes, starts, ...sampleRun(subject) };
}
