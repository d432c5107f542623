// Finds what stops even a robot with perfect luck.
import { stateAfter } from '../../automata/task-automaton.js';
import { stronglyConnected } from '../../graph/components.js';
import type { Model } from '../../model/model.js';
import { reachableFrom } from '../../model/reachable.js';
import type { Product } from '../product/product.js';
import type { Obstacle } from './defeat.js';
import { needsOf, type Need } from './needs.js';
import { endOf, shortWalk, type WalkStep } from './walks.js';

/** A product, with its model and the labels that its task names. */
export interface FailedProduct {
  readonly model: Model;
  readonly product: Product;
  readonly labels: readonly string[];
}

/** Moves on the product, and what stands in the way after them. */
interface Impasse {
  readonly walk: WalkStep[];
  readonly obstacle: Obstacle;
}

const isDead = ({ automaton, productStates }: Product, productState: number): boolean =>
  automaton.dead[productStates.automatonState[productState]] === 1;

/** A test of whether a model state has a label of the need. */
function serves({ automaton, letterOf }: Product, need: Need): (state: number) => boolean {
  const byLetter = automaton.letters.map((holding) => holding.some((label) => need.includes(label)));
  return (state) => byLetter[letterOf[state]];
}

/** A walk of the model as one of the product, as far as the task survives it. */
function lifted({ model, product }: FailedProduct, walk: readonly WalkStep[], start: number): WalkStep[] {
  const { choiceStart, outcomeStart, outcomeState } = product.mdp;
  const moves: WalkStep[] = [];
  for (const move of walk) {
    const from = endOf(moves, start);
    if (isDead(product, from)) break;
    const choice = choiceStart[from] + move.choice - model.mdp.choiceStart[move.from];
    const outcome = outcomeStart[choice] + move.outcome - model.mdp.outcomeStart[move.choice];
    moves.push({ from, choice, outcome, to: outcomeState[outcome] });
  }
  return moves;
}

/**
 * Why needs that the product has no way to are out of reach. A missing route is the plainer reason, so it goes first.
 */
function unmet(scene: FailedProduct, needs: Need[], productState: number): Impasse {
  const { model, product } = scene;
  const { automaton, productStates } = product;
  const from = productStates.modelState[productState];
  const routes = needs.map((need) => ({ need, route: shortWalk(model.mdp, from, { ends: serves(product, need) }) }));
  const lacking = routes.find(({ route }) => !route)?.need;
  if (lacking) {
    const served = serves(product, lacking);
    const oneWay = reachableFrom(model.mdp, productStates.modelState[0]).some(
      (reached, state) => reached && served(state),
    );
    return { walk: [], obstacle: { kind: 'no route', need: lacking, oneWay } };
  }
  // Of a drop-off that is walled in and the pickup that must wait for it, blame the drop-off.
  const automatonState = productStates.automatonState[productState];
  const isDue = (need: Need): boolean =>
    automaton.letters.some(
      (holding, letter) =>
        need.some((label) => holding.includes(label)) && !automaton.dead[stateAfter(automaton, automatonState, letter)],
    );
  const { need, route = [] } = routes.find((found) => isDue(found.need)) ?? routes[0];
  return { walk: lifted(scene, route, productState), obstacle: { kind: 'blocked', need, from } };
}

/** The needs that no product state within reach serves while the task is alive. */
function outOfReach(product: Product, needs: Need[], start: number): Need[] {
  const { mdp, productStates, automaton, letterOf } = product;
  const reached = reachableFrom(mdp, start);
  const entered = new Uint8Array(automaton.letters.length);
  for (let productState = 0; productState < mdp.stateCount; productState++) {
    const end = reached[productState] ? mdp.outcomeStart[mdp.choiceStart[productState + 1]] : 0;
    for (let outcome = mdp.outcomeStart[mdp.choiceStart[productState]]; outcome < end; outcome++) {
      const to = mdp.outcomeState[outcome];
      if (!isDead(product, to)) entered[letterOf[productStates.modelState[to]]] = 1;
    }
  }
  const seen = new Set(automaton.letters.filter((_, letter) => entered[letter]).flat());
  return needs.filter((need) => !need.some((label) => seen.has(label)));
}

function stuckAt(product: Product, productState: number): Obstacle | undefined {
  if (isDead(product, productState)) return { kind: 'broken' };
  return product.mdp.choiceStart[productState] === product.mdp.choiceStart[productState + 1]
    ? { kind: 'dead end' }
    : undefined;
}

/** If every walk comes to an end, a short one that does. */
function forcedEnd(product: Product, start: number): Impasse {
  const { mdp } = product;
  const reached = reachableFrom(mdp, start);
  const isStuck = (productState: number): boolean =>
    mdp.choiceStart[productState] === mdp.choiceStart[productState + 1];
  const { componentOf } = stronglyConnected(mdp);
  const loops = (productState: number): boolean =>
    mdp.outcomeState
      .subarray(mdp.outcomeStart[mdp.choiceStart[productState]], mdp.outcomeStart[mdp.choiceStart[productState + 1]])
      .some((to) => componentOf[to] === componentOf[productState]);
  if (reached.some((within, productState) => within && loops(productState)))
    return { walk: [], obstacle: { kind: 'no loop' } };
  const walk = shortWalk(mdp, start, { ends: isStuck }) as WalkStep[];
  return { walk, obstacle: stuckAt(product, endOf(walk, start)) as Obstacle };
}

/**
 * From a product state where no run meets the task: tours what the task needs, each in turn, until something is in the
 * way.
 */
export function impasseFrom(scene: FailedProduct, start: number): Impasse {
  const { product, labels } = scene;
  const lastServed = new Map<string, number>();
  const age = (need: Need): number => lastServed.get(need.join()) ?? -1;
  for (const label of product.automaton.letters[product.letterOf[product.productStates.modelState[start]]])
    lastServed.set(label, 0);
  let tour: WalkStep[] = [];
  for (let leg = 1; leg <= 2 * labels.length + 1; leg++) {
    const productState = endOf(tour, start);
    const stuck = stuckAt(product, productState);
    if (stuck) return { walk: tour, obstacle: stuck };
    const needs = needsOf(product.automaton, product.productStates.automatonState[productState], labels);
    if (needs.length === 0) break;
    needs.sort((one, other) => age(one) - age(other));
    const beyond = outOfReach(product, needs, productState);
    if (beyond.length > 0) {
      const { walk, obstacle } = unmet(scene, beyond, productState);
      return { walk: tour.concat(walk), obstacle };
    }
    const [need] = needs;
    lastServed.set(need.join(), leg);
    const served = serves(product, need);
    const ends = (to: number): boolean => served(product.productStates.modelState[to]) && !isDead(product, to);
    tour = tour.concat(shortWalk(product.mdp, productState, { ends }) as WalkStep[]);
  }
  return forcedEnd(product, start);
}
