import { poseOf } from '../../model/model.js';
import { placesIn } from '../../site/closures/barriers.js';
import type { Box } from '../../util/geometry.js';
import { atlasOf } from '../site/spot.js';
import type { Snapshot } from './snapshot.js';

/** The labels and boxes that the robot must not enter now. It must be able to leave a closure that it is in. */
export function keepOutOf({ inUse, assignment, closures, location = '' }: Snapshot): {
  labels: string[];
  boxes: Box[];
} {
  const [labels, boxes]: [string[], Box[]] = [[...(inUse?.forbidden() ?? [])], []];
  if (!assignment) return { labels, boxes };
  const { places, finder } = atlasOf(assignment.model);
  const here = finder.place(location);
  for (const closure of closures) {
    if ('box' in closure && !placesIn(places, closure.box).includes(here)) boxes.push(closure.box);
    if (!('place' in closure) || finder.places(closure.place).includes(here)) continue;
    const cell = places.grid && finder.place(closure.place) >= 0 && poseOf(places, finder.place(closure.place));
    if (cell) boxes.push([cell.x, cell.y, cell.x, cell.y]);
    else labels.push(closure.place);
  }
  return { labels, boxes };
}
