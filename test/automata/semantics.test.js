import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ListedAlphabet } from '../../dist/automata/alphabet.js';
import { Bdd } from '../../dist/automata/bdd.js';
import { rabinForm } from '../../dist/automata/rabin/rabin.js';
import { tabulated } from '../../dist/automata/table.js';
import { Translator } from '../../dist/automata/translation/translator.js';
import { toFormula } from '../../dist/ltl/convert.js';
import { Effort } from '../../dist/ltl/effort.js';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { formulas, lassos, satisfies, subsetsOf, textOf } from '../support/ltl.js';
import { acceptsLasso, cycleEnds, modelWith, runOf, taskOn } from '../support/tasks.js';

const NAMES = ['a', 'b', 'c'];
const ALL_LETTERS = subsetsOf(NAMES);
const GF = (formula) => ['G', ['F', formula]];

/** What `optimize` says, and what that demands. */
const CYCLES = [
  ['true', 'true'],
  ['a', GF('a')],
  ['b & !c', GF(['&', 'b', ['!', 'c']])],
  ['round(a, b)', ['&', GF('a'), GF('b')]],
  ['round_any_order(a, b, c)', ['&', GF('a'), ['&', GF('b'), GF('c')]]],
];

function cases(size, alphabets, cycles) {
  return fc.tuple(formulas(NAMES, size), alphabets, cycles).chain(([formula, letters, [optimize, demand]]) => {
    const words = fc.array(lassos(letters), { minLength: 25, maxLength: 25 });
    return words.map((chosen) => {
      const model = modelWith(letters, NAMES);
      const task = taskOn(model, { formula: textOf(formula), optimize });
      return { text: `${task.formula} by ${optimize}`, model, task, meaning: ['&', formula, demand], words: chosen };
    });
  });
}

const mixedCases = (size) => cases(size, fc.subarray(ALL_LETTERS, { minLength: 2 }), fc.constantFrom(...CYCLES));

function check(arbitrary, numRuns, seed, test) {
  for (const item of fc.sample(arbitrary, { numRuns, seed })) test(item);
}

function assertLanguage(automaton, { text, meaning, words }) {
  for (const word of words) {
    assert.equal(acceptsLasso(automaton, word), satisfies(word, meaning), `${text} on ${JSON.stringify(word)}`);
  }
}

describe("automata against LTL's semantics on random lassos", () => {
  it('agrees for 3,000 formulas over all label sets', () => {
    check(cases(16, fc.constant(ALL_LETTERS), fc.constant(CYCLES[0])), 3000, 1, (item) => {
      assertLanguage(buildAutomaton(item.task, item.model).automaton, item);
    });
  });

  it('agrees for 1,000 tasks with cycles, on models that have only some label sets', () => {
    check(mixedCases(14), 1000, 2, (item) => assertLanguage(buildAutomaton(item.task, item.model).automaton, item));
  });

  it('agrees wherever the effort for reductions happens to run out', () => {
    const items = cases(18, fc.constant(ALL_LETTERS), fc.constant(CYCLES[0]));
    check(fc.tuple(items, fc.noBias(fc.nat(40_000))), 1500, 6, ([item, spare]) => {
      const alphabet = new ListedAlphabet(new Bdd(new Effort(Infinity, spare)), ALL_LETTERS);
      const translator = new Translator(alphabet);
      const parts = item.task.conjuncts.flatMap(({ ltl, text }) =>
        translator.partsOf(toFormula(translator.formulas, ltl), text),
      );
      assertLanguage({ ...tabulated(translator.intersection(parts), alphabet), letters: ALL_LETTERS }, item);
    });
  });

  it('keeps the language and the ends of cycles in the Rabin form', () => {
    check(mixedCases(14), 600, 3, (item) => {
      const { automaton } = buildAutomaton(item.task, item.model);
      const rabin = rabinForm(automaton);
      assertLanguage(rabin, item);
      assert.equal(rabin.acceptance.op, 'or');
      for (const pair of rabin.acceptance.parts)
        assert.deepEqual(
          pair.parts.map(({ op }) => op),
          ['fin', 'inf'],
        );
      for (const { stem, loop } of item.words) {
        const word = [...stem, ...loop, ...loop];
        assert.deepEqual(cycleEnds(rabin, word), cycleEnds(automaton, word), item.text);
      }
    });
  });

  it('resumes from progress made on label sets that the model lacks', () => {
    const pasts = fc.array(fc.constantFrom(...ALL_LETTERS), { maxLength: 5 });
    let brokenSeen = 0;
    check(fc.tuple(mixedCases(12), pasts), 800, 4, ([item, past]) => {
      const monitor = new TaskMonitor(item.task);
      const progress = past.reduce((before, letter) => monitor.step(before, letter), monitor.start);
      const { automaton, resumed } = buildAutomaton(item.task, item.model, progress);
      assertLanguage(automaton, item);
      for (const word of item.words) {
        const expected = satisfies({ stem: [...past, ...word.stem], loop: word.loop }, item.meaning);
        assert.equal(acceptsLasso(automaton, word, resumed), expected, `${item.text} after ${JSON.stringify(past)}`);
      }
      if (monitor.broken(progress) === undefined) return;
      brokenSeen++;
      assert.equal(automaton.dead[resumed], 1, item.text);
    });
    assert.ok(brokenSeen > 20);
  });

  it('counts the same cycles after resuming as without a break', () => {
    check(mixedCases(8), 300, 5, ({ task, model, words: [{ stem, loop }], text }) => {
      const monitor = new TaskMonitor(task);
      const progress = stem.reduce((before, letter) => monitor.step(before, letter), monitor.start);
      const { automaton, resumed } = buildAutomaton(task, model, progress);
      const { state } = runOf(automaton, automaton.initial, stem);
      const word = [...loop, ...loop, ...loop];
      assert.deepEqual(cycleEnds(automaton, word, resumed), cycleEnds(automaton, word, state), text);
    });
  });
});
