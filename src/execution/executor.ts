import { CYCLE_MARK } from '../automata/task-automaton.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { choiceOffset, FRESH_MEMORY, remember, type Memory } from '../planner/policy.js';
import { findProductState, productStep } from '../planner/product/product-states.js';
import { memoryOf, type Counter } from './counter.js';

/** Follows a plan: tracks the automaton and the counter as the robot moves, and gives the next action. */
export class Executor {
  /** The robot's state in the model. */
  state: number;
  /** The automaton's state, after reading the labels of `state`. */
  automatonState: number;
  /** The product's state, or -1 if a surprise has led to one that the plan does not cover. */
  productState: number;
  /** The cycles ended since the start. Under `per`, each step whose planned action takes time is one. */
  cycles = 0;

  memory: Memory = FRESH_MEMORY;

  /** Starts where the plan does. */
  constructor(
    private readonly model: Model,
    private readonly plan: Plan,
  ) {
    this.productState = plan.start;
    this.state = plan.productStates.modelState[plan.start];
    this.automatonState = plan.productStates.automatonState[plan.start];
  }

  /** The model's choice to take now, or -1 if the plan has no way to meet the task from here. */
  choice(): number {
    const offset = this.productState < 0 ? -1 : choiceOffset(this.plan.policy, this.productState, this.memory);
    return offset < 0 ? -1 : this.model.mdp.choiceStart[this.state] + offset;
  }

  /** Takes one step into `state`, which may be the same state, or one that the model does not expect. */
  advance(state: number): void {
    const from = this.productState;
    const marks = this.enter(state, this.automatonState, this.plan.durations && this.choice());
    if (from >= 0) this.memory = remember(this.plan.policy, from, this.memory, marks);
    if (marks.includes(CYCLE_MARK)) this.cycles++;
  }

  /** The product state that a step into `state` would lead to, or -1. */
  productStateAfter(state: number): number {
    return productStep(this.plan, this.automatonState, state).productState;
  }

  /** Starts the task in `state`, instead of where the plan does. */
  beginAt(state: number): void {
    this.enter(state, this.plan.automaton.initial);
  }

  /** Takes the robot to be in another state, without a step. */
  shiftTo(state: number): void {
    this.state = state;
    this.productState = findProductState(this.plan.productStates, state, this.automatonState);
  }

  /** Carries the counter over from an earlier plan. */
  restoreCounter(counter: Counter): void {
    this.memory = memoryOf(counter, this.plan, this.productState);
  }

  /** Returns the marks of the step. */
  private enter(state: number, from: number, choice?: number): readonly number[] {
    const { productState, automatonState, marks } = productStep(this.plan, from, state, choice);
    this.state = state;
    this.automatonState = automatonState;
    this.productState = productState;
    return marks;
  }
}
