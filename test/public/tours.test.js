import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { planned } from '../support/tours.js';

describe("the tours of patrolling_sim's graphs", () => {
  const folder = join(process.env.RONDO_PUBLIC_DATA, 'graphs/patrol');
  const rows = readFileSync(join(folder, 'expected.tsv'), 'utf8').trim().split('\n').slice(1);
  for (const [graph, vertices, , resolution, pixels] of rows.map((row) => row.split('\t'))) {
    it(`${graph} has the shortest tour of its ${vertices} sites, proven`, () => {
      const sites = Array.from({ length: Number(vertices) }, (_, id) => String(id));
      const mission = {
        task: { formula: `tour(${sites})` },
        model: { file: join(folder, `${graph}.graph`), initial: 0 },
      };
      const { plan, tour } = planned(mission);
      assert.ok(Math.abs(plan.acpc / (resolution * pixels) - 1) < 1e-6, `${plan.acpc} m`);
      assert.deepEqual({ ...tour, order: new Set(tour.order) }, { order: new Set(sites), proven: true, gap: 0 });
    });
  }
});
