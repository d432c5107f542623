// Random small missions with variables. Each expression comes as its text and as a function of a state, so that the
// unfolding beside this file needs no parser. Places lie on a line, one metre apart.

/** A seeded generator (mulberry32). */
export function generator(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const random = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return { random, chance: (share) => random() < share, pick: (items) => items[Math.floor(random() * items.length)] };
}

const term = (text, of) => ({ text, of });

function conditionsOf({ variables, battery, places }) {
  const { load, call, open } = variables;
  return [
    ...places.map((_, index) => term(`!"at${index}"`, ({ place }) => place !== index)),
    load && term('load > 0', ({ values }) => values.load > 0),
    load && term('!full', ({ values }) => values.load !== load.range[1]),
    call && term('call', ({ values }) => values.call),
    call && load && term('call | mod(load, 2) = 1', ({ values }) => values.call || values.load % 2 === 1),
    open && term('open', ({ values }) => values.open),
    battery && term('battery < 0.7', ({ level }) => level / battery.levels < 0.7),
  ].filter(Boolean);
}

function jobsOf({ chance, pick }, site, duration) {
  const { variables, battery, places } = site;
  const job = (rest) => ({ at: pick([...places.keys()]), ...duration(), success: pick([1, 1, 1, 0.8]), ...rest });
  const loadBy = (step) => ({ load: term(`load + ${step}`, ({ values }) => values.load + step) });
  const jobs = { work: job(variables.load ? { set: loadBy(-1) } : {}) };
  if (chance(0.15)) jobs.work.if = pick(conditionsOf(site));
  if (variables.load) jobs.pick = job({ set: loadBy(1) });
  if (variables.call) {
    const set = { call: term('false', () => false) };
    // Both values are read before either is written.
    if (variables.open && chance(0.5)) set.open = term('call', ({ values }) => values.call);
    jobs.serve = job({ if: term('call', ({ values }) => values.call), set });
  }
  if (battery) jobs.charge = job({ recharge: pick([1, 1, 0.5, 0.7]), success: chance(0.1) ? 0.9 : 1 });
  return jobs;
}

function taskOf({ chance, pick }, { variables, places }) {
  const extras = [
    { text: `G F at${places.length - 1}`, recurs: ({ place }) => place === places.length - 1 },
    variables.load && { text: 'G F load >= 1', recurs: ({ values }) => values.load >= 1, isComparison: true },
    variables.call && { text: 'G (call -> F serve)', responds: true },
    variables.call && { text: 'G (call -> F serve)', responds: true },
  ].filter(Boolean);
  return { perTime: chance(0.35), extra: chance(0.6) ? pick(extras) : undefined };
}

/** With `isRounded`, durations are not whole levels and steps. */
export function randomSite(seed, { isRounded = seed % 3 === 0, isStrict = false } = {}) {
  const dice = generator(seed);
  const { chance, pick } = dice;
  const length = () => pick(isRounded ? [0.6, 1, 1.3, 1.7] : [1, 1, 2]);
  const duration = () => (chance(0.25) ? { cost: pick([0, 3, 7]), time: length() } : { cost: length() });
  const budgets = pick(['battery', 'battery', 'deadline', 'deadline', ...(isStrict ? ['battery deadline'] : ['', ''])]);
  const [hasBattery, hasDeadline] = ['battery', 'deadline'].map((word) => budgets.includes(word));
  const hasBoth = !isStrict && hasBattery && chance(0.08);
  const count = hasBoth ? 2 : pick([2, 3, 3]);
  const rich = hasBoth ? 0 : hasBattery || hasDeadline ? 0.3 : 0.8;
  const variables = {};
  if (chance(rich)) variables.load = { range: [0, hasBattery || hasDeadline ? 1 : 2], initial: pick([0, 1]) };
  if (chance(rich)) variables.call = { initial: chance(0.3), rises: pick([3, 10]) };
  if (chance(rich / 2)) variables.open = { initial: chance(0.5), rises: pick([2, 5]), falls: pick([4, 9]) };
  const site = { variables, places: Array.from({ length: count }, () => []), zones: [], deadlines: [], penalties: [] };
  const levels = isStrict ? 12 : pick([5, 6, 7]);
  if (hasBattery) site.battery = { levels, lasts: levels * (isRounded ? 1.25 : 1), reserve: pick([0, 0.1, 0.2]) };

  const conditions = conditionsOf(site);
  site.places.forEach((moves, from) => {
    for (const to of new Set([(from + 1) % count, (from + count - 1) % count])) {
      const move = { to, ...duration(), success: chance(isStrict ? 0.05 : 0.15) ? 0.75 : 1 };
      moves.push(chance(0.1) ? { ...move, if: pick(conditions) } : move);
    }
  });
  site.jobs = jobsOf(dice, site, duration);
  if (chance(variables.call || variables.open ? 0.8 : 0.2)) site.wait = length();
  if (chance(0.5)) site.penalties.push({ while: pick(conditions), rate: pick([0.5, 2]) });
  if (!isStrict && chance(0.15)) site.zones.push({ x: pick([0.5, 1]), risk: pick([0.01, 0.2]) });
  if (variables.open && chance(0.6)) site.zones.push({ x: 0.5, if: term('open', ({ values }) => values.open) });
  const canStrand = hasBattery || site.zones.some(({ risk }) => risk);
  if (!isStrict && canStrand && chance(0.6)) site.rescue = { to: pick([0, 1]), cost: pick([2, 9, 40]) };
  if (hasDeadline || hasBoth) {
    const reach = pick([
      term('at0', ({ place }) => place === 0),
      term('at1 | work', ({ place, job }) => place === 1 || job === 'work'),
      ...(variables.call ? [term('!call', ({ values }) => !values.call)] : []),
    ]);
    const late = !isStrict && chance(0.5) ? { late: pick([0.5, 3]) } : {};
    site.deadlines.push({ reach, within: isStrict ? 9 : hasBoth ? 3 : pick([3, 5, 6]), step: 1, ...late });
  }
  return { ...site, task: taskOf(dice, site), isRounded };
}

/** The site as a user would write it. */
export function missionOf(site) {
  const { variables, places, jobs, zones, deadlines, penalties, wait, battery, rescue, task } = site;
  const states = places.map((moves, from) => {
    const actions = moves.map(({ to, success, ...rest }) => [
      `to${to}`,
      { ...rest, to: success < 1 ? { [`p${to}`]: success, [`p${from}`]: 1 - success } : `p${to}` },
    ]);
    return [`p${from}`, { labels: [`at${from}`], pose: [from, 0], actions: Object.fromEntries(actions) }];
  });
  const mission = {
    task: {
      formula: ['G F work', task.extra?.text].filter(Boolean).join(' & '),
      ...(task.perTime ? { per: 'time' } : { optimize: 'work' }),
      deadlines,
    },
    model: {
      ...{ initial: 'p0', states: Object.fromEntries(states), variables, penalties, wait, battery },
      labels: variables.load && { full: { if: `load = ${variables.load.range[1]}` } },
      jobs: Object.fromEntries(Object.entries(jobs).map(([name, job]) => [name, { ...job, at: `at${job.at}` }])),
      zones: zones.map(({ x, ...effect }) => ({ box: [x - 0.2, -1, x + 0.2, 1], ...effect })),
      rescue: rescue && { ...rescue, to: `p${rescue.to}` },
    },
  };
  return JSON.parse(JSON.stringify(mission, (_, value) => (value?.of ? value.text : value)));
}
