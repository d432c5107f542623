// The longest journey that a task asks of a budget: from a refill, to something that the task needs, and to the next
// refill. It is found on the product of a model in which nothing runs out.
import FlatQueue from 'flatqueue';
import { predecessorsOf } from '../../../graph/predecessors.js';
import { durationOf, type Model } from '../../../model/model.js';
import { plainKeyOf } from '../../../model/states.js';
import { range } from '../../../util/arrays.js';
import type { Product } from '../../product/product.js';
import { shortWalk, type WalkStep } from '../walks.js';

/** Whether a model's choice refills the budget if it leads to this state. */
export type Refills = (choice: number, state: number) => boolean;

/** States of the model, one of which the robot must visit. */
export interface Purpose {
  readonly name: string;
  readonly holds: (state: number) => boolean;
}

export interface Journey {
  /** Absent if the start itself is the farthest from a refill. */
  readonly errand?: Purpose;
  /** From refill to refill, with luck on the way out and none on the way back. Infinity if there is no bound. */
  readonly duration: number;
  /** On the product: from the start, as far as the errand or the first step with no sure way back. */
  readonly wayOut: readonly WalkStep[];
}

/** Distances by Dijkstra's algorithm, each with the step that gave it. */
interface ShortestPaths {
  readonly distance: Float64Array;
  readonly step: (WalkStep | undefined)[];
  /** The states in which a refill ends, of those that the robot can get to with a sure way back. */
  readonly refilled: number[];
}

/** What a journey pays for a step that leaves no sure way back, so that it takes as few of them as it can. */
const NO_RETURN = 1e12;

function between(first: number, end: number): number[] {
  return Array.from(range(end - first), (index) => first + index);
}

export class JourneyFinder {
  /** Per product state: the least duration in which a refill is sure, and the least with luck. */
  private readonly sure: Float64Array;
  private readonly lucky: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly product: Product,
    private readonly refills: Refills,
    /** Whether the step that refills uses up none of the budget, as a charge does not. */
    private readonly isRefillFree: boolean,
  ) {
    this.sure = this.toRefill(true);
    this.lucky = this.toRefill(false);
  }

  /** Whether the robot can refill at all, even once. */
  get canRefill(): boolean {
    return this.lucky[0] < Infinity;
  }

  /** `used` is what has been spent at the start. */
  longest(errands: readonly Purpose[], used: number): Journey {
    const first = this.distancesFrom([0], used);
    // The start may lie nearer to an errand than any refill does, but it comes only once.
    const { distance, step } = first.refilled.length > 0 ? this.distancesFrom(first.refilled, 0) : first;
    const { modelState } = this.product.productStates;
    const total = (state: number): number => distance[state] + Math.min(NO_RETURN, this.sure[state]);
    let [errand, end, longest]: [Purpose | undefined, number, number] = [
      undefined,
      0,
      used + Math.min(NO_RETURN, this.sure[0]),
    ];
    for (const candidate of errands) {
      const serving = range(modelState.length).filter((state) => candidate.holds(modelState[state]));
      const nearest = serving.reduce((best, state) => (total(state) < total(best) ? state : best), serving[0]);
      if (total(nearest) > longest && total(nearest) < Infinity)
        [errand, end, longest] = [candidate, nearest, total(nearest)];
    }
    const duration = longest < NO_RETURN ? longest : Infinity;
    if (!errand) return { duration, wayOut: [] };
    const leg: WalkStep[] = [];
    for (let last = step[end]; last; last = step[last.from]) leg.push(last);
    const source = leg.at(-1)?.from ?? end;
    const arrives = (to: number, outcome: number, from: number): boolean =>
      to === source && this.isRefill(from, this.choiceOf(from, outcome), to);
    const plainKey = (state: number): number => plainKeyOf(this.model.states, modelState[state]);
    // A full robot at the charger need not charge first.
    const isStart = source === 0 || (used === 0 && plainKey(source) === plainKey(0));
    const walk = [...(isStart ? [] : shortWalk(this.product.mdp, 0, { ends: arrives })!), ...leg.reverse()];
    const risk = walk.findIndex(({ from, choice }) => this.worstCase(from, choice) === Infinity);
    if (risk < 0 || duration < Infinity) return { errand, duration, wayOut: walk };
    return { errand, duration, wayOut: [...walk.slice(0, risk), this.unluckyStep(walk[risk].from, walk[risk].choice)] };
  }

  /** The robot heads for a refill, and chance delays it most. Undefined if it cannot get there even with luck. */
  stepBack(from: number): WalkStep | undefined {
    const { choiceStart } = this.product.mdp;
    const length = (choice: number): number =>
      this.sure[from] < Infinity ? this.worstCase(from, choice) : this.worstCase(from, choice, this.lucky, Math.min);
    const [choice] = between(choiceStart[from], choiceStart[from + 1]).sort((a, b) => length(a) - length(b));
    return choice === undefined || length(choice) === Infinity ? undefined : this.unluckyStep(from, choice);
  }

  /** The outcome that is farthest from a sure refill, and then from a lucky one, and then the likeliest. */
  private unluckyStep(from: number, choice: number): WalkStep {
    const { outcomeStart, outcomeState, outcomeProbability } = this.product.mdp;
    const farther = (a: number, b: number, distance: Float64Array): number =>
      this.after(from, choice, b, distance) - this.after(from, choice, a, distance);
    const [outcome] = between(outcomeStart[choice], outcomeStart[choice + 1]).sort(
      (a, b) => farther(a, b, this.sure) || farther(a, b, this.lucky) || outcomeProbability[b] - outcomeProbability[a],
    );
    return { from, choice, outcome, to: outcomeState[outcome] };
  }

  isRefill(from: number, choice: number, to: number): boolean {
    return this.refills(this.modelChoice(from, choice), this.product.productStates.modelState[to]);
  }

  modelChoice(from: number, choice: number): number {
    const { mdp, productStates } = this.product;
    return this.model.mdp.choiceStart[productStates.modelState[from]] + choice - mdp.choiceStart[from];
  }

  private choiceOf(from: number, outcome: number): number {
    const { choiceStart, outcomeStart } = this.product.mdp;
    let choice = choiceStart[from];
    while (outcomeStart[choice + 1] <= outcome) choice++;
    return choice;
  }

  /** The duration from a state to a refill by one outcome, and then by `distance`. */
  private after(from: number, choice: number, outcome: number, distance: Float64Array): number {
    const { mdp, automaton, productStates } = this.product;
    const to = mdp.outcomeState[outcome];
    const duration = durationOf(this.model, this.modelChoice(from, choice));
    if (automaton.dead[productStates.automatonState[to]]) return Infinity;
    if (this.isRefill(from, choice, to)) return this.isRefillFree ? 0 : duration;
    return duration + distance[to];
  }

  private worstCase(from: number, choice: number, distance = this.sure, pick = Math.max): number {
    const { outcomeStart } = this.product.mdp;
    let result = this.after(from, choice, outcomeStart[choice], distance);
    for (let outcome = outcomeStart[choice] + 1; outcome < outcomeStart[choice + 1]; outcome++) {
      result = pick(result, this.after(from, choice, outcome, distance));
    }
    return result;
  }

  /** Knuth's form of Dijkstra's algorithm (1977): a choice counts once all its outcomes do, or with luck any one. */
  private toRefill(isSure: boolean): Float64Array {
    const { start, choice: incoming, owner } = predecessorsOf(this.product.mdp);
    const distance = new Float64Array(this.product.mdp.stateCount).fill(Infinity);
    const heap = new FlatQueue<number>();
    const offer = (choice: number): void => {
      if (distance[owner[choice]] < Infinity) return;
      const length = this.worstCase(owner[choice], choice, distance, isSure ? Math.max : Math.min);
      if (length < Infinity) heap.push(owner[choice], length);
    };
    owner.forEach((_, choice) => offer(choice));
    while (heap.length > 0) {
      const [length, state] = [heap.peekValue()!, heap.pop()!];
      if (distance[state] < Infinity) continue;
      distance[state] = length;
      for (let index = start[state]; index < start[state + 1]; index++) offer(incoming[index]);
    }
    return distance;
  }

  /** With luck, from any of the `sources`, where `used` is spent already. */
  private distancesFrom(sources: readonly number[], used: number): ShortestPaths {
    const { stateCount, choiceStart, outcomeStart, outcomeState } = this.product.mdp;
    const found: ShortestPaths = { distance: new Float64Array(stateCount).fill(Infinity), step: [], refilled: [] };
    const isRefilled = new Uint8Array(stateCount);
    const heap = new FlatQueue<number>();
    const reach = (state: number, length: number, step?: WalkStep): void => {
      if (length >= found.distance[state]) return;
      found.step[state] = step;
      heap.push(state, (found.distance[state] = length));
    };
    for (const source of sources) reach(source, used);
    while (heap.length > 0) {
      const [length, from] = [heap.peekValue()!, heap.pop()!];
      if (length > found.distance[from]) continue;
      for (let choice = choiceStart[from]; choice < choiceStart[from + 1]; choice++) {
        const risk = this.worstCase(from, choice) === Infinity && length < NO_RETURN ? NO_RETURN : 0;
        const next = length + risk + durationOf(this.model, this.modelChoice(from, choice));
        for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
          const to = outcomeState[outcome];
          reach(to, next, { from, choice, outcome, to });
          if (next >= NO_RETURN || isRefilled[to] || !this.isRefill(from, choice, to)) continue;
          isRefilled[to] = 1;
          found.refilled.push(to);
        }
      }
    }
    return found;
  }
}
