import assert from 'node:assert/strict';
import { forEachMission, judge } from './support/judge.js';

const KINDS = [
  'several end components',
  'overlapping end components',
  'a gamble between end components',
  'a pass through an end component',
  'a way in',
  'a free action',
  'a free loop',
  'a dead end',
  'a periodic chain',
  'a tie',
  'a Boolean pi',
  'a round',
  'a round in any order',
  'a stiff model',
  'no chance at all',
  'a probability below 1 that is accepted',
  'a probability below min_probability',
  'an exact optimum that needs memory',
  'a rare obligation',
  'N above a million',
  'service_every below the N of the tolerance',
  'a tolerance of 0',
  'a lower bound of 0',
  'a rare obligation at a lower bound of 0',
];

describe('random missions [slow]', () => {
  const counts = new Map();
  const count = (kind) => counts.get(kind) ?? 0;

  it('get the optimum that linear programs and enumeration find, and a policy that achieves what is reported', () => {
    forEachMission(2500, (mission) => judge(mission).forEach((kind) => counts.set(kind, count(kind) + 1)));
  });

  it('were mostly judged by a linear program, and often by enumeration', () => {
    assert.ok(count('a linear program') >= 2000 && count('an enumeration') >= 800);
  });

  it('were seldom refused as too stiff', () => {
    assert.ok(count('a refusal') <= count('a stiff model') / 20);
  });

  it('were of every kind, at least five times each', () => {
    assert.deepEqual(
      KINDS.filter((kind) => count(kind) < 5),
      [],
    );
  });
});
