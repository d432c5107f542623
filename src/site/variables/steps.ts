// One step of a model with variables: which actions a state offers, what they cost, and where they lead.
import type { Evaluate } from '../../expression/evaluator.js';
import { ActionNames } from '../../model/builder.js';
import { changesByItself, reserveLevel, snapped, type Dynamics, type JobRule } from '../../model/dynamics.js';
import type { ChoiceSink } from '../../model/explorer.js';
import { CHOICE_KIND, durationOf, intendedState, type Model } from '../../model/model.js';
import type { StateSpace } from '../../model/states.js';
import { offersOf } from '../jobs.js';
import { Clocks, Flips, type KeyShifts } from './chance.js';
import { decode, newValuation } from './layout.js';
import type { SiteScope } from './scope.js';

export const WAIT = 'wait';
export const RESCUE = 'rescue';

interface CompiledJob extends JobRule {
  readonly action: number;
  readonly isOffered: Evaluate;
  readonly assignments: readonly { readonly variable: number; readonly evaluate: Evaluate }[];
  /** Per variable: 1 if the job sets it. */
  readonly held: Uint8Array;
  /**
   * Whether it sets a Boolean that changes by itself. Such a job keeps its label even if it strands the robot, or the
   * task would go on waiting for the answer to a call that is gone.
   */
  readonly answersCall: boolean;
}

const NO_JOBS: readonly number[] = [];

/** Expands the keys of `layoutOf`. A `core` is the part of a key that holds the mission's own variables. */
export class Stepper {
  readonly actions: ActionNames;
  private readonly guards: Evaluate[];
  private readonly jobs: CompiledJob[];
  private readonly offers: Map<number, number[]>;
  private readonly penalties: { holds: Evaluate; rate: number }[];
  private readonly flips: Flips;
  private readonly clocks: Clocks;
  /** Without a battery, there is the one level 0, and nothing drains it. */
  private readonly battery = { stride: 0, least: 0, full: 0, lasts: 1 };

  // The state that is being expanded.
  private readonly values: Float64Array;
  private core = 0;
  private level = 0;
  private penaltyRate = 0;
  /** Of the choice that is being added: the chance of each stranded state. Several outcomes can lead to one. */
  private readonly strandings = new Map<number, number>();

  constructor(
    private readonly base: Model,
    private readonly dynamics: Dynamics,
    private readonly states: StateSpace,
    scope: SiteScope,
  ) {
    const { variables, battery, moves, jobs, penalties, deadlines } = dynamics;
    this.actions = new ActionNames(base.actionNames);
    this.guards = moves.guards.map((conditions) => scope.conjunction(conditions));
    this.jobs = jobs.map((job) => ({
      ...job,
      action: this.actions.numberOf(job.name),
      isOffered: scope.conjunction(job.conditions),
      assignments: job.sets.map(({ variable, value }) => ({
        variable,
        evaluate: scope.compile(value, variables[variable].isBoolean ? 'bool' : 'int'),
      })),
      held: Uint8Array.from(variables, (_, slot) => +job.sets.some(({ variable }) => variable === slot)),
      answersCall: job.sets.some(({ variable }) => changesByItself(variables[variable])),
    }));
    this.offers = offersOf(jobs);
    this.penalties = penalties.map(({ condition, rate }) => ({ holds: scope.compile(condition, 'bool'), rate }));
    this.flips = new Flips(states, dynamics);
    this.clocks = new Clocks(states, deadlines, scope);
    this.values = newValuation(states);
    if (battery) {
      const { stride } = states.variables[variables.length];
      this.battery = { stride, least: reserveLevel(battery), full: battery.levels, lasts: battery.lasts };
    }
  }

  expand(key: number, sink: ChoiceSink): void {
    const { states, values } = this;
    const { variables, battery, wait, rescue } = this.dynamics;
    decode(states, key, values);
    this.core = variables.reduce((sum, { low }, slot) => sum + (values[slot] - low) * states.variables[slot].stride, 0);
    this.level = battery ? Math.round(values[variables.length] * battery.levels) : 0;
    this.penaltyRate = this.penalties.reduce((sum, { holds, rate }) => sum + rate * holds(values), 0);
    const place = values[states.variables.length];
    const { stateCount, choiceStart } = this.base.mdp;
    if (place === stateCount) {
      if (rescue) this.addSure(sink, RESCUE, CHOICE_KIND.rescue, rescue, rescue.to, this.battery.full);
      return;
    }
    for (let choice = choiceStart[place]; choice < choiceStart[place + 1]; choice++) this.addMove(sink, place, choice);
    for (const job of this.offers.get(place) ?? NO_JOBS) this.addJob(sink, place, job);
    if (wait) this.addSure(sink, WAIT, CHOICE_KIND.wait, wait, place, this.drained(wait.time));
  }

  /** The level after a duration. Its fraction is the chance of the higher of the two levels round it. */
  private drained(duration: number): number {
    const { full, lasts } = this.battery;
    return this.level - snapped((duration * full) / lasts);
  }

  private addSure(
    sink: ChoiceSink,
    name: string,
    kind: number,
    { cost, time }: { cost: number; time: number },
    place: number,
    level: number,
  ): void {
    const key = place * this.states.placeStride + this.core;
    if (!this.begin(sink, this.actions.numberOf(name), kind, cost, time, key, level)) return;
    this.addBranch(sink, key, level, this.flips.over(time, this.values), 1);
    this.end(sink);
  }

  private addMove(sink: ChoiceSink, place: number, choice: number): void {
    const { base, guards, values, core } = this;
    const { choiceGuard, outcomeGuard, outcomeRisk } = this.dynamics.moves;
    if (choiceGuard[choice] > 0 && !guards[choiceGuard[choice]](values)) return;
    const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = base.mdp;
    const { placeStride } = this.states;
    const duration = durationOf(base, choice);
    const level = this.drained(duration);
    const aim = intendedState(base, place, choice) * placeStride + core;
    if (!this.begin(sink, base.choiceAction[choice], CHOICE_KIND.move, choiceCost[choice], duration, aim, level))
      return;
    const flips = this.flips.over(duration, values);
    let stays = 0;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const [next, probability] = [outcomeState[outcome], outcomeProbability[outcome]];
      const isBlocked = outcomeGuard[outcome] > 0 && !guards[outcomeGuard[outcome]](values);
      if (next === place || isBlocked) stays += probability;
      else this.addBranch(sink, next * placeStride + core, level, flips, probability, outcomeRisk?.[outcome]);
    }
    if (stays > 0) this.addBranch(sink, place * placeStride + core, level, flips, Math.min(1, stays));
    this.end(sink);
  }

  private addJob(sink: ChoiceSink, place: number, index: number): void {
    const { states, values, battery } = this;
    const { action, cost, time = cost, success, recharge, isOffered, assignments, held } = this.jobs[index];
    if (!isOffered(values)) return;
    const plain = place * states.placeStride + this.core;
    let done = plain + (index + 1) * states.jobStride;
    for (const { variable, evaluate } of assignments) {
      const { low, high } = this.dynamics.variables[variable];
      const value = evaluate(values);
      if (!(value >= low && value <= high)) return;
      done += (value - values[variable]) * states.variables[variable].stride;
    }
    const drained = this.drained(time);
    const level =
      recharge === undefined ? drained : Math.min(battery.full, this.level + snapped(recharge * battery.full));
    if (!this.begin(sink, action, CHOICE_KIND.job, cost, time, done, level)) return;
    if (success > 0) this.addBranch(sink, done, level, this.flips.over(time, values, held), success);
    if (success < 1) this.addBranch(sink, plain, drained, this.flips.over(time, values), 1 - success);
    this.end(sink);
  }

  /** Adds a choice that aims for a key and a level, unless it would break a deadline. */
  private begin(
    sink: ChoiceSink,
    action: number,
    kind: number,
    cost: number,
    duration: number,
    aim: number,
    level: number,
  ): boolean {
    const lateness = this.clocks.begin(this.values, duration);
    if (lateness === Infinity) return false;
    // Even a move that is sure to strand the robot aims for a place.
    let intended = aim + Math.max(this.battery.least, Math.ceil(level)) * this.battery.stride;
    if (this.dynamics.deadlines.length > 0) intended += this.clocks.into(intended).shift[0];
    sink.addChoice(action, cost + this.penaltyRate * duration + lateness, intended, kind, duration);
    return true;
  }

  /** Adds all that chance can make of one result of the action. `key` has no level and no clocks. */
  private addBranch(
    sink: ChoiceSink,
    key: number,
    level: number,
    flips: KeyShifts,
    probability: number,
    risk = 0,
  ): void {
    const { least, stride } = this.battery;
    const lower = Math.floor(level);
    let stranded = 0;
    for (let rounded = lower; rounded < level + 1; rounded++) {
      const share = probability * (rounded === lower ? 1 - (level - lower) : level - lower);
      stranded += rounded < least ? share : share * risk;
      if (rounded >= least) this.spread(sink, key + rounded * stride, flips, share * (1 - risk));
    }
    if (stranded === 0) return;
    const { placeStride, jobStride } = this.states;
    const job = Math.floor(key / jobStride);
    const label = job > 0 && this.jobs[job - 1].answersCall ? job * jobStride : 0;
    this.spread(undefined, label + this.base.mdp.stateCount * placeStride + (key % placeStride), flips, stranded);
  }

  /** Without a sink, the outcomes are stranded ones, which `end` adds. */
  private spread(sink: ChoiceSink | undefined, key: number, flips: KeyShifts, probability: number): void {
    const hasClocks = this.dynamics.deadlines.length > 0;
    for (let flip = 0; flip < flips.count; flip++) {
      const entered = key + flips.shift[flip];
      const share = probability * flips.probability[flip];
      if (!hasClocks) {
        this.addOutcome(sink, entered, share);
        continue;
      }
      const ticks = this.clocks.into(entered);
      for (let tick = 0; tick < ticks.count; tick++) {
        this.addOutcome(sink, entered + ticks.shift[tick], share * ticks.probability[tick]);
      }
    }
  }

  private addOutcome(sink: ChoiceSink | undefined, key: number, probability: number): void {
    if (probability === 0) return;
    if (sink) sink.addOutcome(key, probability);
    else this.strandings.set(key, (this.strandings.get(key) ?? 0) + probability);
  }

  private end(sink: ChoiceSink): void {
    if (this.strandings.size === 0) return;
    for (const [key, probability] of this.strandings) sink.addOutcome(key, Math.min(1, probability));
    this.strandings.clear();
  }
}
