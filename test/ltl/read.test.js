import assert from 'node:assert/strict';
import fc from 'fast-check';
import { print, printName } from '../../dist/ltl/print.js';
import { dialectNamed } from '../../dist/ltl/syntax/dialects.js';
import { expanded, readFormula } from '../../dist/ltl/syntax/read.js';
import { InputError } from '../../dist/util/errors.js';
import { formulas, textOf } from '../support/ltl.js';

function read(text, { syntax = '', labels } = {}) {
  const source = { text };
  const { written, warnings } = readFormula(source, dialectNamed({ text: syntax }), labels && new Set(labels));
  return { printed: print(expanded(written, source)), warnings };
}

function assertReads(options, table) {
  for (const [text, printed] of table) assert.equal(read(text, options).printed, printed, text);
}

function refusalOf(text, options) {
  try {
    read(text, options);
  } catch (error) {
    assert.ok(error instanceof InputError, error.stack);
    return error.message;
  }
  return assert.fail(`${text} was accepted`);
}

describe('reading formulas', () => {
  it("follows Spot's precedence by default", () => {
    assertReads({}, [
      ['a | b & c', 'a | (b & c)'],
      ['a | b xor c & d', 'a | (b xor (c & d))'],
      ['a -> b <-> c', 'a -> (b <-> c)'],
      ['a & b U c R d', 'a & (b U (c R d))'],
      ['F a U !b & c', '(F a U !b) & c'],
    ]);
  });

  it("gives ltl2ba's Boolean operators one level, grouped to the left", () => {
    assertReads({ syntax: 'ltl2ba' }, [
      ['a || b && c', '(a | b) & c'],
      ['a -> b && c', '(a -> b) & c'],
      ['a U b V c', '(a U b) R c'],
      ['[]<> a && b U c', 'G F a & (b U c)'],
    ]);
  });

  it("lets PRISM's temporal operators reach as far as they can", () => {
    assertReads({ syntax: 'prism' }, [
      ['G (F "a" & (X "c"))', 'G F (a & X c)'],
      ['!"a" & "b" U "c" | "d"', '(!a & b) U (c | d)'],
      ['F "a" U "b"', 'F a U b'],
      ['"a" => "b" <=> "c"', 'a -> (b <-> c)'],
      ['F Fridge', 'F "Fridge"'],
    ]);
    assert.match(refusalOf('a U b U c', { syntax: 'prism' }), /needs brackets/);
  });

  it('reads prefix notation, patterns included', () => {
    assertReads({ syntax: 'prefix' }, [
      ['G i supply X U ! supply base', 'G (supply -> X (!supply U base))'],
      ['& e a t ^ V b f M "i" c', '(a <-> true) & ((b R false) xor (i M c))'],
      ['& avoid(| a b) (F c)', 'G !(a | b) & F c'],
    ]);
    assert.match(refusalOf('& a b'), /set syntax to prefix/);
    assert.match(refusalOf('G a b', { syntax: 'prefix' }), /complete before this/);
  });

  it("takes every dialect's symbols in the default syntax", () => {
    assertReads({}, [
      ['◇goal ∧ □¬hazard', 'F goal & G !hazard'],
      ['◻\uFE0F(a → ○b)\u00A0∨\u200B⊥', 'G (a -> X b) | false'],
      ['[](~a \\/ <>b) /\\ ()c', 'G (!a | F b) & X c'],
      ['(a => b) <=> (c --> tt)', '(a -> b) <-> (c -> true)'],
      ['always (a implies eventually b) and not c', 'G (a -> F b) & !c'],
      ['a=1 U b=0', 'a U !b'],
      ['F “wet floor”', 'F "wet floor"'],
    ]);
  });

  it('keeps step bounds as they were typed', () => {
    assertReads({}, [
      ['X[2] a', 'X[2] a'],
      ['F[1:2] a', 'F[1:2] a'],
      ['G<=1 a', 'G<=1 a'],
      ['G [ 2: ] a', 'G[2:] a'],
      ['a U >= 2 b & c', '(a U>=2 b) & c'],
    ]);
    for (const text of ['F[3:1] a', 'X[1:2] a', 'F<0 a', 'F<=k a']) assert.match(refusalOf(text), /step bounds/);
  });

  it("lets the model's labels decide what is a name", () => {
    assertReads({ labels: ['a', 'Fridge', 'ridge', 'Gate', 'G', 'R', '1', 'room-1', 'Küche', 's=3', 'next'] }, [
      ['GFa', 'G F a'],
      ['G F Fridge', 'G F "Fridge"'],
      ['GFFridge & XGate', 'G F "Fridge" & X "Gate"'],
      ['G F G & F R', 'G F "G" & F "R"'],
      ['R R R', '"R" R "R"'],
      ['F 1 & room-1->next', '(F "1" & "room-1") -> "next"'],
      ['F Ku\u0308che', 'F "Küche"'],
      ['s=3 U a', '"s=3" U a'],
    ]);
  });

  it("follows Spot's rule for names where there is no model, and says so", () => {
    assertReads({}, [['GFa & F1 & GF2', 'G F a & "F1" & G "F2"']]);
    assert.match(read('G Fridge').warnings[0], /read Fridge as F ridge.*"Fridge"/);
  });

  it('suggests the nearest label for an unknown name', () => {
    const labels = ['pickup', 'dropoff', 'Fridge'];
    assert.match(refusalOf('G F pikup', { labels }), /no label "pikup"\. Did you mean "pickup"\?/);
    assert.match(refusalOf('GFdropof', { labels }), /Did you mean "dropoff"\?/);
    assert.match(refusalOf('F fridge', { labels }), /Did you mean "Fridge"\?/);
  });

  it('warns, with both bracketings, where the dialects differ', () => {
    assert.match(read('F a & b').warnings[0], /as F a & b but PRISM would read F \(a & b\)/);
    assert.match(read('a || b && c').warnings[0], /as a \| \(b & c\) but ltl2ba would read \(a \| b\) & c/);
    assert.match(read('F a & F b', { syntax: 'prism' }).warnings[0], /as F \(a & F b\)/);
  });

  it('is silent where no other tool would read the text differently, or the syntax was chosen', () => {
    const quiet = ['G F a & G (a -> X (!a U b))', '(F a) & b', 'G F a & avoid(b)', '[]<>a && ([]!b)', 'G (a -> b | c)'];
    for (const text of quiet) assert.deepEqual(read(text).warnings, [], text);
    assert.deepEqual(read('F a & b', { syntax: 'spot' }).warnings, []);
  });

  it('points at a fault with a caret', () => {
    const shown = (text) => refusalOf(text).split('\n').slice(1);
    assert.deepEqual(shown('G (a & & b)'), ['  G (a & & b)', '         ^']);
    assert.deepEqual(shown('G (a\n  & b c)'), ['    & b c)', '        ^']);
    assert.deepEqual(shown('F (a & (b)'), ['  F (a & (b)', '    ^']);
    assert.deepEqual(shown('a U'), ['  a U', '     ^']);
    const [line, carets] = shown(`${'a & '.repeat(100)}$ ${'& a '.repeat(100)}`);
    assert.ok(line.length < 120);
    assert.equal(line[carets.indexOf('^')], '$');
  });

  it("gives advice on PRISM's comparisons and queries", () => {
    assert.match(refusalOf('s!=3 U "goal"', { syntax: 'prism' }), /label "name" = s!=3;/);
    assert.match(refusalOf('Pmax=? [ F "goal" ]'), /between the square brackets/);
  });

  it('names the nearest syntax and the nearest pattern', () => {
    assert.match(refusalOf('a', { syntax: 'prsim' }), /Did you mean "prism"/);
    assert.match(refusalOf('patrl(a, b)'), /Did you mean "patrol"/);
    assert.match(refusalOf('deliver(a)'), /deliver\(pickup, dropoff\)/);
    assert.match(refusalOf('round(a, b)'), /optimize/);
  });

  it('reads back what it prints, whatever the names', () => {
    fc.assert(
      fc.property(formulas(['a', 'b'], 20), fc.string(), (formula, name) => {
        const { printed } = read(`(${textOf(formula)}) U ${printName(name)}`);
        assert.equal(read(printed).printed, printed);
        assert.equal(readFormula({ text: printName(name) }).written.name, name);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('answers any jumble of tokens with a formula or a named error', () => {
    const pieces = 'a b G F X U R GF ( ) ( ) ! & | -> , " [ ] [2] <= = 1 patrol i t \\ é'.split(' ').concat(' ', ' ');
    const jumbles = fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((chosen) => chosen.join(''));
    const options = fc.record({
      syntax: fc.constantFrom('', 'prism', 'ltl2ba', 'prefix'),
      labels: fc.constantFrom(undefined, ['a', 'G', 'U']),
    });
    for (const [text, chosen] of fc.sample(fc.tuple(jumbles, options), { seed: 2, numRuns: 20000 })) {
      try {
        assert.notEqual(read(text, chosen).printed, '');
      } catch (error) {
        assert.ok(error instanceof InputError, `${text}: ${error.stack}`);
      }
    }
  });
});
