import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/cli.js';
import { policyOf, verified } from './support.js';

const mission = (name) => readFileSync(join(ROOT, 'test/missions', `${name}.yaml`), 'utf8');

function assertClose(actual, expected, relative = 1e-12) {
  assert.ok(Math.abs(actual - expected) <= relative * expected, `${actual} is not ${expected}`);
}

describe('verifying a policy without a counter', () => {
  const rooms = { plain: 'loop', cheap: 'loop', dear: 'loop' };

  it('weighs the recurrent classes by the chance of reaching them', () => {
    const result = verified(mission('gamble'), policyOf(['work'], [{ actions: { lobby: 'toss', ...rooms } }]));
    assert.deepEqual([result.probability, result.acpc, result.failure], [1, 5, undefined]);
  });

  it('reports what a worse policy costs, not the optimum', () => {
    assert.equal(verified(mission('gamble'), policyOf(['work'], [{ actions: { lobby: 'sure', ...rooms } }])).acpc, 6);
  });

  it('gives the cost given success, and names the dead end', () => {
    const result = verified(mission('risky_entry'), policyOf(['work'], [{ actions: { gate: 'ford', near: 'loop' } }]));
    assert.deepEqual([result.probability, result.acpc], [0.6, 1]);
    assert.equal(result.failure, '"river" is a dead end. The robot can get there by "gate" -> "river".');
  });

  it('counts a state without an action as a failure', () => {
    const result = verified(mission('gamble'), policyOf(['work'], [{ actions: { lobby: 'toss', dear: 'loop' } }]));
    assert.deepEqual([result.probability, result.acpc], [0.5, 8]);
    assert.match(result.failure, /gives no action for "cheap" in stage 0/);
  });

  it("judges by the mission's task, whatever the policy's own automaton watches", () => {
    const result = verified(mission('one_in_a_billion'), policyOf(['work'], [{ actions: { a: 'short' } }]));
    assert.deepEqual([result.probability, result.acpc], [0, NaN]);
    assert.match(result.failure, /Entering "wreck" breaks G !crash/);
  });

  it('names the obligation that a tied loop neglects', () => {
    const result = verified(mission('tied_loops'), policyOf(['hub'], [{ actions: { middle: 'west', w: 'back' } }]));
    assert.equal(result.probability, 0);
    assert.match(result.failure, /stays in a loop that does not meet G F right\./);
  });

  it('never rounds a probability up to 1', () => {
    const risky = mission('risky_entry').replace('far: 0.9, river: 0.1', 'far: 1, river: 1e-30');
    const { probability } = verified(risky, policyOf(['work'], [{ actions: { gate: 'bridge', far: 'loop' } }]));
    assert.ok(probability < 1 && probability > 1 - 1e-15);
  });

  it('says when the model has a combination of labels that the policy never saw', () => {
    const changed = mission('tied_loops').replace('labels: [left]', 'labels: [left, hub]');
    const policy = policyOf(['hub', 'left'], [{ actions: { middle: 'west', w: 'back' } }]);
    assert.match(verified(changed, policy).failure, /does not know the combination of labels that "w" has/);
  });
});

describe('verifying a policy with a counter', () => {
  const charging = (interval, growing = false) =>
    policyOf(
      ['work', 'charge'],
      [
        { routine: 0, actions: { desk: 'stay', plug: 'back' } },
        { routine: 0, leg: 0, actions: { desk: 'go' } },
      ],
      [{ interval, growing, legs: [1, 0] }],
    );

  for (const interval of [0, 1, 7, 1899, 1e6, 1e12]) {
    it(`finds that ${interval} loops and one detour cost (N + 20) / (N + 1)`, () => {
      const { probability, acpc } = verified(mission('rare_obligation'), charging(interval));
      assert.equal(probability, 1);
      assertClose(acpc, (interval + 20) / (interval + 1));
    });
  }

  it('finds that a growing pause attains the cost of cruising, even if that is 0', () => {
    assertClose(verified(mission('rare_obligation'), charging(1, true)).acpc, 1);
    const free = verified(mission('rare_obligation').replace('cost: 1,', 'cost: 0,'), charging(1, true));
    assert.deepEqual([free.probability, free.acpc], [1, 0]);
  });

  it('follows a stiff loop that is still settling when a very long pause ends', () => {
    // Each pause starts at "slow", which costs 1 more a cycle and is left once in 1e9 cycles.
    const settling = `
      task: { formula: G F work & G F charge, optimize: work }
      model:
        initial: slow
        states:
          slow:
            labels: [work]
            actions: { stay: { cost: 2, to: { slow: 0.999999999, desk: 1e-9 } }, go: { cost: 0, to: plug } }
          desk: { labels: [work], actions: { stay: { cost: 1, to: desk }, go: { cost: 0, to: plug } } }
          plug: { labels: [charge], actions: { back: { cost: 1, to: slow } } }`;
    const policy = charging(1e9);
    policy.tables[0].actions.slow = 'stay';
    policy.tables[1].actions.slow = 'go';
    assertClose(verified(settling, policy).acpc, 2 - Math.exp(-1), 1e-7);
  });

  it('keeps the phase of a periodic loop over a very long pause', () => {
    // The detour is safe from "even" only.
    const swing = `
      task: { formula: G F work & G F charge & G !crash, optimize: work }
      model:
        initial: even
        states:
          even: { labels: [work], actions: { swing: { cost: 1, to: odd }, go: { cost: 1, to: plug } } }
          odd: { labels: [work], actions: { swing: { cost: 1, to: even }, go: { cost: 1, to: wreck } } }
          plug: { labels: [charge], actions: { back: { cost: 1, to: even } } }
          wreck: { labels: [crash] }`;
    const tables = [
      { routine: 0, actions: { even: 'swing', odd: 'swing', plug: 'back' } },
      { routine: 0, leg: 0, actions: { even: 'go', odd: 'go' } },
    ];
    const probabilityWith = (interval, growing = false) =>
      verified(swing, policyOf(['work', 'charge'], tables, [{ interval, growing, legs: [1, 0] }])).probability;
    assert.deepEqual(
      [1e9, 1e9 + 1].map((interval) => probabilityWith(interval)),
      [1, 0],
    );
    assert.deepEqual(
      [2, 3].map((interval) => probabilityWith(interval, true)),
      [1, 0],
    );
  });
});
