import assert from 'node:assert/strict';
import { likeliestCircuit, reachedRecurrentPolicies } from '../../dist/execution/route.js';
import { stateName } from '../../dist/model/names.js';
import { move, planned } from './missions.js';

function circuitOf(states, task = { formula: 'G F work' }) {
  const { model, plan } = planned({ task, model: { initial: Object.keys(states)[0], states } });
  const { approach, loop, cycles } = likeliestCircuit(model, plan, reachedRecurrentPolicies(plan)[0]);
  const names = (steps) =>
    steps.map(({ to }) => stateName(model.states, plan.productStates.modelState[to.productState]));
  return { approach: names(approach), loop: names(loop), cycles };
}

describe('the likeliest circuit', () => {
  it('ends its cycle even where the likeliest outcomes only go round in circles', () => {
    const { loop } = circuitOf({
      a: { labels: ['work'], actions: { go: move('b') } },
      b: { actions: { go: move('c') } },
      c: { actions: { go: move({ b: 0.9, a: 0.1 }) } },
    });
    assert.deepEqual(loop, ['b', 'c', 'a']);
  });

  it('follows the likeliest outcomes, even if another way is shorter', () => {
    const { loop } = circuitOf({
      a: { labels: ['work'], actions: { go: move({ b: 0.6, c: 0.4 }) } },
      b: { actions: { go: move({ d: 0.4, e: 0.6 }) } },
      ...Object.fromEntries(['c', 'd', 'e'].map((name) => [name, { actions: { go: move('a') } }])),
    });
    assert.deepEqual(loop, ['b', 'e', 'a']);
  });

  it('does not hold failed attempts against a route', () => {
    const { loop } = circuitOf({
      a: { labels: ['work'], actions: { go: move({ b: 0.7, c: 0.3 }) } },
      b: { actions: { go: move({ b: 0.99, a: 0.01 }) } },
      c: { actions: { go: move('a') } },
    });
    assert.deepEqual(loop, ['b', 'a']);
  });

  it('sets the way in apart, and spans all the cycles of a periodic loop', () => {
    const circuit = circuitOf({
      start: { actions: { go: move('a') } },
      a: { labels: ['work'], actions: { go: move('b') } },
      b: { labels: ['work'], actions: { go: move('a') } },
    });
    assert.deepEqual(circuit, { approach: ['a'], loop: ['b', 'a'], cycles: 2 });
  });

  it('takes in every obligation that a policy serves in turn', () => {
    const states = {
      middle: { labels: ['hub'], actions: { idle: move('middle', 2), west: move('w'), east: move('e') } },
      w: { labels: ['left'], actions: { back: move('middle') } },
      e: { labels: ['right'], actions: { back: move('middle') } },
    };
    const { loop } = circuitOf(states, { formula: 'G F hub & G F left & G F right', optimize: 'hub' });
    assert.deepEqual(loop.toSorted(), ['e', 'middle', 'middle', 'w']);
  });
});
