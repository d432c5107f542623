import { actionName, intendedState, poseOf, type Model } from '../../../model/model.js';
import { nameParts, stateName, valuesOfState } from '../../../model/names.js';
import { polylineOf } from '../../../model/polyline.js';
import { placeOf as modelPlaceOf, plainKeyOf } from '../../../model/states.js';
import { figure, percent } from '../../../util/words.js';
import { backdropOf, pagePoints } from './backdrop.js';
import type { PagePoint, ShownAction } from '../data.js';
import { springLayout } from '../graphviz.js';
import { Catalogue } from '../pack.js';
import { chosenStates, inPlaceOrder, isCrowded, labelSets, successors, type Scene } from './scene.js';
import { withFloorsApart } from './storeys.js';
import { completedPoses } from './unposed.js';

const MAX_POSED_STATES = 60_000;
/** More than this is a hairball, and slow to lay out. */
const MAX_LAID_OUT_STATES = 500;
const MAX_LAID_OUT_EDGES = 4000;
const TOLD_OUTCOMES = 3;
/** Enough to point an arrow along a route. */
const PATH_CORNERS = 3;
const UNPOSED = 'States without a pose are drawn near their neighbours.';

/** A choice as the page shows it. */
function actionOf(model: Model, state: number, choice: number, pointOf: Scene['pointOf']): ShownAction {
  const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const count = outcomeStart[choice + 1] - outcomeStart[choice];
  const told = Array.from({ length: count }, (_, offset) => outcomeStart[choice] + offset)
    .sort((a, b) => outcomeProbability[b] - outcomeProbability[a])
    .slice(0, TOLD_OUTCOMES);
  const texts = told.map((outcome) => {
    const name = stateName(model.states, outcomeState[outcome]);
    return count === 1 ? name : `${name} (${percent(outcomeProbability[outcome])})`;
  });
  const wayTo = (next: number): PagePoint => {
    const [from, to] = [pointOf(state), pointOf(next)];
    return from && to ? [to[0] - from[0], to[1] - from[1]] : [0, 0];
  };
  const intended = intendedState(model, state, choice);
  const others = told.map((outcome) => outcomeState[outcome]).filter((next) => next !== intended);
  return {
    name: actionName(model, choice),
    cost: choiceCost[choice],
    aim: wayTo(intended),
    strays: others.map(wayTo).filter(([x, y]) => x !== 0 || y !== 0),
    path: model.roadmap && pagePoints(polylineOf(model, state, choice).slice(0, PATH_CORNERS)),
    outcomes: [...texts, ...(count > TOLD_OUTCOMES ? ['…'] : [])].join(', '),
  };
}

/**
 * A model as nodes and edges, at its poses or else laid out by Graphviz. If not all states fit, those in `wanted`
 * come first. With `thinning` above 1, fewer fit.
 */
export async function networkScene(model: Model, wanted: Iterable<number>, thinning: number): Promise<Scene> {
  const { mdp, states, roadmap } = model;
  const { poses: apart, headings } = withFloorsApart(model);
  const { poses, madeUp = 0 } = (roadmap ? { poses: apart } : completedPoses({ ...model, poses: apart })) ?? {};
  const inMetres = poses !== undefined;
  const limit = Math.ceil((inMetres ? MAX_POSED_STATES : MAX_LAID_OUT_STATES) / thinning);
  const chosen = chosenStates(model, wanted, limit);
  const places = new Catalogue<string | number, PagePoint>();
  const placeOf = new Int32Array(mdp.stateCount).fill(-1);
  for (const state of chosen) {
    const { x = 0, y = 0 } = (inMetres && poseOf({ states, poses }, state)) || {};
    placeOf[state] = places.indexOf(inMetres ? `${x} ${y}` : plainKeyOf(states, state), () => [x, y]);
  }
  const placeCount = places.values.length;

  const edges = new Catalogue<number, readonly [number, number]>();
  for (const state of chosen) {
    for (const next of successors(model, state)) {
      const [low, high] = [Math.min(placeOf[state], placeOf[next]), Math.max(placeOf[state], placeOf[next])];
      if (low >= 0 && low !== high) edges.indexOf(low * placeCount + high, () => [low, high]);
    }
  }
  const points = inMetres ? places.values : await springLayout(placeCount, edges.values.slice(0, MAX_LAID_OUT_EDGES));
  const pointOf = (state: number): PagePoint | null => points[placeOf[state]] ?? null;

  const { labelsIn, setOf } = labelSets(model);
  const shown = inPlaceOrder(placeOf, placeCount, (state) => placeOf[state] >= 0 && !isCrowded(model, state));
  const isNameless = (state: number): boolean => setOf[state] === 0 && state !== model.initial;
  const profiles = Array.from(shown, (state) => ({
    name: stateName(model.states, state),
    placeName: inMetres && states.variables.length > 0 ? nameParts(states, state)[states.placeRank] : undefined,
    values: valuesOfState(states, state),
    isPassage: roadmap && (modelPlaceOf(states, state) >= roadmap.firstPassage || isNameless(state)),
    labels: labelsIn(setOf[state]),
    actions: Array.from({ length: mdp.choiceStart[state + 1] - mdp.choiceStart[state] }, (_, offset) =>
      actionOf(model, state, mdp.choiceStart[state] + offset, pointOf),
    ),
  }));
  const share = `${figure(shown.length)} of ${figure(mdp.stateCount)}`;
  const part = `The picture shows ${share} states: those on and near the run.`;
  return {
    ground: {
      type: 'network',
      inMetres,
      points,
      edges: edges.values,
      headings: inMetres ? headings : undefined,
      backdrop: roadmap && backdropOf(model, roadmap.floor),
    },
    placeCount,
    placeOf,
    shown,
    profiles,
    profileOf: shown.map((_, index) => index),
    pointOf,
    caveat: [chosen.size < mdp.stateCount && part, madeUp > 0 && UNPOSED].filter(Boolean).join(' '),
  };
}
