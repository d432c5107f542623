import type { Command } from 'commander';
import { loadMission } from '../../formats/mission/load.js';
import { readPolicy } from '../../formats/stored/policy-reader.js';
import { taskForPolicy } from '../../formats/stored/tour-order.js';
import type { Model } from '../../model/model.js';
import { perText } from '../../report/text/units.js';
import { isLikelyEnough } from '../../task/probability.js';
import type { Task } from '../../task/task.js';
import { verifyPolicy, type Verification } from '../../verify/verify.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { guardMemory } from '../memory/guard.js';
import { printWarnings } from '../warnings.js';

function summary(
  { model, task }: { model: Model; task: Task },
  verification: Verification,
  satisfied: boolean,
): string {
  const { probability, acpc, failure } = verification;
  const needed = task.spec.minProbability;
  const unit = model.units?.cost ? ` ${model.units.cost}` : '';
  const figure = (value: number): number => Number(value.toPrecision(9));
  const odds = figure(probability) === 1 && probability < 1 ? 'just below 1' : figure(probability);
  const lines = [
    satisfied
      ? `The policy meets the task with probability ${odds}.`
      : `The policy fails the mission: it meets the task with probability ${odds}, and ${needed} is required.`,
    probability > 0 &&
      `Average cost ${perText(model, task)}: ${figure(acpc)}${unit}${probability < 1 ? ', given success' : ''}.`,
    failure,
  ];
  return lines.filter(Boolean).join('\n');
}

function verify(missionFile: string, policyFile: string, { json }: { json?: boolean }): void {
  const { model, task, warnings } = loadMission(missionFile);
  printWarnings(warnings);
  const policy = readPolicy(policyFile, model);
  const verification = verifyPolicy(model, taskForPolicy(model, task, policy.optimize), policy);
  const { probability, acpc, chainStates, failure = null } = verification;
  const satisfied = isLikelyEnough(probability, task.spec.minProbability);
  const answer = { satisfied, probability, acpc, failure, chain_states: chainStates };
  console.log(json ? JSON.stringify(answer, null, 2) : summary({ model, task }, verification, satisfied));
  if (!satisfied) process.exitCode = EXIT_INFEASIBLE;
}

export function define(program: Command): void {
  program
    .command('verify')
    .description("recompute a policy's probability and cost per cycle on its Markov chain, without the optimiser")
    .argument('<mission>', 'the mission file')
    .argument('<policy>', 'a file from `rondo plan --policy`')
    .option('--json', 'print one JSON object')
    .hook('preAction', guardMemory)
    .action(verify);
}
