// The library. All that is exported here is promised for every later release, so it is little.
import { basename } from 'node:path';
import { Executor } from './execution/executor.js';
import { readMission } from './formats/mission/mission.js';
import { readTask } from './formats/task.js';
import { outcomesOf } from './model/choices.js';
import { actionName } from './model/model.js';
import { stateFinder, stateName } from './model/names.js';
import { explainFailure } from './planner/diagnosis/diagnosis.js';
import { planTask } from './planner/planner.js';
import { planJson, type PlanJson } from './report/json.js';
import type { Subject } from './report/subject.js';
import { summaryText } from './report/text/summary.js';
import { InputError } from './util/errors.js';
import { quote } from './util/text.js';

export { InputError };

export interface PlanOptions {
  /** Told now and then what the planner is doing, and how far it is from 0 to 1. What it throws ends the planning. */
  readonly onProgress?: (activity: string, fraction: number) => void;
}

export interface MissionPlan {
  /** What `rondo plan --json` prints. */
  readonly result: PlanJson;
  /** What `rondo plan` prints. */
  summary: () => string;
  /** A new run from the mission's start. It throws an InputError if the task cannot be met. */
  start: () => MissionRun;
}

export interface MissionRun {
  /** The name of the robot's state. */
  readonly state: string;
  /** The cycles ended so far. */
  readonly cycles: number;
  /** What to do now, or undefined if the plan has no way to meet the task from here. */
  next: () => Action | undefined;
  /** Takes one step into the named state, which may be the same one. */
  advance: (state: string) => void;
}

export interface Action {
  readonly name: string;
  readonly cost: number;
  /** Likeliest first. */
  readonly outcomes: readonly { readonly state: string; readonly probability: number }[];
}

/**
 * Plans a mission file, or an object with the same keys. Bad input throws an InputError; an infeasible task does not.
 */
export function planMission(mission: string | object, { onProgress }: PlanOptions = {}): MissionPlan {
  const started = performance.now();
  const [file, text] = typeof mission === 'string' ? [mission] : ['mission', JSON.stringify(mission ?? {}, null, 1)];
  const { model, task: spec, warnings } = readMission(file, text);
  const task = readTask(spec, model);
  const loadSeconds = (performance.now() - started) / 1000;
  const plan = planTask(model, task, { onProgress });
  const diagnosis = plan.status === 'infeasible' ? explainFailure(model, task, plan) : undefined;
  const subject = { name: basename(file), model, task, plan, warnings: [...warnings, ...task.warnings], diagnosis };
  return { result: planJson(subject, loadSeconds), summary: () => summaryText(subject), start: () => start(subject) };
}

function start({ model, plan, diagnosis }: Subject): MissionRun {
  if (diagnosis) throw new InputError(`The task cannot be met. ${diagnosis.text}`);
  const { mdp, stateNames } = model;
  const executor = new Executor(model, plan);
  const findState = stateFinder(stateNames);
  return {
    get state() {
      return stateName(stateNames, executor.state);
    },
    get cycles() {
      return executor.cycles;
    },
    next() {
      const choice = executor.choice();
      if (choice < 0) return undefined;
      const outcomes = Array.from(outcomesOf(mdp, choice), (state, index) => ({
        state: stateName(stateNames, state),
        probability: mdp.outcomeProbability[mdp.outcomeStart[choice] + index],
      }));
      outcomes.sort((a, b) => b.probability - a.probability);
      return { name: actionName(model, choice), cost: mdp.choiceCost[choice], outcomes };
    },
    advance(name) {
      const state = findState(String(name));
      if (state < 0)
        throw new InputError(`The model has no state ${quote(String(name))}. Use a name from the mission.`);
      executor.advance(state);
    },
  };
}
