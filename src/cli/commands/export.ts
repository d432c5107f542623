import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { exportDrn } from '../../formats/checkers/drn-export.js';
import { readMission, type Mission } from '../../formats/mission/mission.js';
import { readTask } from '../../formats/task.js';
import { withNamesAsLabels } from '../../ltl/named-states.js';
import type { Task } from '../../task/task.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { guardMemory } from '../memory/guard.js';
import { printWarnings } from '../warnings.js';

/** The model is worth exporting even while its task has a fault. */
function taskOf({ model, task, warnings }: Mission): Task | undefined {
  const read = attempt(() => readTask(task, model));
  if (!(read instanceof InputError)) return read;
  warnings.push(read.message);
  return undefined;
}

async function exportMission(file: string): Promise<void> {
  const mission = readMission(file);
  const task = taskOf(mission);
  const { chunks, warnings } = exportDrn(withNamesAsLabels(mission.model, task?.propositions ?? []), task?.round);
  printWarnings(mission.warnings, warnings);
  try {
    for (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

export function define(program: Command): void {
  program
    .command('export')
    .description("print a mission's MDP, with its labels and costs, for a model checker")
    .argument('<mission>', 'a mission file')
    .addOption(new Option('--format <name>', "Storm's direct encoding").choices(['drn']).default('drn'))
    .hook('preAction', guardMemory)
    .action(exportMission);
}
