import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { readPolicy } from '../../dist/formats/stored/policy-reader.js';
import { readTask } from '../../dist/formats/task.js';
import { verifyPolicy } from '../../dist/verify/verify.js';
import { folderWith } from '../support/cli.js';

/** A policy file with one stage, over labels that never hold together. The k-th label carries mark k. */
export function policyOf(labels, tables, routines = []) {
  const letters = [...labels.map((label) => [label]), []];
  const stage = { next: letters.map(() => 0), marks: [...labels.map((_, mark) => [mark]), []] };
  return {
    format: 'rondo-policy',
    version: 1,
    automaton: { propositions: labels, letters, marks: labels, initial: 0, stages: [stage] },
    routines,
    tables: tables.map((table) => ({ stage: 0, ...table })),
  };
}

/** Verifies a policy, as an object or as text, on a mission, likewise. */
export function verified(mission, policy) {
  const text = (content) => (typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  const folder = folderWith({ 'mission.yaml': text(mission), 'policy.json': text(policy) });
  const { model, task } = readMission(join(folder, 'mission.yaml'));
  return verifyPolicy(model, readTask(task, model), readPolicy(join(folder, 'policy.json'), model));
}
