import assert from 'node:assert/strict';
import { MdpBuilder } from '../../dist/model/mdp.js';
import { seededRandom } from '../../dist/util/random.js';
import { factorise } from '../../dist/verify/elimination.js';
import { expectedTotals } from '../../dist/verify/totals.js';

/** A chain in which node 0 is the only one outside. `row(node)` lists [next, probability]. */
function chainOf(size, row) {
  const builder = new MdpBuilder();
  const rows = Array.from({ length: size }, (_, node) => (node === 0 ? [] : row(node)));
  for (const outcomes of rows) {
    builder.addState();
    if (outcomes.length > 0) builder.addChoice(0);
    for (const [next, probability] of outcomes) builder.addOutcome(next, probability);
  }
  return { rows, chain: builder.finish(), inside: new Uint8Array(size).fill(1, 1) };
}

/** Chooses the totals first and derives the rewards from them, so that the right answer is known. */
function assertRecovers({ rows, chain, inside }) {
  const totals = rows.map((_, node) => (node === 0 ? 0 : 2 + Math.sin(node)));
  const reward = rows.map((outcomes, node) =>
    outcomes.reduce((sum, [next, p]) => sum + p * (totals[node] - totals[next]), 0),
  );
  assert.equal(factorise(chain, inside).exact, false);
  const [found] = expectedTotals(chain, inside, [Float64Array.from(reward)]);
  assert.ok(found.every((total, node) => Math.abs(total - totals[node]) < 1e-7));
}

describe('expected totals on a Markov chain', () => {
  it('keeps every digit where the chain leaves a loop once in 1e18 rounds', () => {
    const { chain, inside } = chainOf(3, (node) =>
      node === 1
        ? [[2, 1]]
        : [
            [1, 1],
            [0, 1e-18],
          ],
    );
    const [steps] = expectedTotals(chain, inside, [Float64Array.of(0, 1, 1)]);
    assert.ok(Math.abs(steps[1] / 2e18 - 1) < 1e-14);
  });

  it('solves a walk without drift on a grid that is too large to eliminate exactly', () => {
    const side = 160;
    const clamp = (value) => Math.max(0, Math.min(side - 1, value));
    const moves = [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ];
    assertRecovers(
      chainOf(side * side, (node) =>
        moves.map(([right, up]) => [clamp(Math.floor(node / side) + up) * side + clamp((node % side) + right), 0.25]),
      ),
    );
  });

  it('solves a random sparse chain, whose elimination fills in', () => {
    const [size, random] = [20_000, seededRandom(1)];
    const anywhere = () => Math.floor(random() * size);
    assertRecovers(
      chainOf(size, (node) => [
        [node - 1, 0.2],
        [anywhere(), 0.5],
        [anywhere(), 0.3],
      ]),
    );
  });
});
