import { join } from 'node:path';
import type { Command } from 'commander';
import { DEFAULT_STEPS, runDemo, type DemoResult } from '../../ros/nodes/demo.js';
import { privateDomain } from '../../ros/setup/domain.js';
import { PACKAGE_ROOT } from '../../ros/setup/prefixes.js';
import { DemoDisplay } from '../demo-display.js';
import { serveDemoPage } from '../demo-page.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { wholeNumber } from '../number-options.js';
import { enterRosWith } from '../ros-mission.js';

interface DemoFlags {
  readonly cycles?: number;
  readonly seed: number;
  readonly json?: boolean;
}

function resultJson({ cycles, steps, cost, duration, plan, failure, visits }: DemoResult, isPerTime: boolean): object {
  const length = isPerTime ? duration : cycles;
  return {
    acpc: length > 0 ? cost / length : null,
    cycles,
    steps,
    time: duration,
    planned_acpc: plan?.acpc ?? null,
    status: failure?.phase ?? plan?.verdict ?? null,
    message: failure?.message,
    label_visits: Object.fromEntries(visits),
  };
}

async function demo(file: string | undefined, options: DemoFlags): Promise<void> {
  const mission = await enterRosWith(file ?? join(PACKAGE_ROOT, 'config/delivery.yaml'));
  Object.assign(process.env, await privateDomain());
  const say = (line: string): void => void (options.json ? process.stderr : process.stdout).write(`${line}\n`);
  say(`Starting the planner and a simulated robot in ROS domain ${process.env.ROS_DOMAIN_ID}, on this machine only.`);
  const display = new DemoDisplay(mission.model, { spec: mission.task }, say, !options.json);
  const waits = process.stdout.isTTY && options.cycles === undefined;
  const page = options.json ? undefined : await serveDemoPage(say, waits);
  const result = await runDemo(mission, options, display, page).finally(() => page?.close());
  if (result.failure) {
    say(result.failure.message);
    process.exitCode = EXIT_INFEASIBLE;
  }
  if (options.json) console.log(JSON.stringify(resultJson(result, Boolean(mission.task.per))));
}

export function define(program: Command): void {
  program
    .command('demo')
    .description('run the planner node and a simulated robot, as two processes on ROS topics')
    .argument('[mission]', 'the mission file (default: a pickup and delivery)')
    .option('--cycles <n>', `how many cycles to run (default: those of ${DEFAULT_STEPS} steps)`, wholeNumber(1))
    .option('--seed <s>', "the seed of the robot's luck", wholeNumber(0), 1)
    .option('--json', 'print the result as one JSON object')
    .action(demo);
}
