// A model with variables: its places are drawn once, and the reader picks the values that the policy is shown for.
import { actionName, intendedState, type Model } from '../../../model/model.js';
import { jobStateName } from '../../../model/names.js';
import { isStranded, variableKinds } from '../../../model/site-state.js';
import { jobOf, keyOf, placeOf as modelPlaceOf, valueOf } from '../../../model/states.js';
import { figure } from '../../../util/words.js';
import type { PagePoint, Profile, ShownAction, ShownVariable } from '../data.js';
import { Catalogue, pack } from '../pack.js';
import { chosenStates, inPlaceOrder, isCrowded, labelOrder, type Scene } from './scene.js';

/** The states that are shown, times the layers. */
const MOST_DECISIONS = 1_000_000;
/** Weighing the alternatives takes a pass over the outcomes of each state that is shown, in each stage that has it. */
const MOST_OUTCOMES = 30_000_000;
/** A gauge that is thinned keeps at least this many steps. */
const FEWEST_STEPS = 5;
/** Where the robot is never at a place with just the level that was picked, one within this share will do. */
const NEAR_LEVEL = 0.05;

/** The model of the places alone. Its labels keep the numbers that they have in the whole model. */
export function placesOf(model: Model): Model {
  const { base } = model.origin!;
  const labels = labelOrder(model).map((name) => [name, base.labels.get(name) ?? new Uint32Array()] as const);
  return { ...base, labels: new Map(labels) };
}

export function valuationAt({ states }: Model, state: number): number {
  return keyOf(states, state) % states.placeStride;
}

/** The battery and the clocks are gauges: a near value tells nearly as much as the exact one. */
function variablesOf({ states, origin }: Model, every: number): ShownVariable[] {
  const { dynamics } = origin!;
  return variableKinds(dynamics).map((kind, slot) => {
    const { name, stride, numbers = [] } = states.variables[slot];
    const isBoolean = dynamics.variables[slot]?.isBoolean ?? false;
    const textOf = (number: number): string =>
      kind === 'battery' ? `${figure(100 * number, 4)}%` : isBoolean ? String(number === 1) : figure(number);
    const isGauge = kind === 'battery' || kind === 'clock';
    const leeway = isGauge ? Math.max(every, Math.ceil(NEAR_LEVEL * numbers.length)) : 0;
    return { name, stride, isBoolean, texts: numbers.map(textOf), leeway };
  });
}

/** At most about `limit` states: those at every so many steps of each gauge, or else those near the `wanted` ones. */
function thinned(model: Model, wanted: readonly number[], limit: number): { isKept: Uint8Array; every: number } {
  const { states, mdp } = model;
  const gauges = states.variables.slice(model.origin!.dynamics.variables.length);
  const widest = Math.max(1, ...gauges.map(({ values }) => values.length / FEWEST_STEPS));
  const isKept = new Uint8Array(mdp.stateCount);
  for (let every = 1; every <= widest; every = Math.ceil(1.5 * every)) {
    let count = 0;
    for (let state = 0; state < isKept.length; state++) {
      const isOnGrid = gauges.every((gauge) => (gauge.values.length - 1 - valueOf(states, state, gauge)) % every === 0);
      count += isKept[state] = +isOnGrid;
    }
    if (count > limit) continue;
    for (const state of wanted) isKept[state] = 1;
    return { isKept, every };
  }
  isKept.fill(0);
  for (const state of chosenStates(model, wanted, limit)) isKept[state] = 1;
  return { isKept, every: 0 };
}

/** States of one place share a profile if they have the same job, actions and costs. */
function profileKey(model: Model, state: number): string {
  const { choiceStart, choiceCost } = model.mdp;
  let key = jobOf(model.states, state) ?? '';
  for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
    key += `\t${model.choiceAction[choice]} ${Math.fround(choiceCost[choice])}`;
  }
  return key;
}

function profileOfState(model: Model, state: number, bare: Profile, { ground, pointOf }: Scene): Profile {
  const { states, mdp, roadmap } = model;
  const here = pointOf(modelPlaceOf(states, state))!;
  const actions = Array.from({ length: mdp.choiceStart[state + 1] - mdp.choiceStart[state] }, (_, offset) => {
    const choice = mdp.choiceStart[state] + offset;
    const [name, cost] = [actionName(model, choice), mdp.choiceCost[choice]];
    const target = modelPlaceOf(states, intendedState(model, state, choice));
    const there = (ground.type === 'network' && pointOf(target)) || here;
    const aim: PagePoint = [there[0] - here[0], there[1] - here[1]];
    const own: ShownAction = { name, cost, aim, path: roadmap && [here] };
    const move = model.choiceKind?.[choice] ? undefined : bare.actions.find((action) => action.name === name);
    return move ? { ...move, cost } : own;
  });
  const job = jobOf(states, state);
  return { ...bare, name: job === undefined ? bare.name : jobStateName(bare.name, job), actions };
}

/** How many states a page of so many layers has room for, and time. */
export function fittingStates({ mdp }: Model, productStateCount: number, layerCount: number): number {
  const outcomesPerState = (mdp.outcomeState.length / mdp.stateCount) * Math.max(1, productStateCount / mdp.stateCount);
  return Math.min(MOST_DECISIONS / Math.max(1, layerCount), MOST_OUTCOMES / outcomesPerState);
}

/** `floor` is the scene of `placesOf(model)`. It gets about `limit` states at most. */
export function valuedScene(model: Model, floor: Scene, wanted: readonly number[], limit: number): Scene {
  const { states, mdp } = model;
  const { isKept, every } = thinned(model, wanted, Math.ceil(limit));
  const bareOf = new Map(Array.from(floor.shown, (place, index) => [place, floor.profileOf[index]]));
  const placeOf = new Int32Array(mdp.stateCount).map((_, state) =>
    isStranded(model, state) ? -1 : floor.placeOf[modelPlaceOf(states, state)],
  );
  const isShown = (state: number): boolean =>
    isKept[state] === 1 && bareOf.has(modelPlaceOf(states, state)) && !isCrowded(model, state);
  const shown = inPlaceOrder(placeOf, floor.placeCount, isShown);

  const profiles = [...floor.profiles];
  const known = new Map<string, number>();
  const profileOf = shown.map((state) => {
    const bare = bareOf.get(modelPlaceOf(states, state))!;
    const key = `${bare} ${profileKey(model, state)}`;
    if (!known.has(key)) known.set(key, profiles.push(profileOfState(model, state, profiles[bare], floor)) - 1);
    return known.get(key)!;
  });
  const valuations = new Catalogue<number, number>();
  const valuationOf = shown.map((state) =>
    valuations.indexOf(valuationAt(model, state), () => valuationAt(model, state)),
  );
  const placeProfiles = new Uint32Array(floor.placeCount);
  for (const [place, profile] of [...bareOf].reverse()) placeProfiles[floor.placeOf[place]] = profile + 1;

  const omission =
    every === 0
      ? `It has the policy of ${figure(shown.length)} of ${figure(mdp.stateCount)} states: those on and near the run.`
      : `To keep this page small, it has the policy for one level in ${every} of the battery and the clocks.`;
  return {
    ...floor,
    placeOf,
    shown,
    profiles,
    profileOf,
    values: {
      variables: variablesOf(model, every),
      valuations: valuations.values,
      valuationOf: pack(valuationOf),
      placeProfiles: pack(placeProfiles),
    },
    pointOf: (state) => (isStranded(model, state) ? null : floor.pointOf(modelPlaceOf(states, state))),
    caveat: [floor.caveat, every !== 1 && omission].filter(Boolean).join(' '),
  };
}
