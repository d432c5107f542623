// Random tasks, each with its text for Rondo and a monitor of its own, so that the checks do not rest on Rondo's
// translation. A monitor has `start`, `step(memory, labels) -> [memory, marks]` with the memory BROKEN once it cannot
// recover, and `options`: a run is accepted if, for one option, all of `inf` recur and none of `fin`.
export const BROKEN = 'broken';
export const CYCLE = 'cycle';
/** The mark of a step that takes time, where actions have a `time`. */
export const TIME = 'time';

const ALWAYS = [{ inf: [], fin: [] }];

const CONDITIONS = {
  a: (labels) => labels.includes('a'),
  b: (labels) => labels.includes('b'),
  c: (labels) => labels.includes('c'),
  p: (labels) => labels.includes('p'),
  '!a': (labels) => !labels.includes('a'),
  '(p | a)': (labels) => labels.includes('p') || labels.includes('a'),
  '(p & !b)': (labels) => labels.includes('p') && !labels.includes('b'),
  '(b -> c)': (labels) => !labels.includes('b') || labels.includes('c'),
};

const holds = (condition, labels) => CONDITIONS[condition](labels);

/** A part that needs no memory: each label is a mark. */
const limit = (text, options) => ({ text, start: 0, step: (_, labels) => [0, labels], options });

const PARTS = {
  recur: (x) => limit(`G F ${x}`, [{ inf: [x], fin: [] }]),
  settle: (x) => limit(`F G !${x}`, [{ inf: [], fin: [x] }]),
  recurEither: (x, y) =>
    limit(
      `(G F ${x} | G F ${y})`,
      [x, y].map((mark) => ({ inf: [mark], fin: [] })),
    ),
  settleEither: (x, y) =>
    limit(
      `(F G !${x} | F G !${y})`,
      [x, y].map((mark) => ({ inf: [], fin: [mark] })),
    ),
  fair: (x, y) =>
    limit(`(G F ${x} -> G F ${y})`, [
      { inf: [], fin: [x] },
      { inf: [y], fin: [] },
    ]),
  exclusive: (x, y) =>
    limit(`(G F ${x} <-> F G !${y})`, [
      { inf: [x], fin: [y] },
      { inf: [y], fin: [x] },
    ]),
  avoid: (x) => ({
    text: `G !${x}`,
    start: 0,
    step: (_, labels) => [holds(x, labels) ? BROKEN : 0, []],
    options: ALWAYS,
  }),
  visit: (x) => ({
    text: `F ${x}`,
    start: false,
    step: (done, labels) => (done || holds(x, labels) ? [true, [`did ${x}`]] : [false, []]),
    options: [{ inf: [`did ${x}`], fin: [] }],
  }),
  respond: (x, y) => ({
    text: `G (${x} -> F ${y})`,
    start: false,
    step: (owed, labels) => ((owed || holds(x, labels)) && !holds(y, labels) ? [true, []] : [false, [`${y} for ${x}`]]),
    options: [{ inf: [`${y} for ${x}`], fin: [] }],
  }),
  notNext: (x, y) => ({
    text: `G (${x} -> X !${y})`,
    start: false,
    step: (armed, labels) => [armed && holds(y, labels) ? BROKEN : holds(x, labels), []],
    options: ALWAYS,
  }),
  deliver: (x) => ({
    text: `G (p -> X (!p U ${x}))`,
    start: false,
    step: (loaded, labels) => {
      const pending = loaded && !holds(x, labels);
      return [pending && holds('p', labels) ? BROKEN : pending || holds('p', labels), pending ? [] : [`${x} served`]];
    },
    options: [{ inf: [`${x} served`], fin: [] }],
  }),
};

/** What ends a cycle. The memory lists the sites that this round has had. */
function roundOf(sites, anyOrder) {
  const call = `${anyOrder ? 'round_any_order' : 'round'}(${sites.join(', ')})`;
  return {
    text: sites.length === 1 ? sites[0] : call,
    start: [],
    step: (had, labels) => {
      const open = sites.filter((site) => !had.includes(site)).slice(0, anyOrder ? sites.length : 1);
      const now = [...had, ...open.filter((site) => holds(site, labels)).slice(0, 1)].sort();
      return now.length === sites.length ? [[], [CYCLE]] : [now, []];
    },
    options: [{ inf: [CYCLE], fin: [] }],
  };
}

function conjunction(parts) {
  return {
    start: parts.map(({ start }) => start),
    step: (memory, labels) => {
      const steps = parts.map(({ step }, index) => step(memory[index], labels));
      const next = steps.map(([after]) => after);
      return [next.includes(BROKEN) ? BROKEN : next, steps.flatMap(([, marks]) => marks)];
    },
    options: parts.reduce(
      (sofar, { options }) =>
        sofar.flatMap((one) =>
          options.map((other) => ({ inf: [...one.inf, ...other.inf], fin: [...one.fin, ...other.fin] })),
        ),
      ALWAYS,
    ),
  };
}

/** A task as plain data: `parts` lists a name of PARTS with its labels, and `sites` the conditions of a round. */
export function randomTask({ pick, chance, shuffled }) {
  const names = [...Object.keys(PARTS), ...Array(6).fill('recur'), 'settleEither'];
  const parts = Array.from({ length: pick([0, 1, 1, 1, 2, 2, 3]) }, () => [pick(names), ...shuffled(['a', 'b', 'c'])]);
  if (chance(0.2)) return { parts, sites: shuffled(['p', 'a', 'b']).slice(0, pick([2, 2, 3])), anyOrder: chance(0.4) };
  return { parts, sites: [chance(0.2) ? pick(['(p | a)', '(p & !b)', '(b -> c)', '!a']) : 'p'], anyOrder: false };
}

export function describeTask({ parts, sites, anyOrder }) {
  const round = roundOf(sites, anyOrder);
  const built = parts.map(([name, ...labels]) => PARTS[name](...labels));
  const formula = [...sites.map((site) => `G F ${site}`), ...built.map(({ text }) => text)].join(' & ');
  return { formula, optimize: round.text, monitor: conjunction([round, ...built]) };
}

export function isAccepted({ options }, marks) {
  return options.some(({ inf, fin }) => inf.every((mark) => marks.has(mark)) && !fin.some((mark) => marks.has(mark)));
}
