import assert from 'node:assert/strict';
import { translateToHoa } from '../../dist/formats/automata/translation.js';
import { automatonOn, numbered, oneHot } from '../support/tasks.js';

const SITES = numbered(30, (site) => `s${site}`);
const assertRefused = (work, message) => assert.throws(work, { name: 'LimitError', message });

describe('the limits on a task', () => {
  it('refuses a formula that is too long, too deep, or too large once written out', () => {
    assertRefused(() => translateToHoa('a & '.repeat(30_000)), /100,000 characters/);
    assertRefused(() => translateToHoa(numbered(2001, (site) => `s${site}`).join('|')), /2,000 propositions/);
    assertRefused(() => translateToHoa(`${'deliver('.repeat(20)}a${', b)'.repeat(20)}`), /written out/);
    assertRefused(() => translateToHoa('X[999999999] a'), /step bound can be at most 20,000/);
    const deep = ['('.repeat(50_000), `${'X'.repeat(50_000)}a`, `${'a xor '.repeat(9000)}a`];
    for (const text of deep) assertRefused(() => translateToHoa(text), /nested more than 500/);
    assertRefused(() => translateToHoa(`sequence(${Array(9000).fill('a')})`), /500 levels of nesting/);
  });

  it('translates formulas just inside the limits', () => {
    const statesOf = (formula) => automatonOn(oneHot(['a', 'b']), { formula, optimize: 'true' }).stateCount;
    assert.equal(statesOf('X[495] a'), 498);
    assert.equal(statesOf(`${'!'.repeat(498)}a`), 3);
    assert.equal(statesOf(`${'('.repeat(495)}F a${')'.repeat(495)}`), 2);
    assert.match(translateToHoa(`avoid(${numbered(2000, (site) => `s${site}`)})`).hoa, /^States: 2$/m);
  });

  it('names the conjunct whose automaton grew', () => {
    const spec = { formula: 'G F s0 & G (s1 -> X[25] s2) & G !s3' };
    assertRefused(
      () => automatonOn([[], ['s0'], ['s1'], ['s2'], ['s1', 's2'], ['s3']], spec),
      /states:\n {2}G \(s1 -> X\[25\] s2\)\n/,
    );
  });

  it('names the conjuncts that multiplied, and not the others', () => {
    const spec = { formula: `G F s0 & visit(${SITES.slice(1)})` };
    assertRefused(() => automatonOn(oneHot(SITES), spec), /\n {2}F s\d+ & F s\d+ & F /);
  });

  it('names a round with too many sites', () => {
    assertRefused(
      () => automatonOn(oneHot(SITES), { optimize: `round_any_order(${SITES})` }),
      /\n {2}round_any_order\(s0, /,
    );
  });
});
