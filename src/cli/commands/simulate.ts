import { resolve } from 'node:path';
import type { Command } from 'commander';
import { newRunLog, resultsOfRun } from '../../execution/results/results.js';
import { simulate, type SimulatedStep, type Simulation, type SimulationOptions } from '../../execution/simulation.js';
import { loadMission } from '../../formats/mission/load.js';
import { withOutput } from '../../formats/output.js';
import type { Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { planAndExplain } from '../../planner/explained.js';
import type { Plan } from '../../planner/plan.js';
import { resultsJson } from '../../report/results-json.js';
import { resultFacts } from '../../report/text/results-text.js';
import { factsText } from '../../report/text/summary.js';
import { csvTrace, plainTrace, type TraceFormat } from '../../report/text/trace.js';
import { routeWarnings } from '../../report/text/warnings/route.js';
import { costText, perText, spanText } from '../../report/text/units.js';
import type { Task } from '../../task/task.js';
import { InputError, LimitError } from '../../util/errors.js';
import { seededRandom } from '../../util/random.js';
import { counted, figure } from '../../util/words.js';
import { EXIT_INFEASIBLE } from '../exit.js';
import { guardMemory } from '../memory/guard.js';
import { wholeNumber } from '../number-options.js';
import { withTerminalProgress } from '../progress.js';
import { printWarnings } from '../warnings.js';

interface SimulateFlags {
  readonly cycles: number;
  readonly seed: number;
  readonly maxSteps: number;
  readonly trace?: string;
  readonly csv?: string;
  readonly json?: boolean;
}

const TRACE_CHUNK = 65536;

type TraceFile = readonly [file: string, format: TraceFormat];

function simulateWithTraces(model: Model, plan: Plan, options: SimulationOptions, traces: TraceFile[]): Simulation {
  if (traces.length === 0) return simulate(model, plan, options);
  const [[file, { header, line }], ...others] = traces;
  return withOutput(file, 'the trace', (write) => {
    let chunk = header;
    const onStep = (step: SimulatedStep): void => {
      options.onStep?.(step);
      chunk += line(step);
      if (chunk.length < TRACE_CHUNK) return;
      write(chunk);
      chunk = '';
    };
    const simulation = simulateWithTraces(model, plan, { ...options, onStep }, others);
    write(chunk);
    return simulation;
  });
}

/** The cost per cycle, or under `per` per unit of duration. It is null while there is nothing to divide by. */
function observedCost({ durations }: Plan, { cost, cycles, time }: Simulation): number | null {
  return cycles > 0 ? cost / (durations ? time : cycles) : null;
}

function summary(model: Model, task: Task, plan: Plan, simulation: Simulation): string {
  const { ending, cycles, steps, time, state } = simulation;
  const length = plan.durations ? spanText(model, task, time) : counted(cycles, 'cycle');
  if (ending === 'failed') {
    return (
      `This run failed after ${counted(steps, 'step')} and ${length}: ` +
      `in "${stateName(model.states, state)}" the task can no longer be met.\n` +
      `The plan succeeds with probability ${figure(plan.probability)}. Try another --seed.`
    );
  }
  const lines = [
    `Simulated ${length} in ${counted(steps, 'step')}.`,
    `Cost ${perText(model, task)}: ${costText(model, observedCost(plan, simulation) ?? NaN)} observed, ` +
      `${costText(model, plan.acpc)} planned.`,
  ];
  if (plan.policy.recurrentPolicies.filter(({ probability }) => probability > 0).length > 1) {
    lines.push('Chance decides where the robot settles. This is one run, and the planned cost is the average of all.');
  }
  return lines.join('\n');
}

function run(file: string, { cycles, seed, maxSteps, trace, csv, json }: SimulateFlags): void {
  if (trace !== undefined && csv !== undefined && resolve(trace) === resolve(csv)) {
    throw new InputError(`${csv}: --trace and --csv name the same file. Give each its own.`);
  }
  const mission = loadMission(file);
  printWarnings(mission.warnings);
  const { model, task, plan, diagnosis } = withTerminalProgress((onProgress) =>
    planAndExplain(mission, { onProgress }),
  );
  printWarnings(routeWarnings(model, task, plan));
  const figures = { status: plan.status, probability: plan.probability, planned_acpc: plan.acpc, seed };
  const finish = (completed: boolean, message: string, observed: object): void => {
    console.log(json ? JSON.stringify({ ...observed, completed, ...figures, message }) : message);
    if (!completed) process.exitCode = EXIT_INFEASIBLE;
  };
  if (diagnosis) {
    return finish(false, diagnosis.text, { acpc: null, cycles: 0, steps: 0, cost: 0, time: 0, results: null });
  }
  const log = newRunLog(model);
  const options = { cycles, maxSteps, random: seededRandom(seed), log };
  const traces: TraceFile[] = [];
  if (trace !== undefined) traces.push([trace, plainTrace(model)]);
  if (csv !== undefined) traces.push([csv, csvTrace(model)]);
  const result = simulateWithTraces(model, plan, options, traces);
  if (result.ending === 'stalled') {
    const cycle = result.cycles + 1;
    throw new LimitError(`${file}: cycle ${cycle} had not ended after ${maxSteps} steps. Raise --max-steps.`);
  }
  const acpc = observedCost(plan, result);
  const observed = { acpc, cycles: result.cycles, steps: result.steps, cost: result.cost, time: result.time };
  const results = log && resultsOfRun(model, log);
  const message = [summary(model, task, plan, result), factsText(resultFacts(model, results))].filter(Boolean);
  finish(result.ending === 'completed', message.join('\n\n'), { ...observed, results: resultsJson(results) });
}

export function define(program: Command): void {
  program
    .command('simulate')
    .description("run the node's own executor against the mission's model, without ROS")
    .argument('<mission>', 'a mission file')
    .option('--cycles <n>', 'how many cycles to run; under per, how many steps that take time', wholeNumber(1), 1000)
    .option('--seed <s>', 'the seed of the random outcomes', wholeNumber(0), 1)
    .option('--max-steps <n>', 'give up on a cycle that takes more steps than this', wholeNumber(1), 100_000_000)
    .option('--trace <file>', 'write one line per step: the state, a tab and the action')
    .option('--csv <file>', 'write one row per step: time, cost, cycle, state, action and labels')
    .option('--json', 'print one JSON object')
    .hook('preAction', guardMemory)
    .action(run);
}
