// The `level` of a point, a shape or a zone, on a graph with several floors.
import type { Floors } from '../../model/model.js';
import { listOf, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Value } from '../yaml/value.js';

/** The floors that a `level` names: one, or a list. Undefined if there is nothing to choose. */
export function readLevels(level: Value | undefined, floors: Floors | undefined): number[] | undefined {
  if (!floors) level?.warn('it has no effect, since the model has only one floor. Remove it.');
  if (!level || !floors) return undefined;
  const items = level.oneOrMore();
  if (items.length === 0) level.error(`it names no floor. Use one of ${listOf(floors.names)}.`);
  return items.flatMap((item) => {
    const name = item.name();
    if (name === undefined) return [];
    if (floors.names.includes(name)) return floors.names.indexOf(name);
    return item.error(`there is no level ${quote(name)}. ${suggestion(name, floors.names)}`) ?? [];
  });
}

/** Says that a point or a shape lacks its `level`. That is an error if the places that it may mean are on several. */
export function askForLevel(value: Value, places: readonly number[], { names, ofPlace }: Floors): void {
  const meant = [...new Set(places.map((place) => names[ofPlace[place]]))];
  if (meant.length === 0) return;
  const cure = `Say which, as in { point: [x, y], level: ${meant[0]} } or { box: [...], level: ${meant[0]} }.`;
  if (meant.length > 1) value.error(`it could be on any of the floors ${listOf(meant)}. ${cure}`);
  else value.warn(`the graph has several floors, and Rondo takes this to be on ${quote(meant[0])}. ${cure}`);
}
