import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compileTerm, constantValue } from '../../dist/expression/compile.js';
import { computed, constant, variable } from '../../dist/expression/evaluator.js';
import { parseTerm, readTerm } from '../../dist/expression/parser.js';
import { TermScanner } from '../../dist/expression/scanner.js';
import { namesIn, textOf } from '../../dist/expression/term.js';
import { InputError, LimitError } from '../../dist/util/errors.js';

const NAMES = new Map([
  ['x', variable('int', 0)],
  ['open', variable('bool', 1)],
  ['battery', computed('double', (values) => values[2] / 100)],
  ['N', constant('int', 0)],
  ['"room 1"', computed('bool', (values) => Number(values[0] === 3))],
]);
const SCOPE = { lookup: ({ name, quoted }) => NAMES.get(quoted ? `"${name}"` : name), names: () => NAMES.keys() };
const VALUES = [3, 1, 25];

const compiled = (text, wanted) => compileTerm(parseTerm({ text, place: 'm.yaml:4: if' }), SCOPE, wanted);

describe('an expression', () => {
  for (const [text, type, value] of [
    ['1 + 2 * 3', 'int', 7],
    ['10 - 4 - 3', 'int', 3],
    ['10 - (4 - x)', 'int', 9],
    ['22 / 8', 'double', 2.75],
    ['24 / 4 / 2 * x', 'double', 9],
    ['-2 ^ 2', 'int', 4],
    ['2 ^ 3 ^ 2', 'int', 64],
    ['2 * x ^ 2', 'int', 18],
    ['1e2 + .5 + 2.', 'double', 102.5],
    ['x<-1', 'bool', 0],
    ['!x = 4', 'bool', 1],
    ['x < 4 = open', 'bool', 1],
    ['x = 3.0', 'bool', 1],
    ['true | false & false', 'bool', 1],
    ['!open | open', 'bool', 1],
    ['false => false => false', 'bool', 1],
    ['false => true <=> false', 'bool', 1],
    ['false <=> false | true', 'bool', 0],
    ['x = 1 ? 10 : x = 3 ? 30 : 0.5', 'double', 30],
    ['open ? x > 5 ? 1 : 2 : 3', 'int', 2],
    ['min(x, 7, 2) + max(x, 1)', 'int', 5],
    ['func(max, x, 4.5)', 'double', 4.5],
    ['floor(-0.5) + ceil(13.5)', 'int', 13],
    ['round(-1.5)', 'int', -1],
    ['ceil(-0.5)', 'int', 0],
    ['pow(9.0, 0.5)', 'double', 3],
    ['mod(-x, 5)', 'int', 2],
    ['log(16, 4)', 'double', 2],
    ['"room 1" & battery <= 0.25 // low', 'bool', 1],
    ['x != /* three */ 3 | x >= 4', 'bool', 0],
    ['N = 0 ? 0 : mod(5, N)', 'int', 0],
  ]) {
    it(`${text} is ${value}`, () => {
      const evaluator = compiled(text);
      assert.deepEqual([evaluator.type, evaluator.evaluate(VALUES)], [type, value]);
    });
  }

  for (const [text, wanted, message] of [
    ['x == 3', 'bool', /Write = to compare/],
    ['open && open', 'bool', /Write &/],
    ['open || open', 'bool', /Write one \|/],
    ['x − 1', 'int', /typeset. Type - instead/],
    ['not open', 'bool', /Write !/],
    ['"room', 'bool', /never closed/],
    ['1 /* 2', 'int', /comment is never closed/],
    ['(x + ', 'int', /text ends here/],
    ['x', 'bool', /"x" is a number, but a condition/],
    ['open + 1', 'int', /"open" is true or false, but a number/],
    ['x / 2', 'int', /Use floor, ceil or round/],
    ['mod(x, 2.0)', 'int', /"2.0" is a decimal number/],
    ['open = 1', 'bool', /"1" is a number/],
    ['open ? 1 : false', 'int', /"false" is true or false/],
    ['min(x)', 'int', /at least 2 arguments, not 1/],
    ['flor(x)', 'int', /Did you mean "floor"/],
    ['constructor(x)', 'int', /no function "constructor"/],
    ['"hall"', 'bool', /Unknown label "hall"/],
    ['mod(x, N)', 'int', /divisor of mod is 0/],
    ['floor(x / N)', 'int', /divided by 0/],
    ['2 ^ -x', 'int', /negative exponent/],
    ['99999999999999999', 'int', /too large/],
  ]) {
    it(`${text} is refused`, () => {
      assert.throws(() => compiled(text, wanted).evaluate(VALUES), { name: 'InputError', message });
    });
  }

  it('points at a fault, and at its line in a file', () => {
    const message = 'm.yaml:4: if: Unknown name "opne". Did you mean "open"?\n  x > 0 & opne\n          ^^^^';
    assert.throws(() => compiled('x > 0 & opne'), { message });
    assert.throws(() => parseTerm({ text: '1 +\r\n2 +\r\n3 4', place: 'a.prism', isFile: true }), {
      message: /^a\.prism:3: .*\n {2}3 4\n {4}\^$/,
    });
  });

  it('is worked out once if it is constant', () => {
    assert.equal(compiled('2 * (N + 4)').value, 8);
    assert.equal(compiled('2 * (x + 4)').value, undefined);
    assert.equal(constantValue(parseTerm({ text: 'N + 1' }), SCOPE, 'double'), 1);
    assert.throws(() => constantValue(parseTerm({ text: 'N + x' }), SCOPE), /"x" changes from state to state/);
  });

  it('knows a value that a condition requires', () => {
    assert.deepEqual(compiled('open & (N + 2 = x & open)').requires, { slot: 0, value: 2 });
    for (const text of ['x = 2 | open', '!(x = 2)', 'x = x']) assert.equal(compiled(text).requires, undefined);
  });

  it('can be read out of a longer text', () => {
    const scanner = new TermScanner({ text: 'G ((x + 1) * 2 >= N & a) U b' }, 3);
    const term = readTerm(scanner, 'equality');
    assert.deepEqual([textOf(term), scanner.end, scanner.peek().text], ['(x + 1) * 2 >= N', 19, '&']);
    assert.equal(namesIn(term).map(textOf).join(), 'x,N');
  });

  it('may be a long chain, but not deeply nested', () => {
    const cases = Array.from({ length: 20_000 }, (_, index) => index);
    assert.equal(compiled(`${cases.map((n) => `x = ${n} ? ${2 * n} : `).join('')} 0`).evaluate(VALUES), 6);
    assert.equal(compiled(cases.map((n) => `x = ${n}`).join(' | ')).evaluate(VALUES), 1);
    assert.equal(compiled(cases.map(() => 'x').join(' - ')).evaluate(VALUES), -3 * 19_998);
    for (const start of ['(', '!', '-', 'x * ', 'open => ', 'min(1, ']) {
      assert.throws(() => compiled(`${start.repeat(20_000)}x`), LimitError);
    }
  });

  it('is refused if its formulas double in size again and again', () => {
    let last = variable('int', 0);
    const scope = { lookup: () => last, names: () => [] };
    assert.throws(() => {
      for (let round = 0; round < 60; round++) last = compileTerm(parseTerm({ text: 'f + f' }), scope);
    }, LimitError);
  });

  it('gives a number or a named error for any tokens', () => {
    const tokens = 'x open N 0 2 .5 true ( ) , ? : ! - + * / ^ = < & | => <=> min mod floor func " \' é'.split(' ');
    const outcome = (parts) => {
      try {
        return typeof compiled(parts.join(' ')).evaluate(VALUES) === 'number';
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 9 }), outcome), { seed: 1, numRuns: 5000 });
  });
});
