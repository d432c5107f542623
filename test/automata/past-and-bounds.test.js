// Past operators and step bounds, against their definitions evaluated on a word that is written out.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { LimitError } from '../../dist/util/errors.js';
import { seededRandom } from '../../dist/util/random.js';
import { rondo } from '../support/cli.js';
import { lassos, satisfies, subsetsOf, textOf } from '../support/ltl.js';
import { acceptsLasso, modelWith, oneHot, taskOn } from '../support/tasks.js';

const NAMES = ['a', 'b', 'c'];
const MODEL = modelWith(subsetsOf(NAMES), NAMES);
const ROUNDS = Number(process.env.RONDO_FORMULAS ?? 500);
const PAST = ['Y', 'O', 'H', 'S'];

function randomFormula(random, size, isPast = false) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  if (size <= 1) return pick([...NAMES, ...NAMES, ...NAMES, 'true']);
  const first = pick([0, 0, 0, 1, 2]);
  const range = `[${first}:${pick([first, first + 1, first + 3, first + 3, ''])}]`;
  const unary = isPast
    ? ['!', 'Y', 'O', 'H']
    : ['!', 'X', 'F', 'G', 'G', `F${range}`, `G${range}`, 'X[2]', pick(['Y', 'O', 'H'])];
  const binary = isPast ? ['&', '|', 'S'] : ['&', '|', '->', 'U', 'W', 'R', 'S', `U${range}`, `R${range}`, 'W[0:2]'];
  const op = pick(size === 2 || random() < 0.5 ? unary : binary);
  const left = unary.includes(op) ? size - 1 : 1 + Math.floor(random() * (size - 2));
  return [
    op,
    ...[left, size - 1 - left].filter(Boolean).map((part) => randomFormula(random, part, isPast || PAST.includes(op))),
  ];
}

/** The same formula in plain LTL, in which each past formula is a new name. Those are pushed to `pasts`. */
function plain(formula, pasts) {
  if (typeof formula === 'string') return formula;
  if (PAST.includes(formula[0])) return `past${pasts.push(formula) - 1}`;
  const [, op, first, last = first] = /^([^[]+)(?:\[(\d)(?::(\d?))?\])?$/.exec(formula[0]);
  const [p, q] = formula.slice(1).map((operand) => plain(operand, pasts));
  if (first === undefined) return q === undefined ? [op, p] : [op, p, q];
  const until = (left, right, step = 0) => {
    if (step < first) return ['&', left, ['X', until(left, right, step + 1)]];
    if (last === '') return ['U', left, right];
    return step < last ? ['|', right, ['&', left, ['X', until(left, right, step + 1)]]] : right;
  };
  if (op === 'X' || op === 'F') return until('true', p);
  if (op === 'G') return ['!', until('true', ['!', p])];
  if (op === 'W') return ['|', until(p, q), ['!', until('true', ['!', p])]];
  return op === 'U' ? until(p, q) : ['!', until(['!', p], ['!', q])];
}

/** Per position of a finite word: whether a formula that does not look ahead holds. */
function pastTruth(word, formula) {
  if (typeof formula === 'string') return word.map((letter) => formula === 'true' || letter.includes(formula));
  const [p, q] = formula.slice(1).map((operand) => pastTruth(word, operand));
  const holds = {
    '!': (at) => !p[at],
    '&': (at) => p[at] && q[at],
    '|': (at) => p[at] || q[at],
    Y: (at) => at > 0 && p[at - 1],
    O: (at) => p.slice(0, at + 1).includes(true),
    H: (at) => !p.slice(0, at + 1).includes(false),
    S: (at) => q.slice(0, at + 1).some((held, then) => held && !p.slice(then + 1, at + 1).includes(false)),
  }[formula[0]];
  return word.map((_, at) => holds(at));
}

/** A past formula repeats with the loop after as many turns as it has past operators. */
function holds({ stem, loop }, formula) {
  const pasts = [];
  const future = plain(formula, pasts);
  const word = [
    ...stem,
    ...Array(pasts.flat(Infinity).filter((op) => PAST.includes(op)).length + 1)
      .fill(loop)
      .flat(),
  ];
  const truths = pasts.map((past) => pastTruth(word, past));
  const letters = word.map((letter, at) => [
    ...letter,
    ...truths.flatMap((truth, index) => (truth[at] ? `past${index}` : [])),
  ]);
  return satisfies({ stem: letters.slice(0, -loop.length), loop: letters.slice(-loop.length) }, future);
}

describe('past operators and step bounds', () => {
  it('mean what their definitions say, also after resuming from stored progress', () => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seededRandom(seed);
      const inner = randomFormula(random, 2 + (seed % 8));
      const formula = [inner, ['G', inner], ['G', ['F', inner]]][seed % 3];
      const task = taskOn(MODEL, { formula: textOf(formula), optimize: 'true' });
      assert.equal(taskOn(MODEL, { formula: task.formula, optimize: 'true' }).formula, task.formula);
      const [{ stem: before }, ...words] = fc.sample(lassos(subsetsOf(NAMES)), { numRuns: 13, seed });
      const monitor = new TaskMonitor(task);
      const progress = before.reduce((sofar, letter) => monitor.step(sofar, letter), monitor.start);
      const { automaton, resumed } = buildAutomaton(task, MODEL, progress);
      for (const word of words) {
        const told = `${task.formula} on ${JSON.stringify(word)}`;
        assert.equal(acceptsLasso(automaton, word), holds(word, formula), told);
        const whole = { ...word, stem: [...before, ...word.stem] };
        assert.equal(
          acceptsLasso(automaton, word, resumed),
          holds(whole, formula),
          `${told} after ${JSON.stringify(before)}`,
        );
      }
    }
  });

  it('need one state for each step of a bound of thousands, and print as they were typed', () => {
    const model = modelWith(oneHot(['call', 'serve', 'hall']));
    for (const formula of ['G (call -> F<=5000 serve)', 'G (call -> (!serve U[0,5000] serve))']) {
      const task = taskOn(model, { formula, optimize: 'true' });
      assert.equal(task.conjuncts[0].text, formula);
      assert.ok(task.formula.startsWith(formula), task.formula);
      const { automaton } = buildAutomaton(task, model);
      assert.ok(automaton.stateCount <= 5003, String(automaton.stateCount));
      const after = (steps) => ({ stem: [['call'], ['call'], ...Array(steps - 2).fill(['hall'])], loop: [['serve']] });
      assert.deepEqual(
        [5000, 5001].map((steps) => acceptsLasso(automaton, after(steps))),
        [true, false],
      );
      const monitor = new TaskMonitor(task);
      assert.match(
        monitor.describe(monitor.step(monitor.step(monitor.start, ['call']), ['call'])),
        /^(F|!serve U)<=4998 serve$/,
      );
    }
    assert.throws(() => taskOn(model, { formula: 'G F<=20001 call' }), LimitError);
  });

  it('leave Y, O, H and S as names wherever a name can stand', () => {
    const model = modelWith(oneHot(['H', 'S', 'O', 'a']));
    const read = (formula) => taskOn(model, { formula, optimize: 'true' }).conjuncts[0].ltl;
    const shape = ({ op, name, operands }) => (op === 'name' ? name : [op, ...operands.map(shape)]);
    assert.deepEqual(shape(read('H U S')), ['U', 'H', 'S']);
    assert.deepEqual(shape(read('H S S')), ['S', 'H', 'S']);
    assert.deepEqual(shape(read('G (S -> O H)')), ['G', ['->', 'S', ['O', 'H']]]);
    assert.deepEqual(shape(read('previously (a since once O)')), ['Y', ['S', 'a', ['O', 'O']]]);
    assert.match(rondo(['translate', 'G F H & G F S']).stdout, /AP: 2 "H" "S"/);
  });

  it('are refused where the past would look ahead, or take a bound', () => {
    assert.throws(
      () => taskOn(MODEL, { formula: 'G (a -> O F b)', optimize: 'a' }),
      /O looks at the past.*\n.*\n {12}\^{3}$/,
    );
    assert.throws(() => taskOn(MODEL, { formula: 'G (a -> O<=3 b)', optimize: 'a' }), /O takes no step bound/);
  });
});
