// The cheapest way to a place that leaves the task as sure to be met as it was.
import { predecessorsOf } from '../graph/predecessors.js';
import { dropClosed, type Mdp } from '../model/mdp.js';
import type { Model } from '../model/model.js';
import { isRecharge, isStranded } from '../model/site-state.js';
import { placeOf } from '../model/states.js';
import { solve } from '../solver/solve.js';
import { isLikelyEnough } from '../task/probability.js';
import { positions, shared } from '../util/arrays.js';
import type { Plan } from './plan.js';
import { certainStates } from './planner.js';
import { acceptingEndComponents } from './product/decomposition.js';
import { buildProduct, type Product } from './product/product.js';

export interface ErrandRequest {
  /** The model that the plan numbers, with what is closed. */
  readonly model: Model;
  readonly plan: Pick<Plan, 'automaton' | 'letterOf' | 'productStates' | 'probabilityAt'>;
  /** Any of these will do. */
  readonly places: readonly number[];
  /** The least probability of meeting the task that is safe. */
  readonly least: number;
  /** Whether closures defeat the task for now. A state is then safe if the task can be met once they are gone. */
  readonly isBlocked: boolean;
  /** The product state that an obstacle is sought for. */
  readonly start: number;
}

export interface ErrandWay {
  /** Per product state: the choice, counted from the model state's first. It is -1 at the goal, and without a way. */
  readonly offset: Int32Array;
  /** The expected cost from the start. */
  readonly cost: number;
  /** What stands between the start and the goal, if there is no way. */
  readonly obstacle?: 'task' | 'closures' | 'model';
}

/** Adds to `reached` every state with an allowed choice that may lead to it. */
function spreadBackwards(mdp: Mdp, allowed: Uint8Array, reached: Uint8Array): Uint8Array {
  const { start, choice, owner } = predecessorsOf(mdp);
  const stack = Array.from(positions(reached));
  for (let state = stack.pop(); state !== undefined; state = stack.pop()) {
    for (let i = start[state]; i < start[state + 1]; i++) {
      const source = owner[choice[i]];
      if (allowed[choice[i]] === 0 || reached[source] === 1) continue;
      reached[source] = 1;
      stack.push(source);
    }
  }
  return reached;
}

/** Narrows `allowed` to the choices that stay among the safe states from which a goal can surely be reached. */
function keepSureChoices(mdp: Mdp, allowed: Uint8Array, safe: Uint8Array, goals: Uint8Array): void {
  const { start, choice, owner } = predecessorsOf(mdp);
  const left = new Uint32Array(mdp.stateCount);
  for (let c = 0; c < allowed.length; c++) {
    if (goals[owner[c]] === 1) allowed[c] = 0;
    left[owner[c]] += allowed[c];
  }
  const isDropped = new Uint8Array(mdp.stateCount);
  for (let good = safe; ; good = spreadBackwards(mdp, allowed, goals.slice())) {
    const stack = Array.from(positions(good.map((flag, state) => 1 - (flag | isDropped[state]))));
    if (stack.length === 0 && good !== safe) return;
    for (const state of stack) isDropped[state] = 1;
    for (let state = stack.pop(); state !== undefined; state = stack.pop()) {
      allowed.fill(0, mdp.choiceStart[state], mdp.choiceStart[state + 1]);
      for (let i = start[state]; i < start[state + 1]; i++) {
        const source = owner[choice[i]];
        if (allowed[choice[i]] === 0) continue;
        allowed[choice[i]] = 0;
        if (--left[source] > 0 || isDropped[source] === 1) continue;
        isDropped[source] = 1;
        stack.push(source);
      }
    }
  }
}

function openChoices(mdp: Mdp): Uint8Array {
  const open = new Uint8Array(mdp.choiceCost.length).fill(1);
  dropClosed(mdp, open);
  return open;
}

/** With a rescue, the task survives a flat battery. An errand must still leave the robot a way to a charger. */
function statesInReachOfCharger(model: Model, { mdp, productStates: { modelState } }: Product): Uint8Array {
  const allowed = openChoices(mdp);
  const atCharger = new Uint8Array(mdp.stateCount);
  for (let state = 0; state < mdp.stateCount; state++) {
    const [first, end] = [mdp.choiceStart[state], mdp.choiceStart[state + 1]];
    if (isStranded(model, modelState[state])) allowed.fill(0, first, end);
    for (let choice = first; choice < end; choice++) {
      const own = model.mdp.choiceStart[modelState[state]] + choice - first;
      if (allowed[choice] === 1 && isRecharge(model, own)) atCharger[state] = 1;
    }
  }
  return spreadBackwards(mdp, allowed, atCharger);
}

function safeStates({ plan, least, isBlocked }: ErrandRequest, product: Product): Uint8Array {
  if (!isBlocked)
    return Uint8Array.from(plan.probabilityAt, (chance) => +(chance > 0 && isLikelyEnough(chance, least)));
  const open = { ...product, mdp: { ...product.mdp, access: undefined } };
  return certainStates({ product: open, decomposition: acceptingEndComponents(open) });
}

function obstacleOf({ model, plan, places, start }: ErrandRequest): ErrandWay['obstacle'] {
  const { base } = model.origin ?? {};
  const wanted = new Set(places);
  const mayReach = (world: Model, allowed: Uint8Array, from: number): boolean => {
    const goals = new Uint8Array(world.mdp.stateCount).map((_, state) => +wanted.has(placeOf(world.states, state)));
    return spreadBackwards(world.mdp, allowed, goals)[from] === 1;
  };
  const isConnected = (world: Model, from: number): boolean =>
    mayReach(world, new Uint8Array(world.mdp.choiceCost.length).fill(1), from);
  const state = plan.productStates.modelState[start];
  if (mayReach(model, openChoices(model.mdp), state)) return 'task';
  if (isConnected(model, state)) return 'closures';
  // The battery may not last that far.
  return base && isConnected(base, placeOf(model.states, state)) ? 'task' : 'model';
}

export function findErrandWay(request: ErrandRequest): ErrandWay {
  const { model, plan, start } = request;
  const { modelState, automatonState } = plan.productStates;
  // From the same first state, the product has the plan's numbering.
  const product = buildProduct(model, plan.automaton, plan.letterOf, modelState[0], automatonState[0]);
  const { mdp } = product;
  const safe = safeStates(request, product);
  const { battery, rescue, jobs } = model.origin?.dynamics ?? {};
  const mustSpare = battery && rescue && jobs?.some(({ recharge }) => recharge !== undefined);
  const spared = mustSpare ? statesInReachOfCharger(model, product) : safe;
  const places = new Set(request.places);
  const goals = safe.map((flag, state) => flag & spared[state] & +places.has(placeOf(model.states, modelState[state])));
  const allowed = openChoices(mdp);
  keepSureChoices(mdp, allowed, safe, goals);

  const offset = shared<Int32Array>(Int32Array, mdp.stateCount).fill(-1);
  const hasWay = allowed.subarray(mdp.choiceStart[start], mdp.choiceStart[start + 1]).includes(1);
  if (!hasWay && goals[start] === 0) return { offset, cost: Infinity, obstacle: obstacleOf(request) };
  if (!allowed.includes(1)) return { offset, cost: 0 };
  const ends = new Uint8Array(mdp.outcomeState.length).map((_, outcome) => goals[mdp.outcomeState[outcome]]);
  const { policy, value } = solve({ objective: 'total', mdp, allowed, ends });
  for (let state = 0; state < offset.length; state++) {
    if (policy[state] >= 0) offset[state] = policy[state] - mdp.choiceStart[state];
  }
  return { offset, cost: hasWay ? value[start] : 0 };
}
