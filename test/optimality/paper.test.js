import assert from 'node:assert/strict';
import { join } from 'node:path';
import { MAX_COMPONENT_STATES } from '../../dist/paper/planner.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { assertClose, forEachMission } from './support/judge.js';
import { judgePaper } from './support/paper-judge.js';

const plan = (file) => rondo(['plan', file, '--solver', 'paper', '--json']);
const known = (name) => plan(join(ROOT, 'test/missions', `${name}.yaml`));

/** The figures of docs/internals/measurements.md. */
function printShortfall(results) {
  const percent = (share) => `${Math.round(100 * share)}%`;
  for (const outcome of [...new Set(results.map((result) => result.outcome))].sort()) {
    const group = results.filter((result) => result.outcome === outcome);
    const excess = group
      .map((result) => result.excess)
      .filter(Number.isFinite)
      .sort((one, other) => one - other);
    const at = (share) => percent(excess[Math.floor(share * excess.length)]);
    const dearer =
      excess.length > 0 ? `; dearer by ${at(0.5)} at the median and ${at(0.9)} at the 90th percentile` : '';
    console.log(`      ${outcome}: ${group.length}${dearer}`);
  }
}

describe("the paper's solver", () => {
  for (const [name, status, acpc, lowerBound] of [
    ['periodic', 'optimal', 5, 5],
    ['tied_loops', 'optimal', 2, 2],
    ['pass_through', 'optimal', 3, 3],
    ['one_in_a_billion', 'optimal', 7, 7],
    ['gamble', 'optimal', 6, 5],
    // The Rabin automaton remembers a fresh charge, so a stationary policy can stay once: 21 for two cycles.
    ['rare_obligation', 'not_optimal', 10.5, 1],
  ]) {
    it(`calls ${name} ${status} at ${acpc}, beside the infimum of ${lowerBound}`, () => {
      const { status: exit, stdout } = known(name);
      const answer = JSON.parse(stdout);
      assert.deepEqual([exit, answer.status], [0, status]);
      assertClose(answer.acpc, acpc, 'acpc');
      assertClose(answer.lower_bound, lowerBound, 'lower_bound');
    });
  }

  it('refuses a mission in which no component is certain', () => {
    const { status, stderr } = known('risky_entry');
    assert.equal(status, 2);
    assert.match(stderr, /reached with probability 1.*Leave out --solver paper/);
  });

  it('refuses a component above its stated size', () => {
    const count = MAX_COMPONENT_STATES + 1;
    const state = (index) => [
      index,
      { labels: index ? [] : ['work'], actions: { on: { cost: 1, to: `${(index + 1) % count}` } } },
    ];
    const model = {
      initial: '0',
      states: Object.fromEntries(Array.from({ length: count }, (_, index) => state(index))),
    };
    const { status, stderr } = plan(
      join(folderWith({ 'ring.json': JSON.stringify({ task: { formula: 'G F work' }, model }) }), 'ring.json'),
    );
    assert.equal(status, 2);
    assert.match(stderr, /limit for an accepting end component is 300 states. This mission has 301/);
  });

  it('agrees with Rondo on each random component that it calls optimal, and achieves its cost [slow] [long]', () => {
    const results = [];
    forEachMission(2000, (mission) => results.push(judgePaper(mission)));
    printShortfall(results);
    const count = (outcome) => results.filter((result) => result.outcome === outcome).length;
    assert.ok(count('"optimal" at the infimum') >= 500);
    assert.ok(count('"not optimal" above the infimum') >= 50);
  });
});
