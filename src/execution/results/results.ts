// The results of a mission with variables, for one run and for a plan.
import { canStrand, type Deadline } from '../../model/dynamics.js';
import { durationOf, type Model } from '../../model/model.js';
import { isRecharge } from '../../model/site-state.js';
import type { Plan } from '../../planner/plan.js';
import { likeliestCircuit, reachedRecurrentPolicies, type Position } from '../route.js';
import { randomWalk } from '../walk.js';
import { totalsPerReturn } from './long-run.js';
import { RunLog, strandingChance } from './run-log.js';
import type { SampleFigures } from './sample.js';
import { worstCaseOf } from './worst-case.js';

export interface BatteryResults {
  /** The least share on any run of a plan, or on the one run that was made. Being stranded does not count. */
  readonly least: number;
  /** Of the time. */
  readonly chargingShare: number;
  /** The mean time from one stay at a charger to the next. */
  readonly every: number;
  readonly from: SampleFigures;
  readonly to: SampleFigures;
}

export interface DeadlineResults {
  readonly deadline: Deadline;
  readonly gaps: SampleFigures;
  readonly delays: SampleFigures;
  /** For a plan: whether any run is late. */
  readonly canBeLate?: boolean;
}

export interface Results {
  readonly battery?: BatteryResults;
  /** `rate` is per unit of duration. `isPossible` is for a plan, and `count` for a run. */
  readonly stranded?: { readonly rate: number; readonly isPossible?: boolean; readonly count?: number };
  readonly calls: readonly { readonly name: string; readonly waits: SampleFigures }[];
  readonly deadlines: readonly DeadlineResults[];
}

const WARM_UP_STEPS = 2000;
const MOST_STEPS = 400_000;
/** The run ends early once it has seen this many of each thing that it measures. */
const ENOUGH = 5000;

/** A log for a run of this model. Undefined if the model has nothing that a log would tell of. */
export function newRunLog(model: Model): RunLog | undefined {
  const log = model.origin && new RunLog(model);
  return log && (canStrand(model.origin.dynamics) || log.calls.length + log.deadlines.length > 0) ? log : undefined;
}

export function resultsOfRun(model: Model, log: RunLog): Results {
  const { dynamics } = model.origin!;
  const { time, strandings, chargedFrom } = log;
  return {
    battery: dynamics.battery && {
      least: log.leastBattery,
      chargingShare: log.chargingTime / time,
      every: time / chargedFrom.count,
      from: chargedFrom.figures(),
      to: log.chargedTo.figures(),
    },
    stranded: canStrand(dynamics) ? { rate: strandings / time, count: strandings } : undefined,
    calls: log.calls.map(({ name, waits }) => ({ name, waits: waits.figures() })),
    deadlines: log.deadlines.map(({ deadline, gaps, delays }) => {
      return { deadline, gaps: gaps.figures(), delays: delays.figures() };
    }),
  };
}

/** Logs a long run. Returns where it was most often, and how many strandings were to be expected on it. */
function logRun(model: Model, plan: Plan, start: Position, log: RunLog): { home: number; strandings: number } {
  const { modelState } = plan.productStates;
  const samples = [...log.calls.map(({ waits }) => waits), ...log.deadlines.map(({ gaps }) => gaps)];
  const { dynamics } = model.origin!;
  if (dynamics.battery) samples.push(log.chargedTo);
  const visits = new Uint32Array(modelState.length);
  let [home, strandings, steps] = [start.productState, 0, 0];
  for (const { from, choice, to } of randomWalk(model, plan, start, MOST_STEPS)) {
    if (++steps <= WARM_UP_STEPS) continue;
    log.add(modelState[from.productState], choice, modelState[to.productState]);
    if (dynamics.rescue) strandings += strandingChance(model, choice);
    if (++visits[to.productState] > visits[home]) home = to.productState;
    if (steps > MOST_STEPS / 10 && samples.every(({ count }) => count >= ENOUGH)) break;
  }
  return { home, strandings };
}

/**
 * The long run in the plan's likeliest recurrent policy, and the worst case of all runs. Undefined if the plan is
 * infeasible, or if the mission has no battery, risk, call or deadline.
 */
export function resultsOfPlan(model: Model, plan: Plan): Results | undefined {
  const log = plan.status === 'infeasible' ? undefined : newRunLog(model);
  const start = log && likeliestCircuit(model, plan, reachedRecurrentPolicies(plan)[0]).loop.at(0)?.from;
  if (!log || !start) return undefined;
  const { home, strandings } = logRun(model, plan, start, log);
  const { battery, stranded, calls, deadlines } = resultsOfRun(model, log);
  const worst = worstCaseOf(model, plan);
  const amounts = [
    (choice: number): number => durationOf(model, choice),
    (choice: number): number => (isRecharge(model, choice) ? durationOf(model, choice) : 0),
    (choice: number): number => strandingChance(model, choice),
  ];
  const exact = stranded && totalsPerReturn(model, plan, home, amounts);
  const [time, charging, expected] = exact ?? [log.time, log.chargingTime, strandings];
  return {
    battery: battery && { ...battery, least: worst.leastBattery, chargingShare: charging / time },
    stranded: stranded && { rate: expected / time, isPossible: worst.canStrand },
    calls,
    deadlines: deadlines.map((results, index) => ({ ...results, canBeLate: worst.canBeLate[index] })),
  };
}
