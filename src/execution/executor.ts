import { CYCLE_MARK } from '../automata/task-automaton.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { choiceOffset, FRESH_MEMORY, remember, type Memory } from '../planner/policy.js';
import { findProductState } from '../planner/product/product-states.js';

/** Follows a plan: tracks the automaton and the counter as the robot moves, and gives the next action. */
export class Executor {
  /** The robot's state in the model. */
  state: number;
  /** The automaton's state, after reading the labels of `state`. */
  automatonState: number;
  /** The product's state, or -1 if a surprise has led to one that the plan does not cover. */
  productState = 0;
  /** The cycles ended since the start. */
  cycles = 0;

  /** Starts where the plan does. `memory` carries the counter over from an earlier plan. */
  constructor(
    private readonly model: Model,
    private readonly plan: Plan,
    public memory: Memory = FRESH_MEMORY,
  ) {
    this.state = plan.productStates.modelState[0];
    this.automatonState = plan.productStates.automatonState[0];
  }

  /** The model's choice to take now, or -1 if the plan has no way to meet the task from here. */
  choice(): number {
    const offset = this.productState < 0 ? -1 : choiceOffset(this.plan.policy, this.productState, this.memory);
    return offset < 0 ? -1 : this.model.mdp.choiceStart[this.state] + offset;
  }

  /** Takes one step into `state`, which may be the same state, or one that the model does not expect. */
  advance(state: number): void {
    const { automaton, policy } = this.plan;
    const transition = this.transition(this.automatonState, state);
    const marks = automaton.markSets[automaton.markSet[transition]];
    if (this.productState >= 0) this.memory = remember(policy, this.productState, this.memory, marks);
    if (marks.includes(CYCLE_MARK)) this.cycles++;
    this.enter(state, automaton.next[transition]);
  }

  /** The product state that a step into `state` would lead to, or -1. */
  productStateAfter(state: number): number {
    return findProductState(
      this.plan.productStates,
      state,
      this.plan.automaton.next[this.transition(this.automatonState, state)],
    );
  }

  /** Starts the task in `state`, instead of where the plan does. */
  beginAt(state: number): void {
    const { automaton } = this.plan;
    this.enter(state, automaton.next[this.transition(automaton.initial, state)]);
  }

  private transition(automatonState: number, entered: number): number {
    return automatonState * this.plan.automaton.letters.length + this.plan.letterOf[entered];
  }

  private enter(state: number, automatonState: number): void {
    this.state = state;
    this.automatonState = automatonState;
    this.productState = findProductState(this.plan.productStates, state, automatonState);
  }
}
