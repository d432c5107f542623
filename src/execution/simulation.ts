import { sampleOutcome } from '../model/choices.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { Executor } from './executor.js';

export interface SimulationOptions {
  readonly cycles: number;
  /** The most steps that one cycle may take. */
  readonly maxSteps: number;
  readonly random: () => number;
  readonly onStep?: (state: number, choice: number) => void;
}

export interface Simulation {
  /** `failed`: chance led to where the task can no longer be met. `stalled`: a cycle passed `maxSteps`. */
  readonly ending: 'completed' | 'failed' | 'stalled';
  readonly cycles: number;
  readonly steps: number;
  readonly cost: number;
  /** Where the run ended. */
  readonly state: number;
}

/** Runs the plan against its own model, from the plan's start. */
export function simulate(model: Model, plan: Plan, options: SimulationOptions): Simulation {
  const { cycles, maxSteps, random, onStep } = options;
  const executor = new Executor(model, plan);
  let steps = 0;
  let cost = 0;
  let stepsInCycle = 0;
  let choice = executor.choice();
  while (choice >= 0 && executor.cycles < cycles && stepsInCycle < maxSteps) {
    onStep?.(executor.state, choice);
    const cyclesBefore = executor.cycles;
    executor.advance(sampleOutcome(model.mdp, choice, random));
    steps++;
    cost += model.mdp.choiceCost[choice];
    stepsInCycle = executor.cycles > cyclesBefore ? 0 : stepsInCycle + 1;
    choice = executor.choice();
  }
  const ending = choice < 0 ? 'failed' : executor.cycles < cycles ? 'stalled' : 'completed';
  return { ending, cycles: executor.cycles, steps, cost, state: executor.state };
}
