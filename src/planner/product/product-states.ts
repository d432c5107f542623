/** The states of the product. Each is a pair of a model state and the automaton's state after reading its labels. */
export interface ProductStates {
  /** Per product state. State 0 is where the plan starts. */
  readonly modelState: Uint32Array;
  readonly automatonState: Uint32Array;
  /** Per automaton state that was reached, then per model state: the product state's number plus 1, or 0. */
  readonly layers: readonly (Uint32Array | undefined)[];
}

/** The number of a product state, or -1 if it cannot be reached from where the plan starts. */
export function findProductState(productStates: ProductStates, modelState: number, automatonState: number): number {
  return (productStates.layers[automatonState]?.[modelState] ?? 0) - 1;
}
