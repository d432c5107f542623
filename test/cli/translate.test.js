import assert from 'node:assert/strict';
import fc from 'fast-check';
import { translateToHoa } from '../../dist/formats/automata/translation.js';
import { rondo } from '../support/cli.js';
import { formulas } from '../support/ltl.js';
import { askSpot, statesIn } from '../support/spot.js';
import { numbered } from '../support/tasks.js';

/** Every third level lacks its brackets, so that Spot checks the precedence too. */
function looseText(formula, depth = 0) {
  if (typeof formula === 'string') return formula;
  const [op, ...operands] = formula;
  const [left, right] = operands.map((operand) => looseText(operand, depth + 1));
  const text = right === undefined ? `${op} ${left}` : `${left} ${op} ${right}`;
  return depth % 3 === 0 ? text : `(${text})`;
}

function assertEquivalent(texts) {
  const requests = texts.map((formula) => ({ formula, hoa: translateToHoa(formula).hoa }));
  const verdicts = askSpot('check', requests);
  assert.deepEqual(
    texts.filter((_, index) => verdicts[index] !== 'equivalent'),
    [],
  );
  return requests.map(({ hoa }) => statesIn(hoa));
}

describe('rondo translate', () => {
  it("prints the paper's task in three states, and only the automaton on standard output", () => {
    const { status, stdout, stderr } = rondo(['translate', 'G F pickup & G (pickup -> X (!pickup U dropoff))']);
    assert.deepEqual([status, stderr, statesIn(stdout)], [0, '', 3]);
    assert.match(stdout, /^HOA: v1\n[^]*^acc-name: Rabin 1\n[^]*--END--\n$/m);
  });

  it('reads the syntax that it is given, and warns on standard error without one', () => {
    assert.match(rondo(['translate', '--syntax', 'prism', 'F a & b']).stdout, /^name: "F \(a & b\)"$/m);
    assert.match(rondo(['translate', 'F a & b']).stderr, /PRISM would read F \(a & b\)/);
  });

  it('exits 2 with a caret for a syntax error', () => {
    const { status, stdout, stderr } = rondo(['translate', 'G (a U)']);
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /G \(a U\)\n {8}\^\n$/);
  });

  it("agrees with Spot on 1,500 random formulas, in no more states than Spot's parity automata [oracle]", () => {
    const texts = fc
      .sample(formulas(['a', 'b', 'c', 'd'], 18), { seed: 1, numRuns: 1500 })
      .map((each) => looseText(each));
    const ours = assertEquivalent(texts).reduce((sum, states) => sum + states);
    const theirs = askSpot(
      'parity',
      texts.map((formula) => ({ formula })),
    ).reduce((sum, { states }) => sum + states, 0);
    assert.ok(ours <= theirs, `${ours} states against ${theirs}`);
  });

  it('agrees with Spot on constants, odd names, Streett conditions and labels that need aliases [oracle]', () => {
    const streett = numbered(3, (pair) => `(G F a${pair} -> G F b${pair})`).join(' & ');
    const parity = `G (${numbered(12, (bit) => `a${bit}`).join(' xor ')})`;
    const persistence = numbered(10, (site) => `F G a${site}`).join(' | ');
    const states = assertEquivalent(['true', 'false', 'F "say \\"hi\\""', streett, parity, persistence]);
    assert.deepEqual(states, [1, 1, 2, 6, 2, 10]);
  });

  it('never lists the letters of a formula with many propositions', () => {
    const { hoa } = translateToHoa(
      `patrol(${numbered(40, (site) => `a${site}`)}) & avoid(${numbered(40, (site) => `b${site}`)})`,
    );
    assert.equal(statesIn(hoa), 41);
    assert.ok(hoa.length < 100_000);
  });
});
