// The report's picture without its policy and its run, which leaves it quick to make and small to send.
import type { Model } from '../../model/model.js';
import { isStranded } from '../../model/site-state.js';
import { placeOf } from '../../model/states.js';
import type { PageData } from '../../report/page/data.js';
import { labelLooks } from '../../report/page/labels.js';
import { pack, packJson } from '../../report/page/pack.js';
import { stretchesOf } from '../../report/page/payload.js';
import { floorScene } from '../../report/page/scenes/floor.js';
import { networkScene } from '../../report/page/scenes/network.js';
import type { Scene } from '../../report/page/scenes/scene.js';
import { placesOf } from '../../report/page/scenes/valued.js';
import { storyOf } from '../../report/page/story.js';
import type { Subject } from '../../report/subject.js';
import type { Picture } from '../protocol.js';

const MOST_PLACES = 1_000_000;

function sceneOf(model: Model): Scene | Promise<Scene> {
  const { grid, states, initial } = model;
  if (!grid || !states.places.cells) return networkScene(model, [initial], 1);
  return floorScene(model, grid, states.places.cells, Math.ceil(Math.sqrt((grid.columns * grid.rows) / MOST_PLACES)));
}

/** Draws a model, with the routes of its plan if there is one. With variables, the scene's states are their places. */
export async function drawModel(model: Model, planned?: Subject): Promise<{ picture: Picture; scene: Scene }> {
  const scene = await sceneOf(model.origin ? placesOf(model) : model);
  const { ground, profiles, shown, placeOf: shownAt } = scene;
  const pointOf: Scene['pointOf'] = model.origin
    ? (state) => (isStranded(model, state) ? null : scene.pointOf(placeOf(model.states, state)))
    : scene.pointOf;
  const nothing = pack(new Uint8Array(scene.placeCount));
  const data: PageData = {
    ground,
    labels: labelLooks(planned ?? { model, task: { propositions: [] } }, scene),
    profiles,
    placeSteps: pack(shown.map((state, index) => shownAt[state] - (index > 0 ? shownAt[shown[index - 1]] : 0))),
    profileOf: pack(scene.profileOf),
    routes: planned ? stretchesOf(model, storyOf(planned), { ...scene, pointOf }, () => -1) : [],
    ...{ layers: [], consequences: [], run: [], shares: { time: nothing, cost: nothing } },
  };
  return { picture: { data: packJson(data), labels: [...model.labels.keys()] }, scene };
}
