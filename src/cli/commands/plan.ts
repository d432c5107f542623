import { type Command, Option } from 'commander';
import { loadMission } from '../../formats/mission/load.js';
import { writeOutput } from '../../formats/output.js';
import { planAndExplain } from '../../planner/explained.js';
import { planJson } from '../../report/json.js';
import { summaryText } from '../../report/text/summary.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { guardMemory } from '../memory/guard.js';
import { withTerminalProgress } from '../progress.js';

interface PlanFlags {
  readonly json?: boolean;
  readonly policy?: string;
  readonly report?: string;
  readonly solver?: 'paper';
}

async function run(file: string, options: PlanFlags): Promise<void> {
  const mission = loadMission(file);
  const planner = options.solver === 'paper' ? (await import('../../paper/planner.js')).planWithPaper : undefined;
  const subject = withTerminalProgress((onProgress) => planAndExplain(mission, { planner, onProgress }));
  const { model, task, plan } = subject;
  const infeasible = plan.status === 'infeasible';
  if (options.policy && infeasible) process.stderr.write(`${options.policy} is not written: there is no policy.\n`);
  else if (options.policy) {
    (await import('../../formats/stored/policy.js')).writePolicy(options.policy, model, task, plan);
  }
  if (options.report) {
    const { reportPage } = await import('../../report/page/page.js');
    writeOutput(options.report, 'the report', [await reportPage(subject)]);
  }
  process.stdout.write(options.json ? `${JSON.stringify(planJson(subject))}\n` : summaryText(subject));
  if (infeasible) process.exitCode = EXIT_INFEASIBLE;
}

export function define(program: Command): void {
  program
    .command('plan')
    .description('find the policy of least average cost per cycle, or say why the task cannot be met')
    .argument('<mission>', 'a mission file')
    .option('--json', 'print one JSON object')
    .option('--policy <file>', 'write the policy to this file')
    .option('--report <file>', 'write a page that shows the plan to this HTML file')
    .addOption(new Option('--solver <name>', "use the paper's Algorithm 1 instead").choices(['paper']))
    .hook('preAction', guardMemory)
    .action(run);
}
