// Writes one case's mission, and its product for Storm, then prints the product's size. Nothing here is timed.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchmarkCases } from './cases.js';
import { productIn } from './product.js';

/** The one pair that every cycle ends in. Without it, a cycle is not a shortest-path query. */
function pickupState({ mdp, endsCycle }) {
  const found = new Set();
  for (let productState = 0; productState < mdp.stateCount; productState++) {
    const end = mdp.outcomeStart[mdp.choiceStart[productState + 1]];
    for (let outcome = mdp.outcomeStart[mdp.choiceStart[productState]]; outcome < end; outcome++) {
      if (endsCycle(productState, mdp.outcomeState[outcome])) found.add(mdp.outcomeState[outcome]);
    }
  }
  if (found.size !== 1) throw new Error(`Storm's query needs one pickup pair, and the product has ${found.size}.`);
  return [...found][0];
}

const { name, maps, folder, forStorm } = JSON.parse(process.argv[2]);
const mission = benchmarkCases(maps)
  .find((found) => found.name === name)
  .write(folder);
writeFileSync(join(folder, 'mission.json'), JSON.stringify(mission));

const product = productIn(folder);
const { mdp } = product;
if (forStorm) {
  for (const array of ['choiceStart', 'choiceCost', 'outcomeStart', 'outcomeState', 'outcomeProbability']) {
    writeFileSync(join(folder, array), mdp[array]);
  }
  writeFileSync(join(folder, 'pickup'), String(pickupState(product)));
}
console.log(JSON.stringify({ states: mdp.stateCount, transitions: mdp.outcomeState.length }));
