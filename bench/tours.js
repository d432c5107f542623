// How long it takes to order and plan tours of random sites in a plane, and whether the order is proven.
// Usage: npm run bench:tours [-- SITES...]
import { seededRandom } from '../dist/util/random.js';
import { planeTour, planned } from '../test/support/tours.js';

const SEEDS = [1, 2, 3, 4, 5];
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [25, 50, 100];

console.log('| Sites | Proven | Largest gap | Median seconds | Most seconds |\n| --- | --- | --- | --- | --- |');
for (const sites of sizes) {
  const runs = SEEDS.map((seed) => {
    const mission = planeTour(sites, seededRandom(seed));
    const started = performance.now();
    return { ...planned(mission).tour, seconds: (performance.now() - started) / 1000 };
  });
  const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
  const cells = [
    sites,
    `${runs.filter(({ proven }) => proven).length} of ${runs.length}`,
    `${(100 * Math.max(...runs.map(({ gap }) => gap))).toFixed(2)}%`,
    seconds[runs.length >> 1].toFixed(1),
    seconds.at(-1).toFixed(1),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
