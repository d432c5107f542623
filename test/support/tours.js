import { loadMission } from '../../dist/formats/mission/load.js';
import { planAndExplain } from '../../dist/planner/explained.js';

export function planned(mission, options) {
  return planAndExplain(loadMission(mission), options);
}

/** A model with a state for each name, and a move wherever `costOf` gives a cost. */
export function modelOfCosts(names, costOf) {
  const actionsAt = (from) =>
    names.flatMap((name, to) => {
      const cost = from === to ? undefined : costOf(from, to);
      return cost === undefined ? [] : [[`to_${name}`, { cost, to: name }]];
    });
  const states = names.map((name, from) => [name, { actions: Object.fromEntries(actionsAt(from)) }]);
  return { initial: names[0], states: Object.fromEntries(states) };
}

export function siteNames(count) {
  return Array.from({ length: count }, (_, site) => `s${site}`);
}

/** A tour of random sites in a square of 100 m, with a straight move between any two. */
export function planeTour(count, random) {
  const names = siteNames(count);
  const points = names.map(() => [100 * random(), 100 * random()]);
  const apart = (from, to) => Math.hypot(points[from][0] - points[to][0], points[from][1] - points[to][1]);
  return { task: { formula: `tour(${names})` }, model: modelOfCosts(names, apart) };
}

export function* permutations(items) {
  if (items.length === 0) yield [];
  for (const [at, item] of items.entries())
    for (const rest of permutations(items.toSpliced(at, 1))) yield [item, ...rest];
}
