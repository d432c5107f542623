import assert from 'node:assert/strict';
import { translateToHoa } from '../../dist/formats/automata/translation.js';
import { askSpot, formulaSets, inSpotSyntax, statesIn } from '../support/spot.js';

describe('the public formulas', () => {
  for (const { name, syntax, formulas } of formulaSets(process.env.RONDO_PUBLIC_DATA)) {
    it(`${name} translates as Spot says, in at most 1.1 times its states`, () => {
      const comparisons = formulas.filter((text) => syntax === 'prism' && text.includes('='));
      for (const text of comparisons) assert.throws(() => translateToHoa(text, syntax), /Give the model a label/);
      const requests = formulas
        .filter((text) => !comparisons.includes(text))
        .map((text) => ({ ...inSpotSyntax(text, syntax), hoa: translateToHoa(text, syntax).hoa }));
      const verdicts = askSpot('check', requests);
      assert.deepEqual(
        requests.filter((_, index) => verdicts[index] !== 'equivalent'),
        [],
      );
      const ours = requests.reduce((sum, { hoa }) => sum + statesIn(hoa), 0);
      const theirs = askSpot('parity', requests).reduce((sum, { states }) => sum + states, 0);
      assert.ok(ours <= 1.1 * theirs, `${ours} states against ${theirs}`);
    });
  }
});
