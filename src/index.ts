// The library. All that is exported here is promised for every later release, so it is little.
import { Executor } from './execution/executor.js';
import { loadMission } from './formats/mission/load.js';
import { outcomesOf } from './model/choices.js';
import { actionName } from './model/model.js';
import { stateFinder, stateName } from './model/names.js';
import { planAndExplain } from './planner/explained.js';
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
  const subject = planAndExplain(loadMission(mission), { onProgress });
  return { result: planJson(subject), summary: () => summaryText(subject), start: () => start(subject) };
}

function start({ model, plan, diagnosis }: Subject): MissionRun {
  if (diagnosis) throw new InputError(`The task cannot be met. ${diagnosis.text}`);
  const { mdp, states } = model;
  const executor = new Executor(model, plan);
  const findState = stateFinder(states);
  return {
    get state() {
      return stateName(states, executor.state);
    },
    get cycles() {
      return executor.cycles;
    },
    next() {
      const choice = executor.choice();
      if (choice < 0) return undefined;
      const outcomes = Array.from(outcomesOf(mdp, choice), (state, index) => ({
        state: stateName(states, state),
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
