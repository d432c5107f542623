import assert from 'node:assert/strict';
import fc from 'fast-check';
import { stateFinder } from '../../dist/model/names.js';
import { placesAlone } from '../../dist/model/states.js';

describe('stateFinder', () => {
  it('finds each listed name after the generated ones, and no other name', () => {
    const name = fc.string({ unit: 'binary', maxLength: 3 }).map((text) => `n${text}`);
    const property = fc.property(fc.uniqueArray(name, { size: 'large' }), fc.array(name), (listed, others) => {
      const find = stateFinder(placesAlone({ generated: 2, listed }));
      const all = ['0', '1', ...listed];
      for (const asked of [...all, ...others, '', '2']) assert.equal(find(asked), all.indexOf(asked));
    });
    fc.assert(property, { seed: 1 });
  });
});
