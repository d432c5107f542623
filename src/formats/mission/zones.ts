import type { Floors } from '../../model/model.js';
import { imageShape, pixelUnder, type Shape } from '../../site/shapes.js';
import type { Zone } from '../../site/zones.js';
import { listOf } from '../../util/suggest.js';
import { readFilterMask, type MapOptions } from '../maps/occupancy.js';
import { maskOptions } from '../maps/settings.js';
import { POSITIVE, PROBABILITY, type Range } from '../numbers.js';
import { existingFile } from '../paths.js';
import { readDocument } from '../yaml/parse.js';
import type { Fields, Value } from '../yaml/value.js';
import { readLevels } from './levels.js';
import { AREA_KEYS, readShape } from './shapes.js';
import { readExpression } from './variables/expressions.js';

const EFFECT_KEYS = ['speed', 'price', 'one_way', 'risk', 'if'];
/** The parameters of Nav2's costmap_filter_info_server. */
const FILTER_KEYS = ['type', 'base', 'multiplier'];
export const ZONE_KEYS = [...AREA_KEYS, ...EFFECT_KEYS, 'speed_mask', ...FILTER_KEYS, 'level'];

/** Keys that a user may well try, and what to write instead. */
const REFUSED_KEYS = {
  point: 'a point has no area for a move to lie in. Write circle: [x, y, radius].',
};
const FILTER_TYPE: Range = {
  words: '1 for percent, or 2 for metres a second',
  holds: (type) => type === 1 || type === 2,
};
const PRICE: Range = { words: 'between 0.001 and 1000000', holds: (price) => price >= 1e-3 && price <= 1e6 };
const HEADING: Range = { words: 'in radians, between -6.29 and 6.29', holds: (heading) => Math.abs(heading) <= 6.29 };

/** 1.57 means a right angle, so that a move straight across is not against it. */
function readHeading(value: Value | undefined): number | undefined {
  const heading = value?.number(HEADING);
  if (heading === undefined) return undefined;
  const eighth = (Math.round(heading / (Math.PI / 4)) * Math.PI) / 4;
  return Math.abs(heading - eighth) < 0.006 ? eighth : heading;
}

/**
 * A mask of Nav2's speed filter, after nav2_costmap_2d/plugins/costmap_filters/speed_filter.cpp. A value of 0 is no
 * limit, and so is a limit of 0 or one that is out of range. The defaults are those of Nav2's tutorial.
 */
function readSpeedMask(fields: Fields, speed: number, options: MapOptions): Zone | undefined {
  const value = fields.get('speed_mask')!;
  for (const key of [...AREA_KEYS, ...EFFECT_KEYS]) {
    fields.get(key)?.error('a speed mask is a zone in itself. Put this in another zone.');
  }
  const isPercent = fields.get('type')?.number(FILTER_TYPE) !== 2;
  const [base, multiplier] = [
    { key: 'base', usual: 100 },
    { key: 'multiplier', usual: -1 },
  ].map(({ key, usual }) => {
    return (isPercent ? fields.get(key) : fields.need(key, '<as in your Nav2 parameters>'))?.number() ?? usual;
  });
  const file = existingFile(value);
  if (file === undefined) return undefined;
  const mask = readFilterMask(readDocument(file, value.problems), options);
  const limits = Array.from({ length: 101 }, (_, level) => {
    const limit = level * multiplier + base;
    if (level === 0 || limit <= 0 || (isPercent && limit > 100)) return Infinity;
    return isPercent ? (speed * limit) / 100 : limit;
  });
  if (!mask.pixels.some((level) => limits[level] < Infinity)) {
    value.warn('it limits the speed nowhere. Check that its file has "mode: scale", and the base and multiplier.');
  }
  return { shapes: [imageShape(mask)], price: 1, risk: 0, speedLimitAt: (x, y) => limits[pixelUnder(mask, x, y)] };
}

function readZone(item: Value, speed: number | undefined, options: MapOptions): Zone | undefined {
  const { reported } = item.problems;
  for (const [key, refusal] of Object.entries(REFUSED_KEYS))
    item.peek(key)?.called(`${key} of ${item.subject}`).error(refusal);
  if (item.problems.reported > reported) return undefined;
  const fields = item.fields(ZONE_KEYS);
  if (fields.get('speed_mask')) return readSpeedMask(fields, speed ?? 1, options);
  for (const key of FILTER_KEYS) fields.get(key)?.error('it applies only to a "speed_mask". Remove it.');
  const shapes = AREA_KEYS.flatMap((kind): Shape | [] => {
    const value = fields.get(kind);
    return (value && readShape(kind, value, options)) ?? [];
  });
  const limit = fields.get('speed')?.number(POSITIVE) ?? Infinity;
  const price = fields.get('price')?.number(PRICE) ?? 1;
  const oneWay = readHeading(fields.get('one_way'));
  const risk = fields.get('risk')?.number(PROBABILITY) ?? 0;
  const condition = readExpression(fields.get('if'));
  if (item.problems.reported > reported) return undefined;
  if (shapes.length === 0) return item.error('it has no area. Add a "box", "circle", "polygon" or "mask".');
  if (!EFFECT_KEYS.some((key) => fields.get(key)))
    return item.error('it does nothing. Add a "speed", "price", "one_way", "risk" or "if".');
  if (speed !== undefined && limit >= speed)
    fields.get('speed')?.warn(`it has no effect, since the robot's own speed is ${speed}.`);
  return { shapes, price, oneWay, risk, condition, speedLimitAt: () => limit };
}

/** Reads the `zones` of a model. `speed` is the robot's own, if moves cost their time. `extent` bounds the model. */
export function readZones(
  settings: Fields,
  speed: number | undefined,
  extent: readonly number[],
  floors?: Floors,
): Zone[] {
  const items = (settings.get('zones')?.items() ?? []).map((item, index) => item.called(`zone ${index + 1}`));
  const slow = items.find((item) => item.peek('speed') ?? item.peek('speed_mask'));
  if (speed === undefined)
    slow?.warn('a speed limit has no effect while moves do not cost their time. Give the model a "speed".');
  const isBeside = ({ bounds }: Shape): boolean =>
    [0, 1].some((axis) => bounds[axis] > extent[axis + 2] || bounds[axis + 2] < extent[axis]);
  return items.flatMap((item) => {
    const zone = readZone(item, speed, maskOptions(settings));
    if (zone?.shapes.every(isBeside) && !item.peek('speed_mask'))
      item.warn('it lies outside the model, so it has no effect. Check its coordinates.');
    const level = item.peek('level');
    if (zone && floors && !level)
      item.error(`the graph has several floors. Add a "level": ${listOf(floors.names)}, or a list of them.`);
    return zone ? { ...zone, floors: readLevels(level, floors) } : [];
  });
}
