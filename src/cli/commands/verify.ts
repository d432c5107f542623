import type { Command } from 'commander';
import { loadMission } from '../../formats/mission/load.js';
import { readPolicy } from '../../formats/stored/policy-reader.js';
import { isLikelyEnough } from '../../task/probability.js';
import { verifyPolicy, type Verification } from '../../verify/verify.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { printWarnings } from '../warnings.js';

function summary({ probability, acpc, failure }: Verification, satisfied: boolean, needed: number): string {
  const figure = (value: number): number => Number(value.toPrecision(9));
  const odds = figure(probability) === 1 && probability < 1 ? 'just below 1' : figure(probability);
  const lines = [
    satisfied
      ? `The policy meets the task with probability ${odds}.`
      : `The policy fails the mission: it meets the task with probability ${odds}, and ${needed} is required.`,
    probability > 0 && `Average cost per cycle: ${figure(acpc)}${probability < 1 ? ', given success' : ''}.`,
    failure,
  ];
  return lines.filter(Boolean).join('\n');
}

function verify(missionFile: string, policyFile: string, { json }: { json?: boolean }): void {
  const { model, task, warnings } = loadMission(missionFile);
  printWarnings(warnings);
  const verification = verifyPolicy(model, task, readPolicy(policyFile, model));
  const { probability, acpc, chainStates, failure = null } = verification;
  const needed = task.spec.minProbability;
  const satisfied = isLikelyEnough(probability, needed);
  const answer = { satisfied, probability, acpc, failure, chain_states: chainStates };
  console.log(json ? JSON.stringify(answer, null, 2) : summary(verification, satisfied, needed));
  if (!satisfied) process.exitCode = EXIT_INFEASIBLE;
}

export function define(program: Command): void {
  program
    .command('verify')
    .description("recompute a policy's probability and cost per cycle on its Markov chain, without the optimiser")
    .argument('<mission>', 'the mission file')
    .argument('<policy>', 'a file from `rondo plan --policy`')
    .option('--json', 'print one JSON object')
    .action(verify);
}
