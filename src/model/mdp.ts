import { GrowingArray } from '../util/arrays.js';

/**
 * An MDP in compressed rows. It serves for the model, the product and an end component alike.
 * A choice is one action of one state. A state without choices is a dead end.
 */
export interface Mdp {
  readonly stateCount: number;
  /** The choices of state s are choiceStart[s] up to choiceStart[s + 1]. */
  readonly choiceStart: Uint32Array;
  /** Per choice: its cost, the paper's g. Finite and at least 0. */
  readonly choiceCost: Float64Array;
  /** The outcomes of choice c are outcomeStart[c] up to outcomeStart[c + 1]. There is at least one. */
  readonly outcomeStart: Uint32Array;
  /** Per outcome: the next state. In a model, no choice names a state twice. */
  readonly outcomeState: Uint32Array;
  /** Per outcome: its probability, the paper's P. Above 0, and a choice's sum to 1 within rounding. */
  readonly outcomeProbability: Float64Array;
  /** Per choice: an ACCESS, if anything is closed. The choices keep their numbers, so a product outlives a closure. */
  readonly access?: Uint8Array;
}

/** A plan never takes a `closed` choice, and one that is `passing` only on its way out of what is closed. */
export const ACCESS = { open: 0, closed: 1, passing: 2 } as const;

/** Takes the closed choices out of a mask. */
export function dropClosed({ access }: Mdp, mask: Uint8Array): void {
  for (let choice = -1; access && (choice = access.indexOf(ACCESS.closed, choice + 1)) >= 0;) mask[choice] = 0;
}

/** Builds an Mdp row by row: a state, then each of its choices, each followed by its outcomes. It checks nothing. */
export class MdpBuilder {
  private readonly choiceStart: GrowingArray<Uint32Array>;
  private readonly choiceCost: GrowingArray<Float64Array>;
  private readonly outcomeStart: GrowingArray<Uint32Array>;
  private readonly outcomeState: GrowingArray<Uint32Array>;
  private readonly outcomeProbability: GrowingArray<Float64Array>;

  /** The sizes are hints. With upper bounds, nothing is ever copied. */
  constructor(states = 16, choices = states, outcomes = choices) {
    this.choiceStart = new GrowingArray<Uint32Array>(Uint32Array, states + 1);
    this.choiceCost = new GrowingArray<Float64Array>(Float64Array, choices);
    this.outcomeStart = new GrowingArray<Uint32Array>(Uint32Array, choices + 1);
    this.outcomeState = new GrowingArray<Uint32Array>(Uint32Array, outcomes);
    this.outcomeProbability = new GrowingArray<Float64Array>(Float64Array, outcomes);
  }

  addState(): void {
    this.choiceStart.push(this.choiceCost.length);
  }

  addChoice(cost: number): void {
    this.outcomeStart.push(this.outcomeState.length);
    this.choiceCost.push(cost);
  }

  addOutcome(state: number, probability: number): void {
    this.outcomeState.push(state);
    this.outcomeProbability.push(probability);
  }

  finish(): Mdp {
    const stateCount = this.choiceStart.length;
    this.choiceStart.push(this.choiceCost.length);
    this.outcomeStart.push(this.outcomeState.length);
    return {
      stateCount,
      choiceStart: this.choiceStart.finish(),
      choiceCost: this.choiceCost.finish(),
      outcomeStart: this.outcomeStart.finish(),
      outcomeState: this.outcomeState.finish(),
      outcomeProbability: this.outcomeProbability.finish(),
    };
  }
}
