import type { Command } from 'commander';
import { simulate, type Simulation, type SimulationOptions } from '../../execution/simulation.js';
import { loadMission } from '../../formats/mission/load.js';
import { withOutput } from '../../formats/output.js';
import { actionName, type Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { planAndExplain } from '../../planner/explained.js';
import type { Plan } from '../../planner/plan.js';
import { LimitError } from '../../util/errors.js';
import { seededRandom } from '../../util/random.js';
import { counted, figure } from '../../util/words.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { wholeNumber } from '../number-options.js';
import { withTerminalProgress } from '../progress.js';
import { printWarnings } from '../warnings.js';

interface SimulateFlags {
  readonly cycles: number;
  readonly seed: number;
  readonly maxSteps: number;
  readonly trace?: string;
  readonly json?: boolean;
}

const TRACE_CHUNK = 65536;

function simulateWithTrace(model: Model, plan: Plan, options: SimulationOptions, file: string): Simulation {
  return withOutput(file, 'the trace', (write) => {
    let chunk = '';
    const onStep = (state: number, choice: number): void => {
      chunk += `${stateName(model.states, state)}\t${actionName(model, choice)}\n`;
      if (chunk.length < TRACE_CHUNK) return;
      write(chunk);
      chunk = '';
    };
    const simulation = simulate(model, plan, { ...options, onStep });
    write(chunk);
    return simulation;
  });
}

function summary(model: Model, plan: Plan, { ending, cycles, steps, cost, state }: Simulation): string {
  if (ending === 'failed') {
    return (
      `This run failed after ${counted(steps, 'step')} and ${counted(cycles, 'cycle')}: ` +
      `in "${stateName(model.states, state)}" the task can no longer be met.\n` +
      `The plan succeeds with probability ${figure(plan.probability)}. Try another --seed.`
    );
  }
  const lines = [
    `Simulated ${counted(cycles, 'cycle')} in ${counted(steps, 'step')}.`,
    `Cost per cycle: ${figure(cost / cycles)} observed, ${figure(plan.acpc)} planned.`,
  ];
  if (plan.policy.recurrentPolicies.filter(({ probability }) => probability > 0).length > 1) {
    lines.push('Chance decides where the robot settles. This is one run, and the planned cost is the average of all.');
  }
  return lines.join('\n');
}

function run(file: string, { cycles, seed, maxSteps, trace, json }: SimulateFlags): void {
  const mission = loadMission(file);
  printWarnings(mission.warnings);
  const { model, plan, diagnosis } = withTerminalProgress((onProgress) => planAndExplain(mission, { onProgress }));
  const figures = { status: plan.status, probability: plan.probability, planned_acpc: plan.acpc, seed };
  const finish = (completed: boolean, message: string, observed: object): void => {
    console.log(json ? JSON.stringify({ ...observed, completed, ...figures, message }) : message);
    if (!completed) process.exitCode = EXIT_INFEASIBLE;
  };
  if (diagnosis) {
    return finish(false, diagnosis.text, { acpc: null, cycles: 0, steps: 0, cost: 0 });
  }
  const options = { cycles, maxSteps, random: seededRandom(seed) };
  const result = trace === undefined ? simulate(model, plan, options) : simulateWithTrace(model, plan, options, trace);
  if (result.ending === 'stalled') {
    const cycle = result.cycles + 1;
    throw new LimitError(`${file}: cycle ${cycle} had not ended after ${maxSteps} steps. Raise --max-steps.`);
  }
  const acpc = result.cycles > 0 ? result.cost / result.cycles : null;
  const observed = { acpc, cycles: result.cycles, steps: result.steps, cost: result.cost };
  finish(result.ending === 'completed', summary(model, plan, result), observed);
}

export function define(program: Command): void {
  program
    .command('simulate')
    .description("run the node's own executor against the mission's model, without ROS")
    .argument('<mission>', 'a mission file')
    .option('--cycles <n>', 'how many cycles to run', wholeNumber(1), 1000)
    .option('--seed <s>', 'the seed of the random outcomes', wholeNumber(0), 1)
    .option('--max-steps <n>', 'give up on a cycle that takes more steps than this', wholeNumber(1), 100_000_000)
    .option('--trace <file>', 'write one line per step: the state, a tab and the action')
    .option('--json', 'print one JSON object')
    .action(run);
}
