// Seeded random missions as plain data. `states[i]` has `labels` and `actions`; an action has a `cost` and `to`, a list
// of [state, probability]. State 0 is the start.
import { join } from 'node:path';
import { readMission } from '../../../dist/formats/mission/mission.js';
import { readTask } from '../../../dist/formats/task.js';
import { seededRandom } from '../../../dist/util/random.js';
import { folderWith } from '../../support/cli.js';
import { acceptingComponents, productOf } from './product.js';
import { describeTask, randomTask } from './tasks.js';

function dice(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  return {
    random,
    below,
    chance: (probability) => random() < probability,
    pick: (items) => items[below(items.length)],
    shuffled: (items) =>
      items
        .map((item) => [random(), item])
        .sort(([x], [y]) => x - y)
        .map(([, item]) => item),
  };
}

const COSTS = {
  tied: ({ pick }) => pick([1, 1, 2, 2, 3]),
  varied: ({ random }) => Math.round(10 + 990 * random()) / 100,
  free: ({ pick }) => pick([0, 0, 1, 2, 5]),
  mostlyFree: ({ pick }) => pick([0, 0, 0, 3]),
  stiff: ({ pick }) => pick([1e-6, 1e-3, 1, 1, 2, 7, 1e3, 1e9]),
};

/** Consecutive states form rooms, each joined by a ring. Other moves stay in the room or go on to later ones. */
function roomSizes({ pick, below }, size) {
  if (size === 'tiny') return pick([[2], [3], [4], [1, 2], [1, 1, 1], [1, 2, 1], [1, 1, 2], [2, 2]]);
  if (size === 'large') return pick([[30], [5, 15, 12], [3, 8, 8, 8]]);
  return Array.from({ length: pick([1, 1, 2, 3, 4, 5]) }, (_, room) => 1 + below(room === 0 ? 7 : 4));
}

function distribution({ pick, chance }, targets, stiff) {
  const distinct = [...new Set(targets)];
  const weights = distinct.map(() => (stiff && chance(0.4) ? pick([1e-9, 1e-9, 1e-6]) : pick([1, 1, 1, 2, 3, 9])));
  const total = weights.reduce((sum, weight) => sum + weight);
  return distinct.map((target, index) => [target, weights[index] / total]);
}

function randomStates(die, size, stiff, oneLabel) {
  const { pick, chance, below } = die;
  const sizes = roomSizes(die, size);
  const count = sizes.reduce((sum, room) => sum + room);
  const cost =
    COSTS[
      stiff
        ? pick(['stiff', 'stiff', 'tied', 'free'])
        : pick(['tied', 'tied', 'varied', 'varied', 'free', 'mostlyFree'])
    ];
  const [noise, density] = [pick([0, 0.3, 0.6, 0.9]), pick([0.15, 0.25, 0.4])];
  const pits = chance(0.4) ? 1 : 0;
  // Without a sure exit, chance decides between the rooms.
  const tossing = chance(0.5);
  let first = 0;
  const states = sizes.flatMap((room, index) => {
    const [base, end] = [first, (first += room)];
    const inRoom = () => base + below(room);
    const onward = () => {
      if (pits > 0 && chance(0.15)) return count;
      return end < count ? end + below(count - end) : inRoom();
    };
    const isHall = index === 0 && sizes.length > 1 && chance(0.6);
    return Array.from({ length: room }, (_, place) => {
      const action = (target, other) => {
        const others = Array.from({ length: chance(noise) ? pick([1, 1, 2]) : 0 }, other);
        return { cost: cost(die), to: distribution(die, [target, ...others], stiff) };
      };
      const actions = [action(base + ((place + 1) % room), inRoom)];
      for (let extra = pick(size === 'tiny' ? [0, 1, 1] : [0, 1, 1, 2]); extra > 0; extra--) {
        actions.push(action(inRoom(), () => (chance(0.15) ? onward() : inRoom())));
      }
      for (let exits = isHall ? 2 : 1; exits > 0 && end < count; exits--) {
        if (chance(0.7))
          actions.push({
            cost: cost(die),
            to: distribution(
              die,
              tossing ? [onward(), onward(), onward()] : [onward(), pick([onward, inRoom])()],
              stiff,
            ),
          });
      }
      const labels = ['p', 'a', 'b', 'c'].filter((label) => chance(label === 'p' ? (isHall ? 0 : 0.6) : density));
      return { labels: oneLabel ? [pick(['p', 'a', 'b', 'p', 'a', 'b', 'c'])] : labels, actions };
    });
  });
  return pits ? [...states, { labels: [], actions: [] }] : states;
}

/** One mission in five is stiff, and tiny, so that enumeration can judge it where a linear program cannot. */
export function randomMission(seed) {
  const die = dice(seed);
  const { pick } = die;
  const stiff = seed % 5 === 0;
  const size = stiff ? 'tiny' : pick(['tiny', 'tiny', ...Array(9).fill('small'), 'large']);
  const task = randomTask(die);
  const settings = {
    tolerance: pick([0.01, 0.01, 0.01, 0.2, 0.001, 1e-6, 0]),
    service_every: pick([undefined, undefined, undefined, undefined, 1, 3, 20]),
    min_probability: pick([1, 0.5, 1e-12, 1e-12]),
  };
  const { monitor } = describeTask(task);
  const hasChance = (states) =>
    acceptingComponents(
      productOf(states, monitor).flatMap(({ choices }) => choices),
      monitor,
    ).length > 0;
  // Left alone, two models in five would be hopeless, and those test the least.
  let states = randomStates(die, size, stiff, task.anyOrder);
  for (let tries = 0; tries < 4 && !hasChance(states); tries++) states = randomStates(die, size, stiff, task.anyOrder);
  return { stiff, task, settings, states };
}

/** The mission as a user would write it. State i is named `si`, and its k-th action `uk`. */
export function missionText({ task, settings, states }) {
  const { formula, optimize } = describeTask(task);
  const action = ({ cost, to }, index) => [
    `u${index}`,
    { cost, to: Object.fromEntries(to.map(([next, p]) => [`s${next}`, p])) },
  ];
  const lines = states.map(
    ({ labels, actions }, state) =>
      `    s${state}: ${JSON.stringify({ labels, actions: Object.fromEntries(actions.map(action)) })}`,
  );
  const unused = ['p', 'a', 'b', 'c'].filter((label) => !states.some(({ labels }) => labels.includes(label)));
  return [
    `task: ${JSON.stringify({ formula, optimize, ...settings })}`,
    'model:',
    '  initial: s0',
    `  labels: { ${unused.map((label) => `${label}: []`).join(', ')} }`,
    '  states:',
    ...lines,
  ].join('\n');
}

/** The mission as Rondo reads it from a file. */
export function loadMission(mission) {
  const folder = folderWith({ 'mission.yaml': missionText(mission) });
  const { model, task } = readMission(join(folder, 'mission.yaml'));
  return { folder, model, task: readTask(task, model) };
}
