// Which end components to aim for. With each maximal end component collapsed to a state that may settle for one of its
// accepting parts, every policy ends. The aims are then met in order of rank, each among the choices that the last has
// left.
import type { EndComponent } from '../../graph/end-components.js';
import { ownerOf, ownersOf, predecessorsOf } from '../../graph/predecessors.js';
import { derive, numberGroups } from '../../graph/quotient.js';
import { dropClosed, MdpBuilder, type Mdp } from '../../model/mdp.js';
import { leavingProbability, type Problem, type Solution } from '../../solver/problem.js';
import { solve } from '../../solver/solve.js';
import { positions } from '../../util/arrays.js';

/** Choices tie if their values differ by less than this, relatively: the rounding of the model's own numbers. */
const TIE = 1e-12;

export class MecQuotient {
  /** Per product state: its state in the collapsed MDP. */
  readonly numberOf: Int32Array;
  /** Per collapsed state: the highest probability of settling. It is 0 or 1 only if the graph says so. */
  readonly probability: Float64Array;
  /** A bound on the absolute error of the probabilities. */
  probabilityError = 0;
  private readonly mdp: Mdp;
  /** Per collapsed choice: the product's choice, or -1 - i for settling in target i. */
  private readonly origin: Int32Array;
  /** Per collapsed choice: whether it keeps every aim so far. */
  private readonly allowed: Uint8Array;

  /** `targets` lists, for each place to settle, the index of its maximal end component. */
  constructor(
    private readonly product: Mdp,
    components: readonly EndComponent[],
    private readonly targets: readonly number[],
  ) {
    const { count, numberOf } = numberGroups(product.stateCount, components);
    this.numberOf = numberOf;
    ({ mdp: this.mdp, origin: this.origin } = this.collapse(components, count));
    this.allowed = new Uint8Array(this.origin.length).fill(1);
    this.probability = this.qualitative();
  }

  private collapse(components: readonly EndComponent[], count: number): { mdp: Mdp; origin: Int32Array } {
    const { product, numberOf } = this;
    // With nowhere to settle, no choice matters, and copying them all would double the memory.
    const leaving = new Uint8Array(product.choiceCost.length).fill(this.targets.length > 0 ? 1 : 0);
    for (const { choices } of components) for (let i = 0; i < choices.length; i++) leaving[choices[i]] = 0;
    dropClosed(product, leaving);
    const groupOf = (choice: number): number => numberOf[ownerOf(product, choice)];
    const { mdp, origin } = derive(product, count, positions(leaving), groupOf, numberOf);
    const targetsAt = new Map<number, number[]>();
    this.targets.forEach((state, target) => targetsAt.set(state, [...(targetsAt.get(state) ?? []), target]));
    const origins = new Int32Array(origin.length + this.targets.length);
    const builder = new MdpBuilder(count, origins.length, mdp.outcomeState.length + this.targets.length);
    for (let state = 0, added = 0; state < count; state++) {
      builder.addState();
      for (const target of targetsAt.get(state) ?? []) {
        origins[added++] = -1 - target;
        builder.addChoice(0);
        builder.addOutcome(state, 1);
      }
      for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
        origins[added++] = origin[choice];
        builder.addChoice(0);
        for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
          builder.addOutcome(mdp.outcomeState[outcome], mdp.outcomeProbability[outcome]);
        }
      }
    }
    return { mdp: builder.finish(), origin: origins };
  }

  /** 0, 1, or NaN for anything between. Where it is 1, only the choices that keep it stay allowed. */
  private qualitative(): Float64Array {
    const { mdp, allowed } = this;
    const { start, choice: incoming, owner } = predecessorsOf(mdp);
    const probability = new Float64Array(mdp.stateCount);
    const stack = [...new Set(this.targets)];
    for (const state of stack) probability[state] = 1;
    for (let state = stack.pop(); state !== undefined; state = stack.pop()) {
      for (let i = start[state]; i < start[state + 1]; i++) {
        if (probability[owner[incoming[i]]] === 0) stack.push(owner[incoming[i]]);
        probability[owner[incoming[i]]] = 1;
      }
    }
    // No choice can be repeated for ever, so a state is certain unless each of its choices risks an uncertain one.
    const safe = new Uint32Array(mdp.stateCount).map((_, state) => mdp.choiceStart[state + 1] - mdp.choiceStart[state]);
    probability.forEach((reach, state) => reach === 0 && stack.push(state));
    for (let state = stack.pop(); state !== undefined; state = stack.pop()) {
      for (let i = start[state]; i < start[state + 1]; i++) {
        const source = owner[incoming[i]];
        if (allowed[incoming[i]] === 0) continue;
        allowed[incoming[i]] = 0;
        if (--safe[source] > 0 || probability[source] === 0) continue;
        probability[source] = NaN;
        stack.push(source);
      }
    }
    return probability;
  }

  /** Whether the product state's probability is exactly 1. Needs no arithmetic. */
  isCertain(productState: number): boolean {
    return this.probability[this.numberOf[productState]] === 1;
  }

  /** Fills in the probabilities between 0 and 1, and keeps only the choices that achieve them. */
  maximiseProbability(): void {
    const { mdp, probability } = this;
    if (!probability.includes(NaN)) return;
    // All certain states are merged into one, whose only choice pays 1.
    const goal = this.targets[0];
    const outcomeState = mdp.outcomeState.map((target) => (probability[target] === 1 ? goal : target));
    const owner = ownersOf(mdp);
    const open = this.allowed.map((_, choice) => (Number.isNaN(probability[owner[choice]]) ? 1 : 0));
    const choiceCost = new Float64Array(open.length);
    open[mdp.choiceStart[goal]] = 1;
    choiceCost[mdp.choiceStart[goal]] = -1;
    const problem = this.problem({ ...mdp, outcomeState, choiceCost }, open);
    const solution = solve(problem, { exact: true });
    const { value, fine } = solution;
    const ties = this.ties(problem, solution, (state) =>
      Math.min(-value[state], 1 + value[state] + fine!.value[state]),
    );
    this.probabilityError = solution.error + solution.slack;
    for (let choice = 0; choice < open.length; choice++)
      if (open[choice] && owner[choice] !== goal) this.allowed[choice] = ties[choice];
    probability.forEach((known, state) => {
      if (Number.isNaN(known))
        probability[state] = Math.min(Math.max(-value[state], Number.MIN_VALUE), 1 - Number.EPSILON / 2);
    });
  }

  /**
   * Minimises the expected price of the target that is settled in, failure costing nothing, and keeps only the choices
   * that achieve it. Returns that expectation given success, per collapsed state, and its relative error at the start.
   */
  minimise(prices: readonly number[], start: number): { expected: Float64Array; error: number } {
    const { mdp, origin, probability } = this;
    if (prices.every((price) => price === prices[0])) {
      return { expected: probability.map((chance) => (chance > 0 ? prices[0] : NaN)), error: 0 };
    }
    const choiceCost = Float64Array.from(origin, (choice) => (choice < 0 ? prices[-1 - choice] : 0));
    const problem = this.problem({ ...mdp, choiceCost }, this.allowed);
    const solution = solve(problem, { exact: true });
    const { value, error, slack } = solution;
    this.allowed.set(this.ties(problem, solution, (state) => value[state]));
    const atStart = value[this.numberOf[start]];
    return {
      expected: value.map((sum, state) => (probability[state] > 0 ? sum / probability[state] : NaN)),
      error: atStart > 0 ? error + slack / atStart : 0,
    };
  }

  /** Keeps only the choices that surely avoid the unwanted targets, if the start has such choices. */
  avoid(unwanted: readonly boolean[], start: number): void {
    const before = this.allowed.slice();
    if (this.minimise(unwanted.map(Number), start).expected[this.numberOf[start]] > 0) this.allowed.set(before);
  }

  private problem(mdp: Mdp, allowed: Uint8Array): Problem {
    const ends = Uint8Array.from(mdp.outcomeState, (target) => (this.probability[target] === 0 ? 1 : 0));
    this.origin.forEach((origin, choice) => origin < 0 && (ends[mdp.outcomeStart[choice]] = 1));
    return { objective: 'total', mdp, allowed, ends };
  }

  private ties(problem: Problem, { regrets, policy }: Solution, scale: (state: number) => number): Uint8Array {
    const regret = regrets();
    const owner = ownersOf(this.mdp);
    return problem.allowed.map((allowed, choice) => {
      const state = owner[choice];
      const limit =
        Math.max(0, regret[policy[state]]) +
        TIE * Math.max(0, scale(state)) * leavingProbability(problem, state, choice);
      return allowed && regret[choice] <= limit ? 1 : 0;
    });
  }

  /** The targets that keep every aim, and the product's choices that do not. */
  verdict(): { targets: number[]; ruledOut: Int32Array } {
    const kept = this.origin.filter((origin, choice) => origin < 0 && this.allowed[choice] === 1);
    const ruledOut = this.origin.filter((origin, choice) => origin >= 0 && this.allowed[choice] === 0);
    return { targets: Array.from(kept, (origin) => -1 - origin).sort((a, b) => a - b), ruledOut };
  }
}
