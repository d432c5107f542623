// A random site as an MDP, by the six rules of a step in the manual, and its optimum. It imports nothing of Rondo's.
// A state is { place, job, values, level, clocks }, and a stranded one has the place null.
import { solveByLinearProgram } from '../../optimality/support/linear-program.js';
import { productOf } from '../../optimality/support/product.js';
import { CYCLE, TIME } from '../../optimality/support/tasks.js';

/** A distribution is a list of [thing, probability]. */
const then = (distribution, next) =>
  distribution.flatMap(([thing, p]) => next(thing).flatMap(([other, q]) => (q > 0 ? [[other, p * q]] : [])));

function rounded(number) {
  const lower = Math.floor(number + 1e-9);
  const fraction = number - lower < 1e-9 ? 0 : number - lower;
  return [
    [lower, 1 - fraction],
    [lower + 1, fraction],
  ];
}

function chanceOfTrue({ rises = Infinity, falls = Infinity }, now, time) {
  const [up, down] = [1 / rises, 1 / falls];
  const settled = up / (up + down);
  return settled + (Number(now) - settled) * Math.exp(-(up + down) * time);
}

/** Each has a cost, a time, and results: where it ends, with `job`, `set`, `recharge` and `risk` where they apply. */
function actionsOf(site, state) {
  const { place } = state;
  const { rescue, wait } = site;
  if (place === null) return rescue ? [{ cost: rescue.cost, results: [[{ place: rescue.to, recharge: 1 }, 1]] }] : [];
  const attempt = ({ cost, time, success }, result) => ({
    ...{ cost, time },
    results: [
      [result, success],
      [{ place }, 1 - success],
    ].filter(([, p]) => p > 0),
  });
  const moves = site.places[place].flatMap((move) => {
    const met = site.zones.filter(({ x }) => Math.min(place, move.to) <= x && x <= Math.max(place, move.to));
    if ([move, ...met].some((part) => part.if && !part.if.of(state))) return [];
    return attempt(move, { place: move.to, risk: met.find(({ x, risk }) => risk && x !== place)?.risk });
  });
  const jobs = Object.entries(site.jobs).flatMap(([name, job]) => {
    if (job.at !== place || (job.if && !job.if.of(state))) return [];
    const set = Object.fromEntries(Object.entries(job.set ?? {}).map(([key, value]) => [key, value.of(state)]));
    if (set.load < 0 || set.load > site.variables.load?.range[1]) return [];
    return attempt(job, { place, job: name, set, recharge: job.recharge });
  });
  return [...moves, ...jobs, ...(wait ? [{ cost: wait, results: [[{ place }, 1]] }] : [])];
}

function outcomesOf({ variables, battery, deadlines }, state, time, { place, job, set = {}, recharge, risk = 0 }) {
  let outcomes = [[{ ...state, place, job, values: { ...state.values, ...set } }, 1]];
  for (const [name, variable] of Object.entries(variables)) {
    if (variable.range || name in set) continue;
    const chance = chanceOfTrue(variable, state.values[name], time);
    outcomes = then(outcomes, (next) =>
      [true, false].map((now) => [{ ...next, values: { ...next.values, [name]: now } }, now ? chance : 1 - chance]),
    );
  }
  if (battery) {
    const { levels, lasts } = battery;
    const level = Math.min(levels, state.level + (recharge ? recharge * levels : (-time * levels) / lasts));
    outcomes = then(outcomes, (next) => rounded(level).map(([whole, p]) => [{ ...next, level: whole }, p]));
  }
  outcomes = then(outcomes, (next) => {
    const stranding = battery && next.level < battery.reserve * battery.levels - 1e-9 ? 1 : risk;
    return [
      [next, 1 - stranding],
      [{ ...next, place: null, job: job === 'serve' ? job : undefined, level: 0 }, stranding],
    ];
  });
  deadlines.forEach(({ reach, within }, index) => {
    outcomes = then(outcomes, (next) =>
      rounded(reach.of(next) ? 0 : Math.min(within, state.clocks[index] + time)).map(([clock, p]) => [
        { ...next, clocks: next.clocks.with(index, clock) },
        p,
      ]),
    );
  });
  return outcomes;
}

/** The reachable states, each with its `actions` as `productOf` takes them. Its `labels` are the state itself. */
function unfold(site) {
  const { variables, battery, deadlines, penalties, task } = site;
  const [states, numbers] = [[], new Map()];
  const numberOf = (state) => {
    const key = JSON.stringify([state.place, state.job, state.values, state.level, state.clocks]);
    if (!numbers.has(key)) numbers.set(key, states.push({ labels: state, actions: [] }) - 1);
    return numbers.get(key);
  };
  const values = Object.fromEntries(Object.entries(variables).map(([name, { initial }]) => [name, initial]));
  numberOf({ place: 0, values, level: battery?.levels ?? 0, clocks: deadlines.map(() => 0) });
  for (const { labels: state, actions } of states) {
    for (const { cost, time = cost, results } of actionsOf(site, state)) {
      const beyond = deadlines.map(({ within }, index) => Math.max(0, state.clocks[index] + time - within));
      if (deadlines.some(({ late }, index) => late === undefined && beyond[index] > 1e-9)) continue;
      const prices = [
        ...penalties.map((penalty) => (penalty.while.of(state) ? penalty.rate * time : 0)),
        ...deadlines.map(({ late = 0 }, index) => late * beyond[index]),
      ];
      const to = then(results, (result) => outcomesOf(site, state, time, result)).map(([next, p]) => [
        numberOf(next),
        p,
      ]);
      actions.push({
        cost: prices.reduce((sum, price) => sum + price, cost),
        time: task.perTime ? time : undefined,
        to,
      });
    }
  }
  return states;
}

/** Its memory is whether a call waits for its answer. */
function monitorOf({ perTime, extra }) {
  return {
    start: false,
    step(waits, state) {
      const stillWaits = extra?.responds ? (waits || state.values.call) && state.job !== 'serve' : false;
      const isServed = extra?.recurs ? extra.recurs(state) : !stillWaits;
      return [stillWaits, [...(state.job === 'work' ? [CYCLE] : []), ...(isServed ? ['extra'] : [])]];
    },
    options: [{ inf: [CYCLE, 'extra', ...(perTime ? [TIME] : [])], fin: [] }],
  };
}

/** The best probability, the least cost given success, and the states that the site unfolds to. */
export function optimumOf(site) {
  const [states, monitor] = [unfold(site), monitorOf(site.task)];
  return {
    ...solveByLinearProgram(productOf(states, monitor), monitor, { withPrefix: false }),
    states: states.map(({ labels }) => labels),
  };
}
