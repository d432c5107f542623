// Refuses labels that cover too much from a sample of the places, since listing them all would take long.
import { checkLabelSize, MOST_LABELLED } from '../../model/limits.js';
import type { Shape } from '../../site/shapes.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';
import { readShape } from './shapes.js';

const SAMPLES = 2_000_000;
/** The estimate is a few percent off. Nearer to the limit than this, the exact count decides. */
const MARGIN = 1.2;
/** Multiples of the golden ratio spread evenly, whatever the width of a map. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Those shapes of a label that are quick to read, and hold on every floor. */
function plainShapesOf(label: Value): Shape[] {
  return label.oneOrMore().flatMap((item) =>
    ['circle', 'box', 'polygon'].flatMap((kind) => {
      const value = item.peek('level') ? undefined : item.peek(kind);
      return (value && readShape(kind, value, {})) ?? [];
    }),
  );
}

/** Throws a LimitError if the shapes of the labels are sure to pass the limit. `source` names them. */
export function checkForeseenLabels(labels: ReadonlyMap<string, Value>, world: World, source: string): void {
  const { poses } = world;
  if (!poses || world.roadmap || labels.size * (poses.length / 3) <= MOST_LABELLED) return;
  const places = poses.length / 3;
  const samplesEach = Math.ceil(SAMPLES / labels.size);
  let [sample, hits] = [0, 0];
  for (const label of labels.values()) {
    const shapes = plainShapesOf(label);
    for (let left = shapes.length > 0 ? samplesEach : 0; left > 0; left--) {
      const slot = 3 * Math.floor(((++sample * GOLDEN) % 1) * places);
      if (shapes.some((shape) => shape.contains(poses[slot], poses[slot + 1]))) hits++;
    }
  }
  checkLabelSize((hits * places) / samplesEach / MARGIN, labels.size, source);
}
