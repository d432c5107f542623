import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { EXPLICIT_KEYS } from '../../dist/formats/checkers/explicit.js';
import { RMF_KEYS } from '../../dist/formats/graphs/rmf.js';
import { EDGE_KEYS } from '../../dist/formats/graphs/route-graph.js';
import { MAP_KEYS } from '../../dist/formats/maps/grid-world.js';
import { ACTION_KEYS, STATE_KEYS } from '../../dist/formats/mission/inline.js';
import { JOB_KEYS } from '../../dist/formats/mission/jobs.js';
import { REGION_KEYS } from '../../dist/formats/mission/shapes.js';
import { MISSION_KEYS, MODEL_KEYS } from '../../dist/formats/mission/mission.js';
import { TASK_KEYS } from '../../dist/formats/mission/task-spec.js';
import {
  BATTERY_KEYS,
  DEADLINE_KEYS,
  PENALTY_KEYS,
  VARIABLE_KEYS,
  WAIT_KEYS,
} from '../../dist/formats/mission/variables/declarations.js';
import { RESCUE_KEYS } from '../../dist/formats/mission/variables/dynamics.js';
import { ZONE_KEYS } from '../../dist/formats/mission/zones.js';
import { PROGRAM_KEYS } from '../../dist/formats/prism/prism.js';
import { attempt } from '../../dist/util/problems.js';
import { ROOT } from '../support/cli.js';
import { SAMPLES } from '../support/format-samples.js';
import { load } from '../support/mission-files.js';

const config = (name) => readFileSync(join(ROOT, 'config', name), 'utf8');
const schema = JSON.parse(config('mission.schema.json'));
const validate = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(schema);

/** Every way to drop one key of a value, to add one, or to put something else in one place. */
function* variantsOf(value) {
  yield* [-1, 'word', [[]], { surprise: {} }];
  if (typeof value !== 'object') return;
  for (const key of Object.keys(value)) {
    if (!Array.isArray(value)) yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key));
    for (const variant of variantsOf(value[key])) yield Object.assign(structuredClone(value), { [key]: variant });
  }
  yield Array.isArray(value) ? [...value, 1, 1] : { ...value, surprise: 1 };
}

describe('the JSON Schema of missions', () => {
  it('has exactly the keys that the reader has', () => {
    const model = [...new Set([...MODEL_KEYS, ...MAP_KEYS, ...RMF_KEYS, ...EXPLICIT_KEYS, ...PROGRAM_KEYS])];
    const keys = {
      task: TASK_KEYS,
      model,
      state: STATE_KEYS,
      action: ACTION_KEYS,
      job: JOB_KEYS,
      region: REGION_KEYS,
      zone: ZONE_KEYS,
      edge: EDGE_KEYS,
      variable: VARIABLE_KEYS,
      wait: WAIT_KEYS,
      penalty: PENALTY_KEYS,
      battery: BATTERY_KEYS,
      rescue: RESCUE_KEYS,
      deadline: DEADLINE_KEYS,
    };
    assert.deepEqual(Object.keys(schema.properties).sort(), MISSION_KEYS.toSorted());
    for (const [part, expected] of Object.entries(keys)) {
      assert.deepEqual(Object.keys(schema.definitions[part].properties).sort(), expected.toSorted(), part);
    }
  });

  it('accepts the examples, and a mission of each format', () => {
    const texts = [
      ...['delivery.yaml', 'patrol.yaml', 'recharge.yaml', 'courier.yaml', 'night_patrol.yaml', 'stations.yaml'].map(
        config,
      ),
      ...Object.values(SAMPLES).map((files) => files['mission.yaml']),
    ];
    for (const text of texts) assert.ok(validate(parse(text)), JSON.stringify(validate.errors));
  });

  it('rejects nothing that the reader accepts, and most of what it does not', () => {
    const seen = { faulty: 0, caught: 0 };
    for (const format of ['inline', 'GeoJSON', 'KTH', 'PRISM', 'PNG']) {
      for (const mission of variantsOf(parse(SAMPLES[format]['mission.yaml']))) {
        const text = JSON.stringify(mission);
        const isFaulty = attempt(() => load({ ...SAMPLES[format], 'mission.yaml': text })) instanceof Error;
        const isValid = validate(mission);
        assert.ok(isValid || isFaulty, text);
        seen.faulty += isFaulty;
        seen.caught += !isValid;
      }
    }
    assert.ok(seen.caught > 0.7 * seen.faulty, JSON.stringify(seen));
  });
});
