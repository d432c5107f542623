// What a run of a mission with variables means to its owner: the charges, the calls' waits, lateness and strandings.
import type { Evaluate } from '../../expression/evaluator.js';
import type { Deadline, Dynamics } from '../../model/dynamics.js';
import { CHOICE_KIND, durationOf, type Model } from '../../model/model.js';
import { batteryAt, isRecharge, isStranded } from '../../model/site-state.js';
import { keyOf } from '../../model/states.js';
import { decode, newValuation } from '../../site/variables/layout.js';
import { SiteScope } from '../../site/variables/scope.js';
import { seededRandom } from '../../util/random.js';
import { Sample } from './sample.js';

/** A Boolean that turns to the value `pending` by itself, and that some job turns back. */
export interface CallLog {
  /** The variable's name, after `!` if the call is that it is false. */
  readonly name: string;
  readonly slot: number;
  readonly pending: number;
  readonly meanGap: number;
  /** From the moment of each call to the end of the step that ended it. */
  readonly waits: Sample;
  waited: number;
}

export interface DeadlineLog {
  readonly deadline: Deadline;
  readonly isMet: Evaluate;
  /** The times for which it was not met, on exact durations. */
  readonly gaps: Sample;
  /** By how much each gap that was too long was so. */
  readonly delays: Sample;
  since: number;
}

function callsOf({ variables, jobs }: Dynamics): CallLog[] {
  return variables.flatMap(({ name, rises, falls }, slot) => {
    const answers = jobs.flatMap(({ sets }) => sets.filter(({ variable }) => variable === slot));
    const pending = answers.every(({ value }) => /^true$/i.test(value.text.trim())) ? 0 : 1;
    const meanGap = pending ? rises : falls;
    if (answers.length === 0 || meanGap === undefined) return [];
    return { name: pending ? name : `!${name}`, slot, pending, meanGap, waits: new Sample(), waited: 0 };
  });
}

/** The chance that a choice strands the robot. */
export function strandingChance(model: Model, choice: number): number {
  const { outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  let chance = 0;
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
    if (isStranded(model, outcomeState[outcome])) chance += outcomeProbability[outcome];
  }
  return chance;
}

/** Takes the steps of one run. The model must have an `origin`. */
export class RunLog {
  time = 0;
  chargingTime = 0;
  strandings = 0;
  leastBattery = Infinity;
  /** The battery's share at the start and at the end of each stay at a charger. */
  readonly chargedFrom = new Sample();
  readonly chargedTo = new Sample();
  readonly calls: readonly CallLog[];
  readonly deadlines: readonly DeadlineLog[];
  /** During a stay at a charger: the level after its last charge. */
  private charged?: number;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  /** It has a generator of its own, so that a seed gives the same run with and without a log. */
  private readonly random = seededRandom(1);

  constructor(private readonly model: Model) {
    const { base, dynamics } = model.origin!;
    const scope = new SiteScope(base, dynamics);
    this.calls = callsOf(dynamics);
    this.deadlines = dynamics.deadlines.map((deadline) => {
      const isMet = scope.compile(deadline.reach, 'bool');
      return { deadline, isMet, gaps: new Sample(), delays: new Sample(), since: 0 };
    });
    [this.before, this.after] = [newValuation(model.states), newValuation(model.states)];
  }

  add(state: number, choice: number, next: number): void {
    const { model } = this;
    const duration = durationOf(model, choice);
    decode(model.states, keyOf(model.states, state), this.before);
    decode(model.states, keyOf(model.states, next), this.after);
    this.time += duration;
    if (isStranded(model, next)) this.strandings++;
    if (model.origin!.dynamics.battery) this.addCharge(state, choice, next);
    for (const call of this.calls) this.addWait(call, duration);
    for (const log of this.deadlines) this.addGap(log, duration);
  }

  private addCharge(state: number, choice: number, next: number): void {
    const { model } = this;
    for (const end of [state, next]) {
      if (!isStranded(model, end)) this.leastBattery = Math.min(this.leastBattery, batteryAt(model, end));
    }
    if (isRecharge(model, choice)) {
      this.chargingTime += durationOf(model, choice);
      if (this.charged === undefined) this.chargedFrom.add(batteryAt(model, state));
      this.charged = batteryAt(model, next);
    } else if (this.charged !== undefined && model.choiceKind?.[choice] !== CHOICE_KIND.wait) {
      this.chargedTo.add(this.charged);
      this.charged = undefined;
    }
  }

  private addWait(call: CallLog, duration: number): void {
    const [was, is] = [this.before[call.slot] === call.pending, this.after[call.slot] === call.pending];
    if (was) call.waited += duration;
    // The model sees a call only when the step ends. It came at a moment of the exponential law, cut off there.
    else if (is)
      call.waited = duration + call.meanGap * Math.log1p(this.random() * Math.expm1(-duration / call.meanGap));
    if (was && !is) call.waits.add(call.waited);
  }

  private addGap(log: DeadlineLog, duration: number): void {
    const { within } = log.deadline;
    log.since += duration;
    if (!log.isMet(this.after)) return;
    const isLate = log.since > within * (1 + 1e-9);
    if (isLate) log.delays.add(log.since - within);
    if (isLate || !log.isMet(this.before)) log.gaps.add(log.since);
    log.since = 0;
  }
}
