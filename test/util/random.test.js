import assert from 'node:assert/strict';
import { sampleOutcome } from '../../dist/model/choices.js';
import { seededRandom } from '../../dist/util/random.js';

describe("the simulated robot's dice", () => {
  it('repeat for one seed, and differ between seeds', () => {
    const firsts = [0, 0, 1, 2 ** 32, 2 ** 32 + 1].map((seed) => seededRandom(seed)());
    assert.equal(firsts[0], firsts[1]);
    assert.equal(new Set(firsts).size, 4);
  });

  it('give each outcome as often as its probability says', () => {
    const mdp = { outcomeStart: [0, 1, 4], outcomeState: [9, 0, 1, 2], outcomeProbability: [1, 0.1, 0.6, 0.3] };
    const random = seededRandom(1);
    const shares = [0, 0, 0];
    for (let draw = 0; draw < 100_000; draw++) shares[sampleOutcome(mdp, 1, random)] += 1e-5;
    assert.deepEqual(
      shares.map((share) => share.toFixed(2)),
      ['0.10', '0.60', '0.30'],
    );
  });
});
