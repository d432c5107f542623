import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { readMission } from '../../formats/mission/mission.js';
import { writeOutput } from '../../formats/output.js';
import { readTask } from '../../formats/task.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { planTask } from '../../planner/planner.js';
import { planJson } from '../../report/json.js';
import type { Subject } from '../../report/subject.js';
import { summaryText } from '../../report/text/summary.js';
import type { Task } from '../../task/task.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { terminalProgress } from '../progress.js';

interface PlanFlags {
  readonly json?: boolean;
  readonly policy?: string;
  readonly report?: string;
  readonly solver?: 'paper';
}

async function solve(model: Model, task: Task, { solver }: PlanFlags): Promise<Plan> {
  if (solver === 'paper') return (await import('../../paper/planner.js')).planWithPaper(model, task);
  const progress = terminalProgress();
  try {
    return planTask(model, task, { onProgress: progress.show });
  } finally {
    progress.clear();
  }
}

async function run(file: string, options: PlanFlags): Promise<void> {
  const started = performance.now();
  const mission = readMission(file);
  const { model } = mission;
  const task = readTask(mission.task, model);
  const loadSeconds = (performance.now() - started) / 1000;

  const plan = await solve(model, task, options);
  const infeasible = plan.status === 'infeasible';
  const subject: Subject = {
    name: basename(file),
    model,
    task,
    plan,
    warnings: [...mission.warnings, ...task.warnings],
    diagnosis: infeasible
      ? (await import('../../planner/diagnosis/diagnosis.js')).explainFailure(model, task, plan)
      : undefined,
  };
  if (options.policy && infeasible) process.stderr.write(`${options.policy} is not written: there is no policy.\n`);
  else if (options.policy) {
    (await import('../../formats/stored/policy.js')).writePolicy(options.policy, model, task, plan);
  }
  if (options.report) {
    const { reportPage } = await import('../../report/page/page.js');
    writeOutput(options.report, 'the report', [await reportPage(subject)]);
  }
  process.stdout.write(options.json ? `${JSON.stringify(planJson(subject, loadSeconds))}\n` : summaryText(subject));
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
    .action(run);
}
