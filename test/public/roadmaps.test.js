import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { planMission } from '../../dist/index.js';
import { seededRandom } from '../../dist/util/random.js';
import { readOccupancyMap } from '../../dist/formats/maps/occupancy.js';
import { readDocument } from '../../dist/formats/yaml/parse.js';
import { Problems } from '../../dist/util/problems.js';
import { distanceToShape, isClear, pixelCentre, shortestPath } from '../support/pixel-paths.js';

const MAPS = join(process.env.RONDO_PUBLIC_DATA, 'maps');
const files = readdirSync(MAPS, { recursive: true }).filter(
  (file) => file.endsWith('.yaml') && !/_(speed|keepout)/.test(file),
);
const TRIALS = Number(process.env.RONDO_ROADMAP_TRIALS ?? 2);
const RADIUS = 0.25;

/** Two sites at most 30 m apart, and between them three regions to avoid and one that may be crossed. */
function randomTrial(map, random) {
  const pixelWhere = (isGood) => {
    for (;;) {
      const pixel = Math.floor(random() * map.pixels.length);
      const point = pixelCentre(map, pixel);
      if (map.pixels[pixel] === 0 && isGood(...point) && isClear(map, ...point, RADIUS + 0.1)) return pixel;
    }
  };
  const from = pixelWhere(() => true);
  const a = pixelCentre(map, from);
  const to = pixelWhere((x, y) => Math.abs(Math.hypot(x - a[0], y - a[1]) - 16) < 14);
  const b = pixelCentre(map, to);
  const span = Math.hypot(a[0] - b[0], a[1] - b[1]);
  const shapes = [];
  for (let tries = 0; shapes.length < 4; tries++) {
    const share = random();
    const [x, y] = [0, 1].map((axis) => a[axis] + share * (b[axis] - a[axis]) + (random() - 0.5) * 0.3 * span);
    const [width, height] = [random(), random()].map((size) => 0.05 + 0.1 * span * size);
    const shape = random() < 0.5 ? { circle: [x, y, width] } : { box: [x - width, y - height, x + width, y + height] };
    // The first may be crossed. That needs room to enter it, so it lies apart from the others.
    const isApart = shapes.length === 0 || distanceToShape(shapes[0], x, y) > Math.hypot(width, height) + RADIUS;
    if (tries > 100) return randomTrial(map, random);
    if (isApart && [a, b].every((site) => distanceToShape(shape, ...site) > RADIUS + 0.15)) shapes.push(shape);
  }
  return { from, to, a, b, shapes };
}

describe('roadmaps of the public maps', () => {
  for (const name of files) {
    it(`cost within 3% of a shortest path on the pixels of ${name}`, function () {
      this.timeout(300_000 * TRIALS);
      const file = join(MAPS, name);
      const map = readOccupancyMap(readDocument(file, new Problems()), { blocksUnexplored: true });
      const random = seededRandom(1);
      for (let compared = 0; compared < TRIALS;) {
        const { from, to, a, b, shapes } = randomTrial(map, random);
        const [hall, ...forbidden] = shapes;
        const isOpen = (x, y) =>
          forbidden.every((shape) => distanceToShape(shape, x, y) >= RADIUS) && isClear(map, x, y, RADIUS);
        const expected = 2 * shortestPath(map, isOpen, from, to);
        if (expected === Infinity) continue;
        const labels = { a: { point: a }, b: { point: b }, hall, x: forbidden[0], y: forbidden[1], z: forbidden[2] };
        const mission = {
          task: { formula: 'patrol(a, b) & G !(x | y | z)' },
          model: { file, roadmap: true, robot_radius: RADIUS, unknown: 'blocked', initial: a, labels },
        };
        const { acpc } = planMission(mission).result;
        assert.ok(Math.abs(acpc / expected - 1) < 0.03, `${acpc} for ${expected}: ${JSON.stringify(mission)}`);
        compared++;
      }
    });
  }
});
