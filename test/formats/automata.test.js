import assert from 'node:assert/strict';
import fc from 'fast-check';
import { translateToHoa } from '../../dist/formats/automata/translation.js';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { InputError } from '../../dist/util/errors.js';
import { formulas, lassos, satisfies, subsetsOf, textOf } from '../support/ltl.js';
import { askSpot } from '../support/spot.js';
import { acceptsLasso, modelWith, numbered, taskOn } from '../support/tasks.js';

const LETTERS = subsetsOf(['a', 'b']);
const WORDS = fc.sample(lassos(LETTERS), { seed: 1, numRuns: 60 });
const model = modelWith(LETTERS);

const read = (automaton) => taskOn(model, { automaton, optimize: 'true', places: { automaton: 'task.hoa' } });
const hoa = (header, body) => `HOA: v1\nStart: 0\nAP: 2 "a" "b"\n${header}\n--BODY--\n${body}\n--END--\n`;
const FG = (formula) => ['F', ['G', formula]];

/** `F G a` as a Rabin automaton, and so its negation as a Streett one. */
const DSTAR = `v2 explicit
Comment: "x" States: 2 Acceptance-Pairs: 1 Start: 0 AP: 1 "a"
---
State: 0 "out" // a comment
Acc-Sig: -0
0 1
State: 1
Acc-Sig: +0
0 1
`;

const RICH = `HOA: v1 /* a /* nested */ comment */ Alias: @both 0 & 1 Alias: @rest !@both
tool: "x" "1" AP: 3 "a" "b" "unused" Start: 4 Acceptance: 3 Fin(!0) | Inf(2) & t
--BODY--
State: 4 "first" [@both] 4 {0} [@rest & (0 | !!1)] 4 [f] 9 [0 & 1] 4 {0}
--END--`;

function assertMeans(text, formula) {
  const { automaton } = buildAutomaton(read(text), model);
  for (const word of WORDS) assert.equal(acceptsLasso(automaton, word), satisfies(word, formula), text);
}

describe('automaton files', () => {
  it('reads aliases, comments, complemented sets, missing edges and unused propositions', () => {
    assertMeans(RICH, ['&', ['G', ['|', 'a', 'b']], FG(['&', 'a', 'b'])]);
  });

  it('reads implicit labels and state labels, and lets a missing state or start reject', () => {
    assertMeans(hoa('Acceptance: 1 Fin(0)', 'State: 0  0 {0}  0  0 {0}  0'), FG('a'));
    assertMeans(hoa('Acceptance: 0 t', 'State: [0] 0  1\nState: [1] 1  1'), ['&', 'a', ['X', ['G', 'b']]]);
    assertMeans(hoa('Acceptance: 0 t', 'State: 0 [0] 0 [!0] 1'), ['G', 'a']);
    assertMeans('HOA: v1 States: 0 Acceptance: 0 t --BODY-- --END--', 'false');
  });

  it("reads ltl2dstar's Rabin and Streett automata", () => {
    assertMeans(`DRA ${DSTAR}`, FG('a'));
    assertMeans(`DSA ${DSTAR}`, ['!', FG('a')]);
  });

  it('reads what Spot and Rondo write, with every kind of acceptance and label [oracle]', () => {
    const kinds = [['generic'], ['parity'], ['parity max odd', 'colored', 'sbacc'], ['generic', 'sbacc', 'complete']];
    const samples = fc.sample(formulas(['a', 'b'], 12), { seed: 2, numRuns: 240 });
    const requests = samples.map((formula, index) => ({
      formula: textOf(formula),
      options: [...kinds[index % 4], 'deterministic'],
      style: ['', 'i', 'b', 'l', 'k'][index % 5],
    }));
    askSpot('export', requests).forEach((text, index) => assertMeans(text, samples[index]));
    for (const formula of samples) assertMeans(translateToHoa(textOf(formula)).hoa, formula);
  });

  it('refuses nondeterminism and alternation with the reason and the command that converts', () => {
    const refused = [
      [hoa('Acceptance: 0 t', 'State: 0 [0] 0 [1] 1'), /task\.hoa:6: .*state 0 has two edges for a & b/],
      [hoa('Acceptance: 1 Inf(0)', 'State: 0 [0] 0 {0} [t] 0'), /two edges for a\./],
      [hoa('Start: 1 Acceptance: 0 t', ''), /several initial states/],
      [hoa('Acceptance: 0 t', 'State: 0 [t] 0&1'), /alternating/],
    ];
    for (const [text, reason] of refused) {
      assert.throws(() => read(text), reason);
      assert.throws(() => read(text), /autfilt --deterministic --generic 'task\.hoa'/);
    }
  });

  it('names the line and the fault of a malformed file', () => {
    const good = hoa('States: 1\nAcceptance: 1 Inf(0)', 'State: 0\n[0] 0 {0}');
    const faults = [
      ['[0] 0', '[2] 0', /:8: 2 is out of range for a proposition/],
      ['[0] 0', '[0] 1', /:8: 1 is out of range for a state/],
      ['{0}', '{1}', /:8: 1 is out of range for an acceptance set/],
      ['[0] 0', '[@x] 0', /:8: the alias @x is not defined/],
      ['[0] 0', '0', /:7: state 0 has 1 edges without labels, but needs 4/],
      ['"a" "b"', '"aa" "b"', /:3: the model has no label "aa"\. Did you mean "a"/],
      ['Acceptance: 1 Inf(0)', '', /no Acceptance: line/],
      ['--END--', '', /cut short/],
      ['--END--', '--ABORT--', /gave up/],
      ['--END--', `--END-- ${good}`, /one automaton/],
      [good, '\n', /should start with "HOA: v1"/],
      ['HOA: v1', 'never {', /should start with "HOA: v1"/],
    ];
    for (const [from, to, message] of faults)
      assert.throws(() => read(good.replace(from, to)), { name: 'InputError', message });
  });

  it('warns of a header that might change the meaning, and asks for optimize', () => {
    assert.match(read(hoa('Strange: 1 "x:"\nAcceptance: 0 t', '')).warnings[0], /ignored the header Strange:/);
    assert.throws(() => taskOn(model, { automaton: RICH }), /Set "optimize"/);
  });

  it('is not slowed by huge declared numbers or doubling aliases, and refuses deep nesting', () => {
    const aliases = numbered(100, (level) => `Alias: @x${level + 1} @x${level} & @x${level}`).join(' ');
    const header = `States: 2000000000 Alias: @x0 0 ${aliases} Acceptance: 2000000000 Inf(1999999999)`;
    assertMeans(hoa(header, 'State: 0 {1999999999} [@x100] 0'), ['G', 'a']);
    assert.throws(() => read(hoa(`Acceptance: 0 ${'('.repeat(100_000)}`, '')), { name: 'LimitError' });
  });

  it('refuses a file that would fill memory with letters or marks', () => {
    const wide = `HOA: v1 AP: 17 ${numbered(17, (bit) => `"p${bit}"`).join(' ')} Acceptance: 0 t --BODY--`;
    assert.throws(() => read(`${wide} State: 0 ${'0 '.repeat(2 ** 17)} --END--`), /more than 16 propositions/);
    const acceptance = `Acceptance: 200 ${numbered(200, (set) => `Inf(!${set})`).join('&')}`;
    assert.throws(() => read(hoa(acceptance, `State: 0 ${'[0] 0 '.repeat(20_000)}`)), /more than 2,000,000 numbers/);
  });

  it("is followed by the monitor in the file's own states", () => {
    const task = read(RICH);
    const monitor = new TaskMonitor(task);
    const progress = monitor.step(monitor.start, ['a']);
    assert.deepEqual([monitor.describe(progress), monitor.broken(progress)], ['first', undefined]);
    const lost = monitor.step(progress, []);
    assert.equal(monitor.broken(lost), 'the automaton');
    const { automaton, resumed } = buildAutomaton(task, model, lost);
    assert.deepEqual([automaton.dead[automaton.initial], automaton.dead[resumed]], [0, 1]);
  });

  it('answers any damaged file with an automaton or a named error', () => {
    const damage = fc.tuple(
      fc.constantFrom(RICH, `DRA ${DSTAR}`),
      fc.nat(250),
      fc.nat(6),
      fc.constantFrom('', ...'019"[]{}&!@ -/*'),
    );
    for (const [text, at, length, filler] of fc.sample(fc.noBias(damage), { seed: 3, numRuns: 3000 })) {
      const damaged = text.slice(0, at) + filler + text.slice(at + length);
      try {
        assert.ok(buildAutomaton(read(damaged), model).automaton.stateCount > 0);
      } catch (error) {
        assert.ok(error instanceof InputError, `${damaged}\n${error.stack}`);
      }
    }
  });
});
