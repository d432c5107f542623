import { marksOn, stateAfter, type TaskAutomaton } from '../../automata/task-automaton.js';
import { withoutCycleMark } from './marks.js';

/** The states of the product. Each is a pair of a model state and the automaton's state after reading its labels. */
export interface ProductStates {
  /** Per product state. State 0 is the one that the product was built from. */
  readonly modelState: Uint32Array;
  readonly automatonState: Uint32Array;
  /** Per automaton state that was reached, then per model state: the product state's number plus 1, or 0. */
  readonly layers: readonly (Uint32Array | undefined)[];
}

/** The number of a product state, or -1 if it cannot be reached from state 0. */
export function findProductState(productStates: ProductStates, modelState: number, automatonState: number): number {
  return (productStates.layers[automatonState]?.[modelState] ?? 0) - 1;
}

/** What is needed to walk a product without its transitions. A Product and a Plan both have it. */
export interface ProductIndex {
  readonly automaton: TaskAutomaton;
  /** Per model state: its letter of the automaton. */
  readonly letterOf: Uint32Array;
  readonly productStates: ProductStates;
  /** Only under `per`. Per choice of the model: its duration. A cycle is then one step that takes time. */
  readonly durations?: Float64Array;
}

/**
 * One step from the automaton state `from`, which reads the labels of the model state that is entered. `choice` is the
 * model's choice that was taken, if that is known.
 */
export function productStep(
  { automaton, letterOf, productStates, durations }: ProductIndex,
  from: number,
  entered: number,
  choice = -1,
): { productState: number; automatonState: number; marks: readonly number[] } {
  const automatonState = stateAfter(automaton, from, letterOf[entered]);
  const productState = findProductState(productStates, entered, automatonState);
  const marks = marksOn(automaton, from, letterOf[entered]);
  const isInstant = durations !== undefined && choice >= 0 && durations[choice] === 0;
  return { productState, automatonState, marks: isInstant ? withoutCycleMark(marks) : marks };
}
