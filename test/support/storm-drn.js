import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { pythonWith } from '../../scripts/python-tools.js';

function ask(name, jobs) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  const options = { input: JSON.stringify(jobs), encoding: 'utf8', maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(pythonWith('stormpy'), [script], options).trimEnd().split('\n').at(-1));
}

/** For each `{ file, labels?, formula? }`: the `states`, `choices`, `transitions` and `value` that Storm finds. */
export function askStorm(jobs) {
  return ask('storm_drn.py', jobs);
}

/**
 * For each PRISM program `{ file, constants?, whole?, drn? }`: the same counts, or an `error`. With `whole`, every
 * state comes too. `drn` is a file to export the model to.
 */
export function buildWithStorm(jobs) {
  return ask('storm_prism.py', jobs);
}
