import { actionName, durationOf, type Model } from '../../model/model.js';
import { nameWithoutValues, valuesOfState } from '../../model/names.js';
import { isStranded } from '../../model/site-state.js';
import { placeOf as modelPlaceOf } from '../../model/states.js';
import { polylineBetween } from '../../model/polyline.js';
import type { Subject } from '../subject.js';
import { pagePoints } from './scenes/backdrop.js';
import { BROKEN, SHARE_PARTS, type Moment, type Packed, type PageData, type PagePoint, type Stretch } from './data.js';
import { floorScene } from './scenes/floor.js';
import { labelLooks } from './labels.js';
import { layersOf, modeKey, modesOf } from './layers.js';
import { networkScene } from './scenes/network.js';
import { pack, packJson } from './pack.js';
import { crowdCaveat, type Scene } from './scenes/scene.js';
import { fittingStates, placesOf, valuationAt, valuedScene } from './scenes/valued.js';
import type { Mode, Story } from './story.js';
import type { Usage } from './usage.js';

/** With the script, the style and the text, a page stays under 10 MB. */
const MAX_PAYLOAD_BYTES = 9_000_000;
/** What the script has to unpack and index when the page opens. */
const MAX_PLACES = 4_200_000;
const MAX_DECISIONS = 6_000_000;
const MAX_ROUTE_POINTS = 20_000;

/** The corners of a roadmap's route from one state to the next, without its ends. */
function cornersBetween(model: Model, from: number | undefined, to: number): PagePoint[] | undefined {
  return model.roadmap && from !== undefined ? pagePoints(polylineBetween(model, from, to).slice(1, -1)) : undefined;
}

function momentsOf(subject: Subject, { run }: Story, scene: Scene, layerOf: (mode: Mode) => number): Moment[] {
  const { model, plan } = subject;
  let cycles = 0;
  let cost = 0;
  let time = 0;
  return run.map((visit, index) => {
    const { state, choice, endsCycle } = visit;
    const stage = plan.automaton.dead[visit.stage] ? BROKEN : visit.stage;
    if (endsCycle) cycles++;
    if (index > 0) cost += model.mdp.choiceCost[run[index - 1].choice];
    if (index > 0) time += durationOf(model, run[index - 1].choice);
    const action = choice < 0 ? null : actionName(model, choice);
    const values = valuesOfState(model.states, state);
    const kind = model.grid && !isStranded(model, state) ? 'cell ' : '';
    const name = `${kind}${nameWithoutValues(model.states, state)}${values === undefined ? '' : ` (${values})`}`;
    const totals = { cycles: plan.durations ? undefined : cycles, cost, time };
    const valuation = model.origin && valuationAt(model, state);
    const via = cornersBetween(model, run[index - 1]?.state, state);
    return {
      at: scene.pointOf(state),
      via,
      state: name,
      action,
      stage,
      layer: layerOf(visit),
      ...totals,
      valuation,
    };
  });
}

/** Cuts routes where their layer changes or they leave the picture. */
export function stretchesOf(model: Model, { routes }: Story, scene: Scene, layerOf: (mode: Mode) => number): Stretch[] {
  const stretches: (Stretch & { points: PagePoint[] })[] = [];
  for (const { role, visits } of routes) {
    const every = model.roadmap ? 1 : Math.ceil(visits.length / MAX_ROUTE_POINTS);
    let open: (typeof stretches)[number] | undefined;
    visits.forEach((visit, index) => {
      const point = scene.pointOf(visit.state);
      const layer = layerOf(visit);
      const goesOn = point !== null && open?.layer === layer;
      if (point) open?.points.push(...(cornersBetween(model, visits[index - 1]?.state, visit.state) ?? []));
      if (point && (!goesOn || index % every === 0 || index === visits.length - 1)) open?.points.push(point);
      if (goesOn) return;
      open = point ? { role, layer, points: [point] } : undefined;
      if (open) stretches.push(open);
    });
  }
  return stretches.filter(({ points }) => points.length > 1);
}

function placeShares({ placeOf, placeCount }: Scene, byState: Float64Array): Packed {
  const parts = new Uint32Array(placeCount);
  byState.forEach((share, state) => {
    if (share > 0 && placeOf[state] >= 0) parts[placeOf[state]] += Math.round(share * SHARE_PARTS);
  });
  return pack(parts);
}

function pageData(subject: Subject, story: Story, usage: Usage, modes: readonly Mode[], scene: Scene): PageData {
  const { ground, profiles, shown, placeOf, values } = scene;
  const layerIndex = new Map(modes.map((mode, index) => [modeKey(mode), index]));
  const layerOf = (mode: Mode): number => layerIndex.get(modeKey(mode)) ?? -1;
  return {
    ground,
    labels: labelLooks(subject, scene),
    profiles,
    placeSteps: pack(shown.map((state, index) => placeOf[state] - (index > 0 ? placeOf[shown[index - 1]] : 0))),
    profileOf: pack(scene.profileOf),
    values,
    ...layersOf(subject, modes, shown),
    shares: { time: placeShares(scene, usage.byState.time), cost: placeShares(scene, usage.byState.cost) },
    routes: stretchesOf(subject.model, story, scene, layerOf),
    run: momentsOf(subject, story, scene, layerOf),
  };
}

/** The page's data in base64, in as much detail as fits, and what had to be left out. */
export async function payloadOf(
  subject: Subject,
  story: Story,
  usage: Usage,
): Promise<{ base64: string; caveat: string }> {
  const { model, plan } = subject;
  const { grid, origin } = model;
  const drawn = origin ? placesOf(model) : model;
  const { cells } = drawn.states.places;
  const modes = modesOf(plan, story);
  const visits = [story.run, ...story.routes.map(({ visits }) => visits)].flat();
  const wanted = [model.initial, ...visits.map(({ state }) => state)];
  const wantedDrawn = origin
    ? wanted.filter((state) => !isStranded(model, state)).map((state) => modelPlaceOf(model.states, state))
    : wanted;
  const fitting = fittingStates(model, plan.productStates.modelState.length, modes.length);
  const excess =
    grid && Math.max((grid.columns * grid.rows) / MAX_PLACES, (drawn.mdp.stateCount * modes.length) / MAX_DECISIONS);
  for (let stride = Math.ceil(Math.sqrt(excess ?? 1)); ; stride = Math.ceil(1.3 * stride)) {
    const floor =
      grid && cells ? floorScene(drawn, grid, cells, stride) : await networkScene(drawn, wantedDrawn, stride ** 2);
    const scene = origin ? valuedScene(model, floor, wanted, fitting / stride ** 2) : floor;
    if (scene.shown.length * modes.length > 2 * MAX_DECISIONS) continue;
    const base64 = packJson(pageData(subject, story, usage, modes, scene));
    if (base64.length > MAX_PAYLOAD_BYTES && scene.placeCount !== 1) continue;
    return { base64, caveat: [scene.caveat, crowdCaveat(model)].filter(Boolean).join(' ') };
  }
}
