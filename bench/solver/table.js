// The benchmark's results in Markdown. A peer that hit the cap has the value null, and the cap as its time.
import { cpus } from 'node:os';

/** Storm's value iteration stops when a sweep changes little, which leaves it further from the truth than that. */
const AGREEMENT = { Storm: 1e-3, HiGHS: 1e-6 };
const LARGE = 100_000;

const COLUMNS = ['Case', 'Product states', 'ACPC', 'Rondo solve (s)', 'Start to exit (s)', 'Peak bytes a state'];
const PEER_COLUMNS = ['Peer, fastest setting', 'Peer solve (s)', 'Peer / Rondo', 'Values differ by'];

const row = (cells) => `| ${cells.join(' | ')} |`;
const figure = (value) => String(Number(value.toPrecision(3)));
const difference = (ours, theirs) => Math.abs(ours - theirs) / Math.abs(theirs);
const speedUp = ({ rondo, peer }) => peer.seconds / rondo.solve;
const bytesPerState = ({ rondo, size }) => Math.round(rondo.peakBytes / size.states);
const least = (results, score) => results.reduce((best, result) => (score(result) < score(best) ? result : best));

export const agrees = (ours, theirs, peerName) => difference(ours, theirs) <= AGREEMENT[peerName];

/** The peer's most trustworthy value, or null if it has none. */
const checkValue = ({ soundValue, value }) => (soundValue === undefined ? value : soundValue);

function peerCells(result) {
  const { rondo, peer } = result;
  if (!peer) return PEER_COLUMNS.map(() => '');
  const over = peer.value === null ? '> ' : '';
  const gap = (value) => (value === null ? 'no answer' : difference(rondo.value, value).toExponential(0));
  return [
    `${result.case.peer}, ${peer.setting.replaceAll('_', ' ')}`,
    over + figure(peer.seconds) + (result.case.query === 'program' ? `, and ${figure(peer.build)} to build` : ''),
    over + figure(speedUp(result)),
    gap(peer.value) + (peer.soundValue === undefined ? '' : ` (sound: ${gap(peer.soundValue)})`),
  ];
}

export function caseRow(result) {
  if (result.error) return row([result.case.name, `failed: ${result.error.replaceAll(/\s+/g, ' ')}`]);
  const { size, rondo } = result;
  const ours = [size.states.toLocaleString('en'), rondo.value.toPrecision(7), figure(rondo.solve), figure(rondo.total)];
  return row([result.case.name, ...ours, bytesPerState(result), ...peerCells(result)]);
}

function stormFigures(results) {
  const large = results.filter((result) => result.peer && result.case.peer === 'Storm' && result.size.states > LARGE);
  const having = (key, value) => large.filter((result) => result.case[key] === value);
  const [maps, programs] = [having('family', 'map'), having('family', 'program')];
  const fromFile = (key) => (result) => (result.peer.build + result.peer.seconds) / result.rondo[key];
  const groups = [
    ['Solving, public maps', maps, speedUp],
    ['Solving, those with slip', maps.filter((result) => result.case.slip > 0), speedUp],
    ['Solving, all in sound mode', having('isSound', true), speedUp],
    ['Solving, the PRISM programs among them', programs, speedUp],
    ['Solving, the batteries, calls and deadlines among them', having('family', 'site'), speedUp],
    ['From a PRISM file to the answer', programs, fromFile('toAnswer')],
    ["The same, with Node's start and Rondo's explanation of the plan", programs, fromFile('total')],
  ];
  return groups
    .filter(([, group]) => group.length > 0)
    .map(([title, group, score]) => {
      const mean = Math.exp(group.reduce((sum, result) => sum + Math.log(score(result)), 0) / group.length);
      const worst = least(group, score);
      return [title, group.length, figure(mean), `${figure(score(worst))} (${worst.case.name})`];
    });
}

function ownFigures(results) {
  const named = new Map(results.map((result) => [result.case.name, result]));
  const figures = [];
  for (const result of results) {
    const { name, baseline, tenth } = result.case;
    if (named.has(baseline)) {
      const perTransition = ({ rondo, size }) => rondo.solve / size.transitions;
      const ratio = perTransition(result) / perTransition(named.get(baseline));
      figures.push([`Time a transition, ${name} / single pickup`, figure(ratio)]);
    }
    if (named.has(tenth)) {
      const small = named.get(tenth);
      const [states, time] = [result.size.states / small.size.states, result.rondo.solve / small.rondo.solve];
      const measured = `${figure(time ** (1 / Math.log10(states)))} (${figure(time)} for ${figure(states)} times)`;
      figures.push([`Time for ten times the states, up to ${name}`, measured]);
    }
  }
  if (results.length > 0) {
    const largest = least(results, ({ size }) => -size.states);
    figures.push([`Peak bytes a product state, ${largest.case.name}`, bytesPerState(largest)]);
  }
  return figures;
}

function table(header, rows) {
  return [row(header), row(header.map(() => '---')), ...rows].join('\n');
}

export function report(results) {
  const finished = results.filter(({ error }) => !error);
  const checked = finished.filter(({ peer }) => peer && checkValue(peer) !== null);
  const agreeing = checked.filter((result) => agrees(result.rondo.value, checkValue(result.peer), result.case.peer));
  const figures = [
    ...ownFigures(finished),
    ['Cases that finished', `${finished.length} of ${results.length}`],
    ["Values that agree with the peer's", `${agreeing.length} of ${checked.length}`],
  ];
  const text = [
    table([...COLUMNS, ...PEER_COLUMNS], results.map(caseRow)),
    table(['Storm / Rondo, large cases', 'Cases', 'Geometric mean', 'Worst'], stormFigures(finished).map(row)),
    table(['Figure', 'Measured'], figures.map(row)),
    `Large means above ${LARGE.toLocaleString('en')} product states. ` +
      `Machine: ${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.version}.`,
  ].join('\n\n');
  return { text, valuesAgree: finished.length === results.length && agreeing.length === checked.length };
}
