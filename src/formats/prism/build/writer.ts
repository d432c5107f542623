import type { NamedTransitions } from '../../../model/model.js';
import { shared } from '../../../util/arrays.js';
import type { ProgramBudget } from '../limits.js';

/** A probability such as 1 - 0.9 - 0.1 misses 0 by no more than this. */
export const ROUNDING = 1e-15;

/** Small, so that the engine has seen the arrays grow before it optimises this code, and need not do so again. */
const FIRST_CAPACITY = 16;
/** Unused room takes no memory, whereas copying takes time. */
const GROWTH = 4;

function resizedWords(array: Uint32Array, length: number): Uint32Array {
  const larger = shared<Uint32Array>(Uint32Array, length);
  larger.set(array);
  return larger;
}

function resizedNumbers(array: Float64Array, length: number): Float64Array {
  const larger = shared<Float64Array>(Float64Array, length);
  larger.set(array);
  return larger;
}

/** Writes a program's transitions straight into their arrays: the outcomes of a choice, the choice, then the state. */
export class TransitionWriter {
  private states = 0;
  private choices = 0;
  private outcomes = 0;
  private choiceStart = shared<Uint32Array>(Uint32Array, FIRST_CAPACITY);
  private choiceCost = shared<Float64Array>(Float64Array, FIRST_CAPACITY);
  private choiceAction = shared<Uint32Array>(Uint32Array, FIRST_CAPACITY);
  private choiceIntended = shared<Uint32Array>(Uint32Array, FIRST_CAPACITY);
  private outcomeStart = shared<Uint32Array>(Uint32Array, FIRST_CAPACITY);
  private outcomeState = shared<Uint32Array>(Uint32Array, FIRST_CAPACITY);
  private outcomeProbability = shared<Float64Array>(Float64Array, FIRST_CAPACITY);
  /** Absent until a choice lasts longer or shorter than it costs. */
  private choiceDuration: Float64Array | undefined = undefined;
  /** Per state: one more than the position of the latest outcome that leads there. */
  private latestOutcome: Uint32Array = new Uint32Array(FIRST_CAPACITY);

  constructor(private readonly budget: ProgramBudget) {}

  /** Outcomes of one choice that lead to the same state are merged. */
  addOutcome(state: number, probability: number): void {
    if (state >= this.latestOutcome.length) this.latestOutcome = resizedWords(this.latestOutcome, GROWTH * state);
    const mass = probability > 0 ? probability : Number.MIN_VALUE;
    const latest = this.latestOutcome[state];
    if (latest > this.outcomeStart[this.choices]) {
      this.outcomeProbability[latest - 1] += mass;
      return;
    }
    if (this.outcomes === this.outcomeState.length) this.growOutcomes();
    this.outcomeState[this.outcomes] = state;
    this.outcomeProbability[this.outcomes] = mass;
    this.latestOutcome[state] = ++this.outcomes;
  }

  /** Makes a choice of the outcomes since the last one. */
  endChoice(action: number, cost: number, duration: number): void {
    const choice = this.choices++;
    this.budget.checkOutcomes(this.outcomes);
    if (this.choices === this.outcomeStart.length) this.growChoices();
    this.choiceCost[choice] = cost;
    this.choiceAction[choice] = action;
    this.choiceIntended[choice] = this.settle(this.outcomeStart[choice], this.outcomes);
    this.outcomeStart[choice + 1] = this.outcomes;
    if (duration !== cost) this.choiceDuration ??= resizedNumbers(this.choiceCost, this.choiceCost.length);
    if (this.choiceDuration !== undefined) this.choiceDuration[choice] = duration;
  }

  endState(): void {
    if (++this.states === this.choiceStart.length) {
      this.choiceStart = resizedWords(this.choiceStart, GROWTH * this.states);
    }
    this.choiceStart[this.states] = this.choices;
  }

  finish(actionNames: readonly string[]): NamedTransitions {
    const { states, choices, outcomes, choiceDuration } = this;
    return {
      mdp: {
        stateCount: states,
        choiceStart: this.choiceStart.subarray(0, states + 1),
        choiceCost: this.choiceCost.subarray(0, choices),
        outcomeStart: this.outcomeStart.subarray(0, choices + 1),
        outcomeState: this.outcomeState.subarray(0, outcomes),
        outcomeProbability: this.outcomeProbability.subarray(0, outcomes),
      },
      ...(choiceDuration && { choiceDuration: choiceDuration.subarray(0, choices) }),
      actionNames,
      choiceAction: this.choiceAction.subarray(0, choices),
      choiceIntended: this.choiceIntended.subarray(0, choices),
      // All are moves, whose kind is 0.
      choiceKind: shared<Uint8Array>(Uint8Array, choices),
    };
  }

  /** Scales a choice's probabilities to sum to 1. Returns its likeliest outcome that leaves the state, if any does. */
  private settle(first: number, end: number): number {
    const { outcomeState, outcomeProbability, states: state } = this;
    let intended = state;
    let likeliest = 0;
    let sum = 0;
    for (let outcome = first; outcome < end; outcome++) {
      const probability = outcomeProbability[outcome];
      sum += probability;
      if (probability <= likeliest || outcomeState[outcome] === state) continue;
      intended = outcomeState[outcome];
      likeliest = probability;
    }
    if (sum === 1) return intended;
    if (Math.abs(sum - 1) < ROUNDING) sum = 1;
    for (let outcome = first; outcome < end; outcome++) {
      outcomeProbability[outcome] = Math.min(1, outcomeProbability[outcome] / sum);
    }
    return intended;
  }

  private growOutcomes(): void {
    const length = GROWTH * this.outcomes;
    this.outcomeState = resizedWords(this.outcomeState, length);
    this.outcomeProbability = resizedNumbers(this.outcomeProbability, length);
  }

  private growChoices(): void {
    const length = GROWTH * this.choices;
    this.choiceCost = resizedNumbers(this.choiceCost, length);
    this.choiceAction = resizedWords(this.choiceAction, length);
    this.choiceIntended = resizedWords(this.choiceIntended, length);
    this.outcomeStart = resizedWords(this.outcomeStart, length);
    this.choiceDuration &&= resizedNumbers(this.choiceDuration, length);
  }
}
