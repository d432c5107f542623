import assert from 'node:assert/strict';
import { parseTerm } from '../../../dist/expression/parser.js';
import { negativeCostFault } from '../../../dist/formats/checkers/settings.js';
import { buildProgram } from '../../../dist/formats/prism/build/generator.js';
import { ProgramBudget } from '../../../dist/formats/prism/limits.js';
import { parseProgram } from '../../../dist/formats/prism/parser.js';
import { compileProgram } from '../../../dist/formats/prism/program.js';
import { InputError } from '../../../dist/util/errors.js';
import { attempt } from '../../../dist/util/problems.js';
import { randomProgram } from './random-programs.js';

/** The model or the error, with the steps of evaluation that were counted. `room` is for remembered results. */
function build({ text, N = 0 }, room) {
  const budget = new ProgramBudget('m.prism', room);
  const syntax = parseProgram({ text, place: 'm.prism', isFile: true });
  const program = compileProgram(syntax, new Map([['N', parseTerm({ text: String(N) })]]), budget);
  const cost = program.rewards[0] && { items: program.rewards[0], faultOf: negativeCostFault };
  const built = attempt(() => buildProgram(program, { cost, duration: 'steps', loopsAtDeadEnds: true }, budget));
  return built instanceof InputError ? { fault: built.message } : { ...built, spent: budget.spent };
}

/** Builds with all the room, with too little and with none, and returns what they agree on. */
function agreed(program) {
  const afresh = build(program, 0);
  for (const room of [undefined, 5000]) assert.deepEqual(build(program, room), afresh, program.text);
  return afresh;
}

/** Unused variables spread the others over several words. */
function widened({ text, N }) {
  const padded = text.replace(/^(v\d+) : .*$/gm, (line, name) => `${line} p${name} : [0..2000000000];`);
  return { text: padded.replace(/^(module copy|init) .*/gm, ''), N };
}

describe('what the builder of a PRISM program remembers', () => {
  it('changes neither the model nor the steps that count towards the limit', () => {
    const widths = new Set();
    for (let seed = 0; seed < 40; seed++) {
      const { rows, transitions } = agreed(seed % 2 ? widened(randomProgram(seed)) : randomProgram(seed));
      widths.add(rows.length / transitions.mdp.stateCount);
    }
    assert.ok(widths.has(1) && Math.max(...widths) > 3, [...widths].join());
  });

  it('changes no error, nor the state that it names', () => {
    let faults = 0;
    for (let seed = 0; seed < 30; seed++) {
      const { text, N } = randomProgram(seed);
      if (agreed({ text: text.replaceAll('N + 1)', 'N + 2)').replaceAll('max(0,', 'max(-1,'), N }).fault) faults++;
    }
    assert.ok(faults >= 10, `only ${faults} programs failed`);
  });

  it('does not hide that two modules set one global, when each has done so alone', () => {
    const text = `mdp global g : bool;
      module a x : [0..2]; [go] x != 1 -> (g'=true); [go] x = 1 -> true; [] x < 2 -> (x'=x+1); endmodule
      module b [go] x = 0 -> true; [go] x > 0 -> (g'=false); endmodule`;
    assert.match(agreed({ text }).fault, /Two modules set the global "g"[^]*state g=false,x=2/);
  });

  it('may be given up, when no state repeats what a module reads', () => {
    const text = `mdp module m x : [0..20000]; [] x < 20000 -> (x'=x+1); endmodule label "odd" = mod(x, 2) = 1;`;
    const { transitions, labels } = build({ text });
    assert.ok(transitions.mdp.outcomeState.every((next, state) => next === Math.min(state + 1, 20000)));
    assert.equal(labels.get('odd').length, 10000);
  });
});
