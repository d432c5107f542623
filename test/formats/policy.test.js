import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '../../dist/util/errors.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { verified } from '../verify/support.js';

const MISSION = join(ROOT, 'test/missions/rare_obligation.yaml');
const missionText = readFileSync(MISSION, 'utf8');
/** Written by the first release. It must open for ever: never write it again. */
const version1 = readFileSync(join(ROOT, 'test/formats/fixtures/policy-version-1.json'), 'utf8');

const refusal = (policy, pattern) =>
  assert.throws(
    () => verified(missionText, policy),
    (error) => error instanceof InputError && (assert.match(error.message, pattern), true),
  );

function edited(change) {
  const policy = JSON.parse(version1);
  change(policy);
  return policy;
}

describe('policy files', () => {
  it('reads a file of version 1', () => {
    const { probability, acpc } = verified(missionText, version1);
    assert.equal(probability, 1);
    assert.ok(Math.abs(acpc - 1919 / 1900) < 1e-12);
  });

  it('does not depend on the order of the states or actions in the mission', () => {
    const reordered = `
      task: { formula: G F charge & G F work, optimize: work }
      model:
        initial: desk
        states:
          plug: { labels: [charge], actions: { back: { cost: 10, to: desk } } }
          desk: { labels: [work], actions: { go: { cost: 10, to: plug }, stay: { cost: 1, to: desk } } }`;
    assert.ok(Math.abs(verified(reordered, version1).acpc - 1919 / 1900) < 1e-12);
  });

  it('keeps awkward names as they were typed', () => {
    const names = ['__proto__', '007', 'Küche', 'a "b"\\'];
    const state = (name, index) => [
      name,
      { labels: ['work'], actions: { [name]: { cost: index, to: names[(index + 1) % 4] } } },
    ];
    const model = { initial: '007', states: Object.fromEntries(names.map(state)) };
    const folder = folderWith({ 'mission.json': JSON.stringify({ task: { formula: 'G F work' }, model }) });
    assert.equal(rondo(['plan', 'mission.json', '--policy', 'policy.json'], { cwd: folder }).status, 0);
    const [{ actions }] = JSON.parse(readFileSync(join(folder, 'policy.json'), 'utf8')).tables;
    assert.deepEqual(Object.entries(actions).sort(), names.map((name) => [name, name]).sort());
    assert.equal(
      JSON.parse(rondo(['verify', 'mission.json', 'policy.json', '--json'], { cwd: folder }).stdout).acpc,
      1.5,
    );
  });

  it('refuses a newer version, and says to update', () => {
    refusal(
      edited((policy) => Object.assign(policy, { version: 2, novelty: true })),
      /version 2.*Update Rondo/,
    );
  });

  it('names the line of a misspelt action or state, and the nearest name', () => {
    const line = version1.slice(0, version1.indexOf('"stay"')).split('\n').length;
    refusal(
      version1.replace('"stay"', '"stai"'),
      new RegExp(`policy.json:${line}: state "desk" has no action "stai". Did you mean "stay"`),
    );
    refusal(
      version1.replace('"desk"', '"dsk"'),
      new RegExp(`policy.json:${line}: the mission has no state "dsk". Did you mean "desk"`),
    );
  });

  it('names what is wrong with the structure', () => {
    refusal(version1.slice(0, 300), /policy.json:\d+: this is not valid JSON/);
    refusal('{ "status": "optimal" }', /not one of Rondo's policy files/);
    refusal(
      edited((policy) => (policy.routines[0].interval = -1)),
      /routines\[0\].interval must be a whole number/,
    );
    refusal(
      edited((policy) => (policy.tables[0].stage = 9)),
      /tables\[0\].stage must be a whole number from 0 to/,
    );
    refusal(
      edited((policy) => (policy.tables[0].rutine = 0)),
      /unknown key "rutine" in tables\[0\]. Did you mean "routine"/,
    );
    refusal(
      edited((policy) => policy.tables.push(policy.tables[0])),
      /a second action/,
    );
    refusal(
      edited((policy) => policy.automaton.propositions.push('wet')),
      /reads the label "wet"/,
    );
  });

  it('gives an answer or a named error whichever value is replaced', () => {
    const places = (value) =>
      typeof value === 'object' && value !== null
        ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])])
        : [];
    const values = fc.oneof(
      fc.nat(3),
      fc.constantFrom(undefined, 1e300, 0.5, 'go', 'work'),
      fc.jsonValue({ maxDepth: 1 }),
    );
    const property = fc.property(fc.nat(), values, (index, value) => {
      const policy = edited((root) => {
        const [holder, key] = places(root)[index % places(root).length];
        holder[key] = value;
      });
      try {
        const { probability } = verified(missionText, policy);
        assert.ok(probability === 0 || probability === 1);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('says so if the file cannot be written', () => {
    const { status, stderr } = rondo(['plan', MISSION, '--policy', join(folderWith(), 'absent/policy.json')]);
    assert.equal(status, 2);
    assert.match(stderr, /policy.json: the policy cannot be written/);
  });
});

describe('rondo verify', () => {
  const run = (policy, ...options) => rondo(['verify', MISSION, join(folderWith({ policy }), 'policy'), ...options]);

  it('prints the probability and the cost, and exits 0', () => {
    const { status, stdout } = run(version1);
    assert.deepEqual(
      [status, stdout],
      [0, 'The policy meets the task with probability 1.\nAverage cost per cycle: 1.01.\n'],
    );
  });

  it('exits 1 with the reason if the policy fails the task', () => {
    const { status, stdout } = run(version1.replaceAll('"go"', '"stay"'), '--json');
    const { satisfied, probability, acpc, failure } = JSON.parse(stdout);
    assert.deepEqual([status, satisfied, probability, acpc], [1, false, 0, null]);
    assert.match(failure, /does not meet G F charge/);
  });
});
