import assert from 'node:assert/strict';
import { taskTexts } from '../../dist/task/spec.js';
import { withConjuncts } from '../../dist/task/task.js';
import { modelWith, oneHot, taskOn } from '../support/tasks.js';

const model = modelWith(oneHot(['a', 'b', 'c', 'wet floor']));
const read = (spec) => taskOn(model, spec);
const textsOf = (task) => task.conjuncts.map(({ text }) => text);

describe('reading a task', () => {
  it("keeps the conjuncts in the user's words, and prints them expanded", () => {
    const task = read({ formula: '([]<>a &&\n avoid(b, c)) && [](a -> <>b)' });
    assert.deepEqual(textsOf(task), ['[]<>a', 'avoid(b, c)', '[](a -> <>b)']);
    assert.equal(task.formula, 'G F a & G !b & G !c & G (a -> F b)');
    assert.deepEqual(task.propositions, ['a', 'b', 'c']);
  });

  it('adds G F pi only where it is missing', () => {
    assert.deepEqual(textsOf(read({ formula: 'G !c', optimize: 'a | b' })), ['G !c', 'G F (a | b)']);
    assert.deepEqual(textsOf(read({ formula: 'GFa & G !c', optimize: 'a' })), ['GFa', 'G !c']);
    assert.equal(read({ formula: 'G F a & G F b', optimize: 'round(b, a)' }).formula, 'G F a & G F b');
  });

  it('optimizes the patrol, else the delivery, else the one G F', () => {
    const defaults = [
      ['G F c & patrol(a, b) & deliver(b, c)', 'round(a, b)'],
      ['G F c & deliver(a, b)', 'round(a, b)'],
      ['patrol(a)', 'a'],
      ['G (F (a & !b) & !c) & F b', 'a & !b'],
      ['G F a & G F a & (G F b | G F c)', 'a'],
    ];
    for (const [formula, optimize] of defaults) assert.equal(read({ formula, optimize: ' ' }).optimize, optimize);
  });

  it('lets every step end a cycle where per is set and optimize is not', () => {
    for (const formula of [undefined, 'G !c', 'patrol(a, b)', 'G F a & G F b']) {
      assert.equal(read({ formula, per: 'time' }).optimize, 'true');
    }
    assert.equal(read({ optimize: 'round(a, b)', per: 'time' }).optimize, 'round(a, b)');
    assert.deepEqual(taskTexts(read({ per: 'time', skipUnreachable: false }).spec), { per: 'time' });
  });

  it('asks for optimize, with the choices, where the formula does not settle it', () => {
    assert.throws(() => read({ formula: 'G F a & G F b' }), /"optimize" to round\(a, b\).*one of: a; b/);
    assert.throws(() => read({ formula: 'patrol(a, b) & patrol(b, c)' }), /round\(a, b\); round\(b, c\)/);
    assert.throws(() => read({ formula: 'F a & G !b' }), /nothing says what ends a cycle/);
  });

  it('takes a label, a Boolean formula or a round to optimize, and nothing temporal', () => {
    assert.equal(read({ formula: 'true', optimize: 'wet floor' }).optimize, '"wet floor"');
    assert.equal(read({ formula: 'true', optimize: 'round_any_order(a|b,c)' }).optimize, 'round_any_order(a | b, c)');
    for (const optimize of ['| a b', 'a | b']) {
      assert.equal(read({ formula: 'G ! c', syntax: 'prefix', optimize }).optimize, 'a | b');
    }
    assert.throws(() => read({ formula: 'true', optimize: 'round(a, F b)' }), /without temporal operators/);
    assert.throws(() => read({ formula: 'true', optimize: 'round()' }), /name the sites/);
  });

  it('warns that optimizing one stop of a pattern rewards staying there', () => {
    assert.match(read({ formula: 'deliver(a, b)', optimize: 'a' }).warnings[0], /staying there.*round\(a, b\)/);
    assert.deepEqual(read({ formula: 'deliver(a, b)' }).warnings, []);
  });

  it('names the file and line of the text at fault', () => {
    const places = { formula: 'm.yaml:2', optimize: 'm.yaml:3', syntax: 'm.yaml:4' };
    assert.throws(() => read({ formula: 'G F', places }), { message: /^m\.yaml:2: formula: / });
    assert.throws(() => read({ formula: 'G F a', optimize: 'd', places }), { message: /^m\.yaml:3: optimize: / });
    assert.throws(() => read({ formula: 'G F a', syntax: 'x', places }), { message: /^m\.yaml:4: syntax: / });
  });

  it('refuses an empty task, a double one, and numbers out of range', () => {
    assert.throws(() => read({ formula: '' }), /task is empty/);
    assert.throws(() => read({ formula: 'G F a', automaton: 'HOA: v1' }), /both a formula and an automaton/);
    assert.throws(() => read({ formula: 'G F a', tolerance: NaN }), /tolerance is NaN/);
    assert.throws(() => read({ formula: 'G F a', serviceEvery: 1.5 }), /service_every is 1.5/);
    assert.throws(() => read({ formula: 'G F a', minProbability: 2 }), /min_probability is 2/);
  });

  it('keeps the round of some conjuncts only with the one that demands it', () => {
    const task = read({ formula: 'avoid(c) & patrol(a, b)' });
    assert.deepEqual(
      [[1], [0], []].map((indices) => withConjuncts(task, indices).optimize),
      ['round(a, b)', 'true', 'true'],
    );
    assert.equal(withConjuncts(task, [0]).formula, 'G !c');
  });

  it('is plain data that can pass to a worker', () => {
    const task = read({ formula: 'deliver(a, b)' });
    assert.deepEqual(structuredClone(task), task);
  });
});
