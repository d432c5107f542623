import assert from 'node:assert/strict';
import { stronglyConnected } from '../../dist/graph/components.js';
import { maximalEndComponents } from '../../dist/graph/end-components.js';
import { Splitter } from '../../dist/graph/splitting.js';
import { PLAIN, Workspace } from '../../dist/kernels/host/workspace.js';
import { range } from '../../dist/util/arrays.js';
import { seededRandom } from '../../dist/util/random.js';
import { choicesOf, mdpOf, randomMdp, targetsOf } from '../support/random-mdp.js';

/** From the definition: every set of states that its own closed choices connect, unless a larger one holds it. */
function byEnumeration(mdp) {
  const all = [...Array(mdp.stateCount).keys()];
  const found = [];
  for (let set = 2 ** all.length - 1; set > 0; set--) {
    const states = all.filter((state) => set & (1 << state));
    const closed = (state) =>
      choicesOf(mdp, state).filter((choice) => targetsOf(mdp, choice).every((target) => states.includes(target)));
    const reachesAll = (start) => {
      const reached = new Set(closed(start).flatMap((choice) => targetsOf(mdp, choice)));
      for (const state of reached)
        for (const choice of closed(state)) targetsOf(mdp, choice).map((t) => reached.add(t));
      return reached.size === states.length;
    };
    const isHeld = found.some((larger) => larger.states.includes(states[0]));
    if (!isHeld && states.every(reachesAll)) found.push({ states, choices: states.flatMap(closed) });
  }
  return found;
}

/** Drops the choices that leave their strongly connected component, until none does. */
function bySplitting(mdp) {
  const live = new Uint8Array(mdp.choiceCost.length).fill(1);
  const all = [...Array(mdp.stateCount).keys()];
  const liveAt = (state) => choicesOf(mdp, state).filter((choice) => live[choice]);
  for (let splits = 0; ; splits++) {
    const { componentOf } = stronglyConnected(mdp, live);
    const leaving = all.flatMap((state) =>
      liveAt(state).filter((choice) => targetsOf(mdp, choice).some((next) => componentOf[next] !== componentOf[state])),
    );
    for (const choice of leaving) live[choice] = 0;
    if (leaving.length > 0) continue;
    const groups = [...new Set(componentOf)].map((number) => all.filter((state) => componentOf[state] === number));
    const components = groups.map((states) => ({ states, choices: states.flatMap(liveAt) }));
    return { components: components.filter(({ choices }) => choices.length > 0), splits };
  }
}

/** Rooms of two states, a few of them irregular. The way on may slip back, and from the first room to a dead end. */
function passage(rooms, random) {
  const end = 2 * rooms;
  return mdpOf(end + 1, (state) => {
    const step = (...targets) => [1, targets.map((target) => [target, 1 / targets.length])];
    const near = () => Math.min(Math.max(0, state - 6 + Math.floor(13 * random())), end - 1);
    if (state === end) return [];
    const own = random() < 0.05 ? [] : [step(state ^ 1)];
    const on = state % 2 ? [] : [step(state > 0 ? state - 2 : end, Math.min(state + 2, end - 1))];
    return [...own, ...on, ...(random() < 0.05 ? [step(near())] : [])];
  });
}

const plain = (components) =>
  components
    .map(({ states, choices }) => ({ states: [...states], choices: [...choices] }))
    .sort((a, b) => a.states[0] - b.states[0]);

describe('maximal end components', () => {
  it('are those of the definition, on random MDPs', () => {
    let several = 0;
    for (let seed = 1; seed <= 1000; seed++) {
      const mdp = randomMdp(seed, { states: 2 + (seed % 7), reach: 1 + (seed % 2), ring: false });
      const expected = plain(byEnumeration(mdp));
      assert.deepEqual(plain(maximalEndComponents(mdp)), expected, `seed ${seed}`);
      if (expected.length > 1) several++;
    }
    assert.ok(several > 100);
  });

  it('are those of repeated splitting, where they are nested deeply', () => {
    let deepest = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const mdp = passage(20 + 3 * seed, seededRandom(seed));
      const { components, splits } = bySplitting(mdp);
      assert.deepEqual(plain(maximalEndComponents(mdp)), plain(components), `seed ${seed}`);
      deepest = Math.max(deepest, splits);
    }
    assert.ok(deepest > 20, `${deepest} splits`);
  });

  it('come off a passage of 50,000 nested rooms without a search of the rest for each', () => {
    let searched = 0;
    const findComponents = (...args) => {
      assert.ok((searched += args[7]) < 1_000_000, 'states searched');
      return PLAIN.kernels.findComponents(...args);
    };
    const mdp = passage(50_000, () => 0.5);
    const splitter = new Splitter(mdp, new Workspace({ ...PLAIN.kernels, findComponents }));
    splitter.live.fill(1);
    assert.equal(splitter.decompose(range(mdp.stateCount)).length, 50_000);
  });

  it('need no recursion on a ring of a million states', () => {
    const count = 1_000_000;
    const components = maximalEndComponents(mdpOf(count, (state) => [[1, [[(state + 1) % count, 1]]]]));
    assert.deepEqual([components.length, components[0].states.length], [1, count]);
  });
});
