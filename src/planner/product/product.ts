import { isDeepStrictEqual } from 'node:util';
import { CYCLE_MARK, marksOn, transitionOf, type TaskAutomaton } from '../../automata/task-automaton.js';
import { blankMdp, workspaceOf } from '../../kernels/host/workspace.js';
import type { Mdp } from '../../model/mdp.js';
import type { Model } from '../../model/model.js';
import { GrowingArray, shared } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { layoutOf } from './layout.js';
import { MarkSets } from './marks.js';
import type { ProductIndex, ProductStates } from './product-states.js';

const MAX_PRODUCT_STATES = 20_000_000;
const MAX_OUTCOMES = 250_000_000;

/**
 * The reachable product of a model and a task automaton. The k-th choice and outcome of a product state are the k-th of
 * its model state. A product state whose automaton state is dead has no choices.
 */
export interface Product extends ProductIndex {
  readonly mdp: Mdp;
  /** Per outcome: 1 if it ends a cycle. */
  readonly endsCycle: Uint8Array;
  /** Per choice: the marks that any of its outcomes carries, as an index into `markSets`. */
  readonly choiceMarks: Uint32Array;
  readonly markSets: readonly (readonly number[])[];
  /** Only under `per`. Per choice: its duration. */
  readonly choiceDuration?: Float64Array;
}

interface Reached {
  /** As in ProductStates, but with any number above 0 for a product state that was reached. */
  readonly layers: (Uint32Array | undefined)[];
  readonly productStateCount: number;
  readonly choiceCount: number;
  readonly outcomeCount: number;
}

/** Finds the product states first, so that the product's arrays are allocated once, and only if they fit. */
function findReachable(
  mdp: Mdp,
  automaton: TaskAutomaton,
  letterOf: Uint32Array,
  state: number,
  automatonState: number,
): Reached {
  const { choiceStart, outcomeStart, outcomeState } = mdp;
  const { next, dead } = automaton;
  const layers = new Array<Uint32Array | undefined>(automaton.stateCount).fill(undefined);
  const layerOf = (index: number): Uint32Array => (layers[index] ??= shared(Uint32Array, mdp.stateCount));
  const stack = new GrowingArray<Uint32Array>(Uint32Array, 2 * mdp.stateCount);
  let [productStateCount, choiceCount, outcomeCount] = [0, 0, 0];
  layerOf(automatonState)[state] = 1;
  stack.push(state);
  stack.push(automatonState);
  while (stack.length > 0) {
    const from = stack.pop();
    const source = stack.pop();
    if (++productStateCount > MAX_PRODUCT_STATES || outcomeCount > MAX_OUTCOMES) throw tooLarge(mdp, automaton);
    if (dead[from]) continue;
    const first = outcomeStart[choiceStart[source]];
    const end = outcomeStart[choiceStart[source + 1]];
    choiceCount += choiceStart[source + 1] - choiceStart[source];
    outcomeCount += end - first;
    const row = transitionOf(automaton, from, 0);
    const sameLayer = layerOf(from);
    for (let outcome = first; outcome < end; outcome++) {
      const target = outcomeState[outcome];
      const to = next[row + letterOf[target]];
      const layer = to === from ? sameLayer : layerOf(to);
      if (layer[target] !== 0) continue;
      layer[target] = 1;
      stack.push(target);
      stack.push(to);
    }
  }
  return { layers, productStateCount, choiceCount, outcomeCount };
}

function tooLarge(mdp: Mdp, automaton: TaskAutomaton): LimitError {
  return new LimitError(
    `the model's ${withCommas(mdp.stateCount)} states and the task's ${withCommas(automaton.stateCount)} stages ` +
      `combine to more than the limit of ${withCommas(MAX_PRODUCT_STATES)} product states or ` +
      `${withCommas(MAX_OUTCOMES)} transitions. ` +
      'Use a coarser model (for a map, a larger cell_size) or a task with fewer stages.',
  );
}

/**
 * Numbers the product states: the start first, then layer by layer, each in the given order of the model's states.
 */
function numberProductStates(
  { layers, productStateCount }: Reached,
  order: Uint32Array,
  state: number,
  start: number,
): ProductStates {
  const modelState = shared(Uint32Array, productStateCount);
  const automatonState = shared(Uint32Array, productStateCount);
  modelState[0] = state;
  automatonState[0] = start;
  let count = 1;
  for (let index = 0; index < layers.length; index++) {
    const layer = layers[index];
    if (!layer) continue;
    for (let i = 0; i < order.length; i++) {
      const source = order[i];
      if (layer[source] === 0 || (source === state && index === start)) continue;
      modelState[count] = source;
      automatonState[count] = index;
      layer[source] = ++count;
    }
  }
  return { modelState, automatonState, layers };
}

/**
 * The product from one product state on: `automatonState` is the automaton's state after it has read the labels of
 * `state`.
 */
export function buildProduct(
  { mdp: model, states }: Pick<Model, 'mdp' | 'states'>,
  automaton: TaskAutomaton,
  letterOf: Uint32Array,
  state: number,
  automatonState: number,
): Product {
  const reached = findReachable(model, automaton, letterOf, state, automatonState);
  const marks = new MarkSets(automaton.markSets);
  const mdp = blankMdp(reached.productStateCount, reached.choiceCount, reached.outcomeCount);
  const product: Product = {
    mdp,
    productStates: numberProductStates(reached, layoutOf(states, model.stateCount), state, automatonState),
    automaton,
    letterOf,
    endsCycle: workspaceOf(mdp).zeros(Uint8Array, reached.outcomeCount),
    choiceMarks: new Uint32Array(reached.choiceCount),
    markSets: marks.sets,
  };
  fillRows(product, model, marks);
  weighedBy.set(mdp.outcomeState, model);
  return model.access ? withAccessOf(product, model) : product;
}

/** The same product, with what is closed in a model that has the same edges. */
export function withAccessOf(product: Product, model: Mdp): Product {
  const { stateCount, choiceStart } = product.mdp;
  const { modelState } = product.productStates;
  const access = model.access && new Uint8Array(choiceStart[stateCount]);
  for (let state = 0, choice = 0; access && state < stateCount; state++) {
    let own = model.choiceStart[modelState[state]];
    while (choice < choiceStart[state + 1]) access[choice++] = model.access[own++];
  }
  return { ...product, mdp: { ...product.mdp, access } };
}

function fillRows(product: Product, model: Mdp, marks: MarkSets): void {
  const { mdp, productStates, automaton, letterOf, endsCycle, choiceMarks } = product;
  const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const { choiceStart: firstChoice, outcomeStart: firstOutcome, outcomeState: targets } = model;
  const { choiceCost: costs, outcomeProbability: probabilities } = model;
  const { next, markSet, dead } = automaton;
  const layers = productStates.layers as readonly Uint32Array[];
  const hasCycleMark = Uint8Array.from(automaton.markSets, (set) => (set.includes(CYCLE_MARK) ? 1 : 0));
  let choice = 0;
  let outcome = 0;
  for (let productState = 0; productState < mdp.stateCount; productState++) {
    const source = productStates.modelState[productState];
    const from = productStates.automatonState[productState];
    const row = transitionOf(automaton, from, 0);
    const sameLayer = layers[from];
    const lastChoice = dead[from] ? 0 : firstChoice[source + 1];
    for (let c = firstChoice[source]; c < lastChoice; c++) {
      let union = -1;
      for (let o = firstOutcome[c], end = firstOutcome[c + 1]; o < end; o++, outcome++) {
        const target = targets[o];
        const transition = row + letterOf[target];
        const to = next[transition];
        const set = markSet[transition];
        outcomeState[outcome] = (to === from ? sameLayer : layers[to])[target] - 1;
        outcomeProbability[outcome] = probabilities[o];
        if (hasCycleMark[set] === 1) endsCycle[outcome] = 1;
        if (set !== union) union = union < 0 ? set : marks.union(union, set);
      }
      choiceCost[choice] = costs[c];
      // Pages that are never written take no memory, and most choices have no mark.
      if (union !== 0) choiceMarks[choice] = union;
      outcomeStart[++choice] = outcome;
    }
    choiceStart[productState + 1] = choice;
  }
}

/** The marks on the step from one product state to the next. */
export function marksBetween(
  { automaton, productStates, letterOf }: Product,
  from: number,
  to: number,
): readonly number[] {
  return marksOn(automaton, productStates.automatonState[from], letterOf[productStates.modelState[to]]);
}

/** Per product, by its transitions: the model whose costs and probabilities it has. */
const weighedBy = new WeakMap<Uint32Array, Mdp>();

/**
 * Overwrites a product's costs and probabilities with those of a model that has the same edges, unless it has them
 * already. A second copy would double the memory.
 */
export function reweigh({ mdp, productStates: { modelState } }: Product, model: Mdp): void {
  const known = weighedBy.get(mdp.outcomeState)!;
  weighedBy.set(mdp.outcomeState, model);
  const numbersOf = ({ choiceCost, outcomeProbability }: Mdp): Float64Array[] => [choiceCost, outcomeProbability];
  if (isDeepStrictEqual(numbersOf(known), numbersOf(model))) return;
  const { stateCount, choiceStart, outcomeStart } = mdp;
  const isAlive = (state: number): boolean => choiceStart[state + 1] > choiceStart[state];
  for (let first = 0, last = 1; first < stateCount; first = last++) {
    if (!isAlive(first)) continue;
    while (last < stateCount && modelState[last] === modelState[last - 1] + 1 && isAlive(last)) last++;
    const [from, to] = [model.choiceStart[modelState[first]], model.choiceStart[modelState[last - 1] + 1]];
    const probabilities = model.outcomeProbability.subarray(model.outcomeStart[from], model.outcomeStart[to]);
    mdp.choiceCost.set(model.choiceCost.subarray(from, to), choiceStart[first]);
    mdp.outcomeProbability.set(probabilities, outcomeStart[choiceStart[first]]);
  }
}
