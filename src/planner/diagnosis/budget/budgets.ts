// A budget is something that can run out and end the mission: the battery, or a deadline without `late`. The risk of
// zones is treated as one too. To find the one to blame, the model is unfolded again with some of them lifted.
import { withNamesAsLabels } from '../../../ltl/named-states.js';
import { BATTERY, reserveLevel, snapped, type Dynamics } from '../../../model/dynamics.js';
import { durationOf, type Model } from '../../../model/model.js';
import { siteStateOf, type SiteState } from '../../../model/site-state.js';
import { unfold } from '../../../site/variables/unfold.js';
import type { Task } from '../../../task/task.js';
import type { Plan } from '../../plan.js';
import { isCertain, planTask } from '../../planner.js';

/** A budget that time uses up. A number is an index into `Dynamics.deadlines`. */
export type TimeBudget = 'battery' | number;
export type Budget = TimeBudget | 'risk';

const MOST_OUTCOMES = 20_000_000;
const NAMES_BATTERY = new RegExp(`\\b${BATTERY}\\b`);

export function budgetsOf({ battery, moves, deadlines }: Dynamics): Budget[] {
  return [
    ...(moves.outcomeRisk ? ['risk' as const] : []),
    ...(battery ? ['battery' as const] : []),
    ...deadlines.flatMap(({ late }, index) => (late === undefined ? index : [])),
  ];
}

/** As durations: one level or tick of a budget, and all that it has. */
export function scaleOf({ battery, deadlines }: Dynamics, budget: TimeBudget): { step: number; all: number } {
  if (budget !== 'battery') return { step: deadlines[budget].step, all: deadlines[budget].within };
  const step = battery!.lasts / battery!.levels;
  return { step, all: step * (battery!.levels - reserveLevel(battery!)) };
}

export function isRounded(model: Model, budget: TimeBudget): boolean {
  const { step } = scaleOf(model.origin!.dynamics, budget);
  return model.mdp.choiceCost.some((_, choice) => snapped(durationOf(model, choice) / step) % 1 > 0);
}

/**
 * The dynamics in which only these budgets can run out. The variables keep their places: a battery that is lifted stays
 * full, and no job asks for its level; a clock that is lifted, or that only sets a price, stays at 0.
 */
export function withOnly(dynamics: Dynamics, kept: readonly Budget[]): Dynamics {
  const { battery, moves, jobs, deadlines } = dynamics;
  const drains = !battery || kept.includes('battery');
  return {
    ...dynamics,
    battery: drains ? battery : { ...battery, lasts: Infinity },
    jobs: jobs.map((job) => ({
      ...job,
      conditions: job.conditions.filter(({ text }) => drains || !NAMES_BATTERY.test(text)),
    })),
    moves: kept.includes('risk') ? moves : { ...moves, outcomeRisk: moves.outcomeRisk?.map(() => 0) },
    deadlines: deadlines.map((deadline, index) =>
      kept.includes(index) ? deadline : { reach: { text: 'true' }, within: 1, step: 1, late: 0 },
    ),
  };
}

/** Tries a task on variants of a model's dynamics, from one of its states. */
export class Trials {
  /** Roughly the outcomes of all the products that were built. It measures the time that was spent. */
  work = 0;
  /** How many times as large as the model its product is. */
  private readonly growth: number;
  private readonly start: SiteState;

  constructor(
    private readonly model: Model,
    private readonly task: Task,
    { productStates: { modelState }, start }: Plan,
  ) {
    this.start = siteStateOf(model.states, modelState[start]);
    this.growth = Math.max(1, modelState.length / model.mdp.stateCount);
  }

  /** Throws a LimitError if it would be much larger than the mission's own. */
  modelOf(dynamics: Dynamics): Model {
    const { base, dynamics: own } = this.model.origin!;
    const firstClock = this.start.digits.length - own.deadlines.length;
    const digits = this.start.digits.map((digit, slot) => {
      if (slot < own.variables.length) return digit;
      if (slot < firstClock) return Math.floor(snapped((digit * dynamics.battery!.levels) / own.battery!.levels));
      const { within, step } = dynamics.deadlines[slot - firstClock];
      return Math.ceil(snapped(Math.min(within, digit * own.deadlines[slot - firstClock].step) / step));
    });
    const mostOutcomes = Math.max(MOST_OUTCOMES / this.growth, 1.5 * this.model.mdp.outcomeState.length);
    const model = unfold({ base, dynamics }, { start: { ...this.start, digits }, mostOutcomes });
    this.work += this.growth * model.mdp.outcomeState.length;
    return withNamesAsLabels(model, this.task.propositions);
  }

  isMet(dynamics: Dynamics): boolean {
    const [model, { task }] = [this.modelOf(dynamics), this];
    return task.spec.minProbability === 1 ? isCertain(model, task) : planTask(model, task).status !== 'infeasible';
  }

  /** Some budgets that defeat the task together, of which none can be left out. All together are known to. */
  culprits(): Budget[] {
    const { dynamics } = this.model.origin!;
    const all = budgetsOf(dynamics);
    const fails = (kept: readonly Budget[]): boolean => !this.isMet(withOnly(dynamics, kept));
    const single = all.length === 1 ? all[0] : all.find((budget) => fails([budget]));
    if (single !== undefined) return [single];
    return all.reduce((kept, budget) => {
      const others = kept.filter((other) => other !== budget);
      return others.length > 1 && fails(others) ? others : kept;
    }, all);
  }
}
