import * as v from 'valibot';
import { addCount, type Counts } from '../../supervisor/learning.js';
import { COUNT_SCHEMA, readSealed, writeSealed, type SealedFormat } from './sealed-file.js';

/** The content is a list of rows: state, action, next state, and how often that was seen. */
const FORMAT: SealedFormat<Counts> = {
  name: 'rondo-counts',
  version: 1,
  encode(counts) {
    const rows = [];
    for (const [state, actions] of counts) {
      for (const [action, outcomes] of actions) {
        for (const [next, count] of outcomes) rows.push([state, action, next, count]);
      }
    }
    return rows;
  },
  schema: v.pipe(
    v.array(v.tuple([v.string(), v.string(), v.string(), COUNT_SCHEMA])),
    v.transform((rows) => {
      const counts: Counts = new Map();
      for (const row of rows) addCount(counts, ...row);
      return counts;
    }),
  ),
};

/** Empty if there is no such file. */
export function readCounts(file: string): Counts {
  return readSealed(file, FORMAT) ?? (new Map() as Counts);
}

export function writeCounts(file: string, counts: Counts): void {
  writeSealed(file, FORMAT, counts);
}
