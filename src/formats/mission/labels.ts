import { ascending } from '../../model/builder.js';
import { checkLabelSize } from '../../model/limits.js';
import { statesAt } from '../../model/states.js';
import { GrowingArray } from '../../util/arrays.js';
import { placesUnderMask } from '../maps/mask.js';
import type { MapOptions } from '../maps/occupancy.js';
import type { World } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import { checkForeseenLabels } from './label-forecast.js';
import { askForLevel, readLevels } from './levels.js';
import { placesInside, readMask, readShape, REGION_KEYS } from './shapes.js';
import type { StateLookup } from './state-lookup.js';

function placesOfArea(kind: string, value: Value, world: World, lookup: StateLookup, options: MapOptions): number[] {
  const poses = lookup.posesFor(value);
  if (!poses) return [];
  if (kind === 'mask') {
    const mask = readMask(value, options);
    return mask ? placesUnderMask(mask, world, poses) : [];
  }
  const shape = readShape(kind, value, options);
  return shape ? placesInside(shape, world, poses) : [];
}

function placesOfRegions(regions: Fields, world: World, lookup: StateLookup, options: MapOptions): number[] {
  const [level, { floors }] = [regions.get('level'), world];
  const kinds = regions.keys.filter((kind) => kind !== 'level');
  if (kinds.length === 0) level?.error("it needs a point or a shape beside it. A floor's name is a label already.");
  const parts = kinds.map((kind) => {
    const value = regions.need(kind)!;
    if (kind === 'point') return lookup.placesAt(value, level);
    const places = placesOfArea(kind, value, world, lookup, options);
    const chosen = readLevels(level, floors);
    if (floors && !chosen) askForLevel(value, places, floors);
    return floors && chosen ? places.filter((place) => chosen.includes(floors.ofPlace[place])) : places;
  });
  // On long lists, flatMap takes several times as long as finding the places.
  return parts.reduce((all, part) => all.concat(part), []);
}

/** One item of a label: a state's name, or regions. */
function statesOf(
  item: Value,
  world: World,
  lookup: StateLookup,
  options: MapOptions,
): readonly (number | undefined)[] {
  if (item.isList) return [item.error('expected a state or a shape. Write a position as { point: [x, y] }.')];
  if (!item.isMap) return [lookup.named(item)];
  // A roadmap was built round the shapes, and has their labels already.
  if (world.roadmap) return [];
  return statesAt(world.states, placesOfRegions(item.fields(REGION_KEYS), world, lookup, options));
}

/** The world's labels, with the states that the mission's `labels` add to them. `source` names those in a refusal. */
export function readLabels(
  entries: Map<string, Value>,
  world: World,
  lookup: StateLookup,
  options: MapOptions,
  source: string,
): Map<string, Uint32Array> {
  checkForeseenLabels(entries, world, source);
  const labels = new Map(world.labels);
  const states = new GrowingArray<Uint32Array>(Uint32Array);
  let covered = 0;
  for (const [label, value] of entries) {
    states.clear();
    world.labels.get(label)?.forEach((state) => states.push(state));
    for (const item of value.oneOrMore()) {
      for (const state of statesOf(item, world, lookup, options)) if (state !== undefined) states.push(state);
    }
    const holders = ascending(states.finish());
    checkLabelSize((covered += holders.length), entries.size, source);
    labels.set(label, holders);
  }
  return labels;
}
