import { sampleOutcome } from '../model/choices.js';
import { durationOf, type Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { Executor } from './executor.js';
import type { RunLog } from './results/run-log.js';

/** A choice that is about to be taken, with the run's totals before it. */
export interface SimulatedStep {
  readonly state: number;
  readonly choice: number;
  readonly time: number;
  readonly cost: number;
  readonly cycles: number;
}

export interface SimulationOptions {
  readonly cycles: number;
  /** The most steps that one cycle may take. */
  readonly maxSteps: number;
  readonly random: () => number;
  readonly log?: Pick<RunLog, 'add'>;
  readonly onStep?: (step: SimulatedStep) => void;
}

export interface Simulation {
  /** `failed`: chance led to where the task can no longer be met. `stalled`: a cycle passed `maxSteps`. */
  readonly ending: 'completed' | 'failed' | 'stalled';
  readonly cycles: number;
  readonly steps: number;
  readonly cost: number;
  /** The sum of the steps' durations. */
  readonly time: number;
  /** Where the run ended. */
  readonly state: number;
}

/** Runs the plan against its own model, from the plan's start. */
export function simulate(model: Model, plan: Plan, options: SimulationOptions): Simulation {
  const { cycles, maxSteps, random, onStep, log } = options;
  const executor = new Executor(model, plan);
  let steps = 0;
  let cost = 0;
  let time = 0;
  let stepsInCycle = 0;
  let choice = executor.choice();
  while (choice >= 0 && executor.cycles < cycles && stepsInCycle < maxSteps) {
    onStep?.({ state: executor.state, choice, time, cost, cycles: executor.cycles });
    const { cycles: cyclesBefore, state } = executor;
    executor.advance(sampleOutcome(model.mdp, choice, random));
    log?.add(state, choice, executor.state);
    steps++;
    cost += model.mdp.choiceCost[choice];
    time += durationOf(model, choice);
    stepsInCycle = executor.cycles > cyclesBefore ? 0 : stepsInCycle + 1;
    choice = executor.choice();
  }
  const ending = choice < 0 ? 'failed' : executor.cycles < cycles ? 'stalled' : 'completed';
  return { ending, cycles: executor.cycles, steps, cost, time, state: executor.state };
}
