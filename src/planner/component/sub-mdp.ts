import { EndComponentSearch, type EndComponent } from '../../graph/end-components.js';
import { ownersOf } from '../../graph/predecessors.js';
import { derive, deriveFlags } from '../../graph/quotient.js';
import type { Mdp } from '../../model/mdp.js';
import type { Problem, SolverHint } from '../../solver/problem.js';
import { range } from '../../util/arrays.js';
import type { PlanHint } from '../plan.js';
import { withoutCycleMark } from '../product/marks.js';
import { marksBetween, type Product } from '../product/product.js';

/**
 * An end component of the product, ready for the solver. One that fills most of its parent is a mask over the parent's
 * arrays. A smaller one is a renumbered copy, so that work on it does not cost the parent's size.
 */
export class SubMdp {
  private knownSearch?: EndComponentSearch;
  private knownMask?: Uint8Array;
  private knownDurations?: Float64Array;
  private numberOf?: Uint32Array;

  private constructor(
    private readonly product: Product,
    readonly mdp: Mdp,
    readonly endsCycle: Uint8Array,
    readonly choiceMarks: Uint32Array,
    /** The sub-MDP itself, in its own numbering. The whole product has none. */
    private readonly members: EndComponent | undefined,
    readonly productStateOf: (state: number) => number,
    private readonly productChoiceOf: (choice: number) => number,
  ) {}

  static whole(product: Product, search: EndComponentSearch): SubMdp {
    const same = (number: number): number => number;
    const whole = new SubMdp(product, product.mdp, product.endsCycle, product.choiceMarks, undefined, same, same);
    whole.knownSearch = search;
    return whole;
  }

  get component(): EndComponent {
    return this.members ?? { states: range(this.mdp.stateCount), choices: range(this.mdp.choiceCost.length) };
  }

  get markSets(): Product['markSets'] {
    return this.product.markSets;
  }

  /** Only under `per`. Per choice: its duration. */
  get durations(): Float64Array | undefined {
    const { mdp, choiceDuration } = this.product;
    if (!choiceDuration || this.mdp === mdp) return choiceDuration;
    return (this.knownDurations ??= this.mdp.choiceCost.map(
      (_, choice) => choiceDuration[this.productChoiceOf(choice)],
    ));
  }

  get search(): EndComponentSearch {
    return (this.knownSearch ??= new EndComponentSearch(this.mdp));
  }

  /** Per choice: 1 if it belongs to the sub-MDP. */
  get allowed(): Uint8Array {
    if (!this.knownMask) {
      const { choices } = this.component;
      this.knownMask = new Uint8Array(this.mdp.choiceCost.length);
      for (let i = 0; i < choices.length; i++) this.knownMask[choices[i]] = 1;
    }
    return this.knownMask;
  }

  /** The sub-MDP of an end component that is given in this one's numbering. Its states keep their order. */
  part(component: EndComponent): SubMdp {
    const { product, mdp, endsCycle, choiceMarks, productStateOf, productChoiceOf } = this;
    const { states, choices } = component;
    if (2 * choices.length > mdp.choiceCost.length) {
      const mask = new SubMdp(product, mdp, endsCycle, choiceMarks, component, productStateOf, productChoiceOf);
      mask.knownSearch = this.search;
      return mask;
    }
    const numberOf = (this.numberOf ??= new Uint32Array(mdp.stateCount));
    states.forEach((state, number) => (numberOf[state] = number));
    const owner = ownersOf(mdp);
    const copy = derive(mdp, states.length, choices, (choice) => numberOf[owner[choice]], numberOf);
    return new SubMdp(
      product,
      copy.mdp,
      deriveFlags(mdp, copy, endsCycle),
      copy.origin.map((choice) => choiceMarks[choice]),
      { states: range(states.length), choices: range(choices.length) },
      (state) => productStateOf(states[state]),
      (choice) => productChoiceOf(copy.origin[choice]),
    );
  }

  /** The marks on one outcome of a state's choice. */
  marksAt(state: number, outcome: number): readonly number[] {
    const { product, productStateOf } = this;
    const marks = marksBetween(product, productStateOf(state), productStateOf(this.mdp.outcomeState[outcome]));
    return product.durations && this.endsCycle[outcome] === 0 ? withoutCycleMark(marks) : marks;
  }

  /** Visits the outcomes of the sub-MDP's choices that carry a mark. */
  forEachMarked(mark: number, visit: (state: number, choice: number, outcome: number) => void): void {
    const { outcomeStart } = this.mdp;
    const owner = ownersOf(this.mdp);
    const { choices } = this.component;
    const hasMark = this.markSets.map((set) => set.includes(mark));
    for (let i = 0; i < choices.length; i++) {
      const choice = choices[i];
      if (!hasMark[this.choiceMarks[choice]]) continue;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        if (this.marksAt(owner[choice], outcome).includes(mark)) visit(owner[choice], choice, outcome);
      }
    }
  }

  /** The problem of passing a mark at the least cost. */
  reaching(mark: number, choiceCost = this.mdp.choiceCost): Problem {
    const ends = new Uint8Array(this.endsCycle.length);
    this.forEachMarked(mark, (_state, _choice, outcome) => (ends[outcome] = 1));
    return { objective: 'total', mdp: { ...this.mdp, choiceCost }, allowed: this.allowed, ends };
  }

  /** An earlier plan's values and choices in this numbering. They are NaN and -1 where that did not stay for ever. */
  hintFrom({ policy: earlier, valueAt }: PlanHint): SolverHint | undefined {
    const { states } = this.component;
    const indexAt = (state: number): number => earlier.recurrentPolicyOf[this.productStateOf(state)];
    const index = indexAt(states.find((state) => indexAt(state) >= 0) ?? states[0]);
    if (!earlier.recurrentPolicies[index]) return undefined;
    const { stateCount, choiceStart } = this.mdp;
    const value = new Float64Array(stateCount).fill(NaN);
    const policy = new Int32Array(stateCount).fill(-1);
    for (let slot = 0; slot < states.length; slot++) {
      const state = states[slot];
      const productState = this.productStateOf(state);
      if (earlier.recurrentPolicyOf[productState] !== index) continue;
      const taken = this.product.mdp.choiceStart[productState] + earlier.offset[productState];
      value[state] = valueAt[productState];
      if (this.mdp === this.product.mdp) policy[state] = taken;
      for (let choice = choiceStart[state]; policy[state] < 0 && choice < choiceStart[state + 1]; choice++) {
        if (this.productChoiceOf(choice) === taken) policy[state] = choice;
      }
    }
    return { gain: earlier.recurrentPolicies[index].gain, value, policy };
  }

  /**
   * A policy as `Policy` holds it: per state of the sub-MDP, in order, its choice counted from the product state's
   * first.
   */
  offsets(policy: Int32Array, into: Int32Array): Int32Array {
    const { states } = this.component;
    const { choiceStart } = this.product.mdp;
    for (let slot = 0; slot < states.length; slot++) {
      into[slot] = this.productChoiceOf(policy[states[slot]]) - choiceStart[this.productStateOf(states[slot])];
    }
    return into;
  }
}
