// The loops as WebAssembly against the same loops as JavaScript.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { maximalEndComponents } from '../../dist/graph/end-components.js';
import { instantiate } from '../../dist/kernels/host/webassembly.js';
import { blankMdp, PLAIN, Workspace, workspaceOf } from '../../dist/kernels/host/workspace.js';
import { solve } from '../../dist/solver/solve.js';
import { folderWith } from '../support/cli.js';
import { floor, layered, problemOf } from '../support/problems.js';
import { randomMdp } from '../support/random-mdp.js';

const ARRAYS = ['choiceStart', 'choiceCost', 'outcomeStart', 'outcomeState', 'outcomeProbability'];

/** A copy in a workspace of its own, whose free room is full of rubbish. */
function inWebAssembly(mdp) {
  const copy = blankMdp(mdp.stateCount, mdp.choiceCost.length, mdp.outcomeState.length);
  const space = workspaceOf(copy);
  assert.notEqual(space, PLAIN);
  for (const name of ARRAYS) copy[name].set(mdp[name]);
  space.during(() => space.take(Uint8Array, 40 * mdp.outcomeState.length).fill(0xa5));
  return copy;
}

describe('a workspace', () => {
  const durationsOf = (mdp) => mdp.choiceCost.map((_, choice) => 1 + (choice % 3));
  const PROBLEMS = {
    'a map': [floor(60, 0.2), 'ratio', (state) => state === 70],
    'a map with several ends': [floor(60, 0.4), 'ratio', (state) => state === 70 || state === 3000],
    'a map without slip': [floor(90, 0), 'total', (state) => state === 70],
    'layers with free steps': [
      layered(1, { layers: 300, width: 20, costs: [0, 1, 2] }),
      'total',
      (state) => state === 0,
    ],
    'many ends': [randomMdp(1, { states: 7000, reach: 100 }), 'ratio', (state) => state % 41 === 0],
    durations: [randomMdp(2, { states: 7000, reach: 100 }), 'ratio', () => true, durationsOf],
  };
  for (const [name, [mdp, objective, isEnd, timing]] of Object.entries(PROBLEMS)) {
    it(`gives the answer of JavaScript to the last bit, again and again, on ${name}`, () => {
      const answer = (on) => {
        const { regrets, ...rest } = solve({ ...problemOf(objective, on, isEnd), durations: timing?.(on) });
        return { ...rest, regrets: regrets() };
      };
      const [expected, held] = [answer(mdp), inWebAssembly(mdp)];
      const free = () => workspaceOf(held).during(() => workspaceOf(held).take(Uint8Array, 1).byteOffset);
      const before = free();
      assert.equal(expected.fine, undefined, 'policy iteration was needed');
      assert.deepEqual([answer(held), answer(held)], [expected, expected]);
      assert.equal(free(), before);
    });
  }

  it('gives the same end components, and keeps none of them', () => {
    const mdp = randomMdp(3, { states: 20_000, reach: 2, ring: false });
    const held = inWebAssembly(mdp);
    const [first, second] = [maximalEndComponents(held), maximalEndComponents(held)];
    assert.ok(first.length > 100);
    assert.deepEqual(first, maximalEndComponents(mdp));
    assert.deepEqual(second, first);
  });

  it('goes on in JavaScript once it is full', () => {
    const mdp = floor(60, 0.2);
    const { kernels, buffer } = instantiate(ARRAYS.reduce((sum, name) => sum + mdp[name].byteLength, 200_000));
    const space = new Workspace(kernels, buffer);
    const held = { ...mdp, ...Object.fromEntries(ARRAYS.map((name) => [name, space.hold(mdp[name])])) };
    assert.equal(workspaceOf(held), space);
    const [cramped, plain] = [held, mdp].map((on) => solve(problemOf('ratio', on, (state) => state === 70)).value);
    assert.deepEqual(cramped, plain);
  });

  it('is not needed: a plan is the same without WebAssembly, and under a limit on virtual memory', () => {
    const program = "mdp module m x : [0..20000]; [] true -> 0.5 : (x'=min(x+1, 20000)) + 0.5 : true; endmodule";
    const mission = { task: { optimize: 'x=20000' }, model: { file: 'count.prism', restart: 'x=20000' } };
    const folder = folderWith({ 'count.prism': program, 'mission.json': JSON.stringify(mission) });
    const plan = [
      fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url)),
      'plan',
      join(folder, 'mission.json'),
      '--json',
    ];
    const ways = [
      [process.execPath, ['--import', 'data:text/javascript,delete globalThis.WebAssembly', ...plan]],
      ['bash', ['-c', 'ulimit -v 4000000 && exec "$@"', 'bash', process.execPath, ...plan]],
    ];
    for (const [command, args] of ways) {
      const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
      assert.deepEqual([status, stderr], [0, '']);
      assert.equal(JSON.parse(stdout).acpc, 40_000);
    }
  });
});
