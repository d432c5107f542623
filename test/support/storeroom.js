// A small world for the tests of the node, as the `model` and `task` of a mission file.

export const DELIVERY = {
  formula: 'G F pickup & G (pickup -> X (!pickup U dropoff)) & G !hazard',
  optimize: 'pickup',
};

/** The best cycle: a pickup at 1 / 0.9, the aisle at 1 + 1 / 0.7, a drop-off at 1 and the way back at 2. */
export const DELIVERY_COST = 1 / 0.9 + 1 + 1 / 0.7 + 1 + 2;
/** With the aisle closed, the corridor costs 3 + 3. */
export const CORRIDOR_COST = 1 / 0.9 + 6 + 1 + 2;

const go = (cost, to) => ({ cost, to: typeof to === 'string' ? { [to]: 1 } : to });

/** `change` may edit the states. No action leads to the attic, the cellar or the pit. */
export function storeroom(change = () => {}) {
  const states = {
    dock: { pose: [0, 0], actions: { leave: go(1, { dock: 0.2, shelf: 0.8 }) } },
    shelf: {
      pose: [1, 0],
      actions: { pick: go(1, { picked: 0.9, shelf: 0.1 }), short: go(1, 'aisle'), long: go(3, 'corridor') },
    },
    picked: { pose: [1, 0], labels: ['pickup'], actions: { short: go(1, 'aisle'), long: go(3, 'corridor') } },
    aisle: { pose: [2, 0], actions: { on: go(1, { bay: 0.7, aisle: 0.3 }), back: go(1, 'shelf') } },
    corridor: { pose: [2, 2], actions: { on: go(3, 'bay'), back: go(3, 'shelf') } },
    bay: { pose: [3, 0], actions: { drop: go(1, 'dropped') } },
    dropped: { pose: [3, 0], labels: ['dropoff'], actions: { return: go(2, 'shelf') } },
    attic: { pose: [0, 3], actions: { down: go(5, 'shelf') } },
    cellar: { pose: [0, -3], actions: { wait: go(1, 'cellar') } },
    pit: { pose: [2, -2], labels: ['hazard'], actions: { climb: go(9, 'dock') } },
  };
  change(states);
  return { initial: 'dock', states };
}

export function closeAisle(states) {
  delete states.shelf.actions.short;
  delete states.picked.actions.short;
}

/** Work at the desk is cheap, and charging is a detour that a counter keeps rare. */
export const OFFICE = {
  initial: 'desk',
  states: {
    desk: { labels: ['work'], actions: { stay: go(1, 'desk'), go: go(10, 'plug') } },
    plug: { labels: ['charge'], actions: { back: go(10, 'desk') } },
  },
};

/** Two ways round. The first costs 1 + 2 / `fast` a cycle and the second 1 + 3 / `slow`. */
export function twoRoads(fast, slow) {
  return {
    initial: 'home',
    states: {
      home: { labels: ['home'], actions: { fast: go(1, 'lane'), slow: go(1, 'road') } },
      lane: { actions: { on: go(2, { home: fast, lane: 1 - fast }) } },
      road: { actions: { on: go(3, { home: slow, road: 1 - slow }) } },
    },
  };
}

/** A next state, drawn by the probabilities of an action of one of these models. */
export function outcomeOf(model, state, action, random) {
  const outcomes = Object.entries(model.states[state].actions[action].to);
  let rest = random();
  return (outcomes.find(([, probability]) => (rest -= probability) < 0) ?? outcomes[0])[0];
}

/** How often a robot that entered these states picked up while loaded. */
export function doublePickups(visited) {
  const jobs = visited.filter((state) => state === 'picked' || state === 'dropped');
  return jobs.filter((state, index) => state === 'picked' && jobs[index - 1] === 'picked').length;
}

/**
 * A ring of places, a to f, 10 m apart, with a shed behind c and a pond behind e. No move leads to the island. A move
 * fails with the chance `failure`.
 */
export function ring(failure = 0) {
  const poses = { a: [0, 0], b: [10, 0], c: [20, 0], d: [20, 10], e: [10, 10], f: [0, 10] };
  Object.assign(poses, { shed: [30, 0], pond: [10, 20], 'far island': [50, 50] });
  const states = Object.fromEntries(Object.entries(poses).map(([name, pose]) => [name, { pose, actions: {} }]));
  const edges = [...'ab bc cd de ef fa'.split(' ').map((edge) => [...edge]), ['c', 'shed'], ['e', 'pond']];
  for (const [from, to] of edges.flatMap((edge) => [edge, edge.toReversed()])) {
    states[from].actions[to] = go(10, failure > 0 ? { [to]: 1 - failure, [from]: failure } : to);
  }
  states['far island'].actions.stay = go(1, 'far island');
  return { initial: 'a', states };
}
