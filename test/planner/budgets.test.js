import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { planMission } from '../../dist/index.js';
import { ROOT } from '../support/cli.js';

/** A known mission, after `change` has had its way with it. */
function planOf(name, change = () => {}) {
  const mission = parse(readFileSync(join(ROOT, 'test/missions/site', `${name}.yaml`), 'utf8'));
  change(mission.model, mission.task);
  return planMission(mission).result;
}

const withBattery = (battery) => planOf('battery', (model) => Object.assign(model.battery, battery));
const withDeadline = (deadline) => planOf('deadline', (_, task) => Object.assign(task.deadlines[0], deadline));

describe('a battery that does not last', () => {
  it('is explained by the journey, a path that strands the robot, the least capacity, and rescue', () => {
    const { text, path } = withBattery({ lasts: 15, levels: 15 }).diagnosis;
    assert.match(text, /from a charge to drop and back takes 15 or more, and the battery has 13 above its reserve/);
    assert.match(path.at(-1).state, /^stranded/);
    assert.match(text, /"lasts: 17.31"[^]*rescue: \{/);
    const { status, warnings } = withBattery({ lasts: 17.31, levels: 15 });
    assert.deepEqual([status, warnings], ['optimal', []]);
  });

  it('gets a warning if the plan gets by only on luck in rounding', () => {
    assert.match(withBattery({ lasts: 16, levels: 15 }).warnings.join(), /real robot cannot follow.*"lasts".*9%/);
  });

  it('is never large enough where a move can fail again and again', () => {
    const { text, path } = planOf('battery_retries').diagnosis;
    assert.match(text, /no longest duration[^]*no battery is large enough[^]*rescue: \{/);
    assert.match(path.at(-1).state, /^stranded/);
  });

  it('is never large enough behind a door that may stay shut', () => {
    const { text, path } = planOf('battery', (model) => {
      Object.assign(model, { wait: 1, variables: { ...model.variables, open: { initial: true, rises: 2, falls: 9 } } });
      model.states.ward.actions.back.if = 'open';
    }).diagnosis;
    assert.match(text, /no battery is large enough/);
    assert.deepEqual([path.at(-2).action, path.at(-1).state], ['wait', 'stranded[load=0,battery=0]']);
  });

  it('may only need more levels', () => {
    const [, levels] = /"levels: (\d+)" this one does/.exec(withBattery({ lasts: 400, levels: 3 }).diagnosis.text);
    assert.equal(withBattery({ lasts: 400, levels: Number(levels) }).status, 'optimal');
  });

  it('may lack a charger', () => {
    assert.match(planOf('battery', (model) => delete model.jobs.charge).diagnosis.text, /Add a job that charges/);
  });

  it('is not blamed for a task that fails anyway', () => {
    const { text } = planOf('battery', (_, task) => (task.formula += ' & G !bay')).diagnosis;
    assert.match(text, /^The task fails even without the battery/);
    assert.doesNotMatch(text, /rescue/);
  });
});

describe('a deadline that cannot be kept', () => {
  it('is explained by the journey, the step that comes too late, the least time, and late', () => {
    const { text } = withDeadline({ within: 12 }).diagnosis;
    assert.match(text, /takes 15 or more, and 12 is allowed[^]*"aside" comes next[^]*"within: 15"[^]*"late: /);
    assert.deepEqual(
      [14.9, 15].map((within) => withDeadline({ within }).status),
      ['infeasible', 'optimal'],
    );
  });

  it('is never long enough where the way back can fail', () => {
    const { text } = planOf(
      'deadline',
      ({ states }) => (states.ward.actions.back.to = { store: 0.9, ward: 0.1 }),
    ).diagnosis;
    assert.match(text, /no "within" is long enough[^]*"late: /);
  });

  it('may conflict with the time that a charge takes', () => {
    const { text } = planOf('battery', (_, task) => (task.deadlines = { reach: 'bay', within: 30, step: 1 })).diagnosis;
    assert.match(text, /each of the battery and the deadline for "bay", but not with them together/);
    assert.match(text, /from "bay" to charge and back takes 34 or more[^]*"within: 34"/);
  });
});

describe('a zone with risk that cannot be avoided', () => {
  it('leads to rescue', () => {
    const { text } = planOf('two_loads', (model) => {
      [model.states.store.pose, model.states.ward.pose] = [
        [0, 0],
        [5, 0],
      ];
      model.zones = [{ box: [2, -1, 3, 1], risk: 0.001 }];
    }).diagnosis;
    assert.match(text, /stranded[^]*"risk"[^]*rescue: \{/);
  });
});

describe('a plan that counts drop-offs', () => {
  const warningsOf = (task, keepsLoad) =>
    planOf('two_loads', (model, own) => {
      Object.assign(own, task);
      if (keepsLoad) return;
      delete model.variables;
      model.jobs = { pick: { at: 'shelf', cost: 1 }, drop: { at: 'bay', cost: 1 } };
    }).warnings;

  it('warns if they have no pickups, and points to a load', () => {
    assert.match(warningsOf({ formula: 'deliver(pick, drop)' }).join(), /drop-offs without pickups.*load: load \+ 1/);
  });

  it('does not warn with a load, or if each has its pickup', () => {
    assert.deepEqual(warningsOf({ formula: 'deliver(pick, drop)' }, true), []);
    assert.deepEqual(warningsOf({ formula: 'deliver(pick, drop)', optimize: 'round(pick, drop)' }), []);
  });
});
