// Writes one case's mission, and what Storm needs of it, then prints the product's size. Nothing here is timed.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchmarkCases } from './cases.js';
import { productIn } from './product.js';

/** The one pair that every cycle ends in. Without it, a cycle is not a shortest-path query. */
function pickupState({ mdp, endsCycle }) {
  const found = new Set(mdp.outcomeState.filter((_, outcome) => endsCycle[outcome] === 1));
  if (found.size !== 1) throw new Error(`Storm's query needs one pickup pair, and the product has ${found.size}.`);
  return [...found][0];
}

const { name, data, folder, forStorm } = JSON.parse(process.argv[2]);
const { write, query = 'cycle' } = benchmarkCases(data).find((found) => found.name === name);
writeFileSync(join(folder, 'mission.json'), JSON.stringify(write(folder)));

const product = productIn(folder);
const { mdp, endsCycle, choiceDuration } = product;
if (forStorm && query !== 'program') {
  for (const [file, array] of Object.entries({ ...mdp, endsCycle, choiceDuration })) {
    if (ArrayBuffer.isView(array)) writeFileSync(join(folder, file), array);
  }
  if (query === 'cycle') writeFileSync(join(folder, 'pickup'), String(pickupState(product)));
}
console.log(JSON.stringify({ states: mdp.stateCount, transitions: mdp.outcomeState.length }));
