// Deliveries with charging on Nav2's depot, in Gazebo Harmonic: `npm run test:depot -- DIR [--short] [--keep OUT]`,
// where DIR holds maps/nav2_depot/depot.yaml. The mission and the trace are left in OUT.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { folderWith } from '../support/cli.js';
import { judgeDeliveries } from './judge.js';

/** The short run's battery is so small that it must charge too. */
const RUNS = { long: { deliveries: 20, lasts: 600, charge: 60 }, short: { deliveries: 2, lasts: 240, charge: 10 } };
const RESERVE = 0.15;

const options = { short: { type: 'boolean' }, keep: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const userPath = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const { deliveries, lasts, charge } = RUNS[values.short ? 'short' : 'long'];
const given = userPath(positionals[0] ?? '.');
const map = ['.', 'data'].map((folder) => join(given, folder, 'maps/nav2_depot/depot.yaml')).find(existsSync);
assert.ok(map, `${given} has no maps/nav2_depot/depot.yaml`);
const out = values.keep ? userPath(values.keep) : folderWith();
mkdirSync(out, { recursive: true });
const mission = join(out, 'depot.yaml');
writeFileSync(
  mission,
  `task:
  formula: G F pickup & G (pickup -> X (!pickup U dropoff)) & G !forbidden
  optimize: pickup
model:
  file: ${JSON.stringify(map)}
  roadmap: true
  robot_radius: 0.35
  speed: 0.5
  initial: [2, 7]
  labels:
    shelf: { circle: [19.75, 2.75, 0.3] } # between two rows of pallets
    bay: { box: [9, 9, 10, 10] }
    dock: { circle: [2, 7, 0.3] }
    forbidden: { box: [11, 3, 13, 10.5] } # across the shortest way
  battery: { lasts: ${lasts}, reserve: ${RESERVE} }
  jobs:
    pickup: { at: shelf, cost: 5 }
    dropoff: { at: bay, cost: 5 }
    charge: { at: dock, cost: ${charge}, recharge: 1 }
`,
);
const trace = join(out, 'trace.jsonl');
const result = await judgeDeliveries(mission, { simulator: 'harmonic', deliveries, forbidden: 'forbidden', trace });
console.log(result);

// Costs are seconds, so `acpc` is the time that the model gives the steps that were ordered.
const { acpc, planned_acpc, seconds_per_cycle, charged_at } = result;
for (const planned of values.short ? [acpc] : [acpc, planned_acpc]) {
  assert.ok(Math.abs(seconds_per_cycle / planned - 1) <= 0.1, `a cycle took ${seconds_per_cycle} s, not ${planned} s`);
}
const spare = (Math.max(...charged_at) - RESERVE) * lasts;
assert.ok(spare < seconds_per_cycle, `it charged with ${spare} s to spare, enough for another delivery`);
