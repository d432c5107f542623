// Lays the floors of a building side by side, since their poses lie on top of one another.
import type { Model } from '../../../model/model.js';
import { boundsOfPoses } from '../../../site/shapes.js';
import { shared } from '../../../util/arrays.js';
import type { Heading } from '../data.js';

/** The gap between two floors, as a share of the building's longer side. */
const GAP = 0.3;

/** The model's poses with each floor in a place of its own, and a heading above each. */
export function withFloorsApart({ poses, floors }: Model): Pick<Model, 'poses'> & { headings?: Heading[] } {
  if (!poses || !floors) return { poses };
  const [left, bottom, right, top] = boundsOfPoses(poses);
  const gap = GAP * Math.max(right - left, top - bottom, 1);
  const [width, height] = [right - left + gap, top - bottom + gap];
  // About twice as wide as high, like the picture.
  const columns = Math.min(floors.names.length, Math.ceil(Math.sqrt((2 * floors.names.length * height) / width)));
  const shiftOf = (floor: number): number[] => [(floor % columns) * width, -Math.floor(floor / columns) * height];
  const apart = shared<Float64Array>(Float64Array, poses.length);
  apart.set(poses);
  floors.ofPlace.forEach((floor, place) => shiftOf(floor).forEach((shift, axis) => (apart[3 * place + axis] += shift)));
  const headings = floors.names.map((text, floor): Heading => {
    const [x, y] = shiftOf(floor);
    return { text, at: [x + (left + right) / 2, y + top] };
  });
  return { poses: apart, headings };
}
