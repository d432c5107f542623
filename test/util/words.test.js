import assert from 'node:assert/strict';
import { figure, percent, wrapWords } from '../../dist/util/words.js';

describe('numbers and text for people', () => {
  it('keeps six digits, whole numbers in full, and exponents for extremes', () => {
    const shown = [51.6575105, 0, 2843308, 1e-9, 1.5e20, NaN].map((value) => figure(value));
    assert.deepEqual(shown, ['51.6575', '0', '2,843,308', '1e-9', '1.5e+20', 'none']);
  });

  it('never rounds a risk away to 100%', () => {
    assert.deepEqual(
      [1, 0.9, 0.999999999].map((share) => percent(share)),
      ['100%', '90%', '99.9999999%'],
    );
    assert.notEqual(percent(1 - 2 ** -53), '100%');
  });

  it('wraps at spaces, and leaves a long word whole', () => {
    assert.deepEqual(wrapWords('go to the charging_station now', 9), ['go to the', 'charging_station', 'now']);
  });
});
