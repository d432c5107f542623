import { Problems } from '../util/problems.js';
import { quote } from '../util/text.js';
import { ascending, tidied } from './builder.js';
import { checkModelSize } from './limits.js';
import { actionName, durationOf, type Model } from './model.js';
import { numberedState, stateName } from './names.js';
import { nameFault, sumFault } from './rules.js';
import { stateCountOf } from './states.js';

function checkLength(array: string, found: number, expected: number, why: string, problems: Problems): void {
  if (found !== expected) problems.error(`${array} has ${found} entries, but needs ${expected}: ${why}.`);
}

function checkRows(array: string, starts: Uint32Array, total: number, rows: string, problems: Problems): void {
  const fall = starts.findIndex((start, row) => row > 0 && start < starts[row - 1]);
  if (starts[0] !== 0) problems.error(`${array} must begin with 0.`);
  else if (fall >= 0) problems.error(`${array} must never decrease, but does at entry ${fall}.`);
  else if (starts.at(-1) !== total) problems.error(`${array} must end with ${total}, the number of ${rows}.`);
}

/** The arrays go by their names in the Mdp message. Once this passes, the rows can be walked. */
function checkShape(model: Model, problems: Problems): void {
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const choices = choiceCost.length;
  const outcomes = outcomeState.length;
  if (!(stateCount >= 1)) problems.stop('The model has no states. Give it at least one.');
  checkModelSize({ states: stateCount, actions: choices, outcomes }, 'The model');
  checkLength('state_names', stateCountOf(model.states), stateCount, 'one per state', problems);
  checkLength('choice_start', choiceStart.length, stateCount + 1, 'one per state and one more', problems);
  checkLength('choice_action', model.choiceAction.length, choices, 'as many as choice_cost', problems);
  checkLength('outcome_start', outcomeStart.length, choices + 1, 'one per choice and one more', problems);
  checkLength('outcome_probability', outcomeProbability.length, outcomes, 'as many as outcome_state', problems);
  if (model.poses) checkLength('poses', model.poses.length, 3 * stateCount, 'x, y and yaw per state', problems);
  const intended = model.choiceIntended;
  if (intended) checkLength('choiceIntended', intended.length, choices, 'one per choice', problems);
  const durations = model.choiceDuration;
  if (durations) checkLength('choice_duration', durations.length, choices, 'one per choice', problems);
  problems.check();
  checkRows('choice_start', choiceStart, choices, 'choices', problems);
  checkRows('outcome_start', outcomeStart, outcomes, 'outcomes', problems);
  const stray = model.choiceAction.findIndex((action) => action >= model.actionNames.length);
  if (stray >= 0) {
    const range = `action_names has only ${model.actionNames.length} entries`;
    problems.error(`choice_action[${stray}] is ${model.choiceAction[stray]}, out of range: ${range}.`);
  }
  problems.check();
}

function checkNames(model: Model, problems: Problems): void {
  const { generated, listed } = model.states.places;
  const named = { state: listed, action: model.actionNames, label: [...model.labels.keys()] };
  for (const [kind, names] of Object.entries(named)) {
    for (const name of names) {
      const fault = nameFault(name);
      if (fault) problems.error(`${kind} ${quote(name)}: ${fault}`);
    }
  }
  const seen = new Set<string>();
  for (const name of listed) {
    if (seen.has(name) || (generated > 0 && numberedState(model.states, name) >= 0)) {
      problems.error(`state ${quote(name)} is defined twice. Give each state a name of its own.`);
    }
    seen.add(name);
  }
}

function outOfRange(state: number, { mdp }: Model): string {
  return `state ${state} is out of range: the states are 0 to ${mdp.stateCount - 1}.`;
}

function choiceFault(model: Model, choice: number): string | undefined {
  const { stateCount, choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const cost = choiceCost[choice];
  if (!(cost >= 0 && cost < Infinity)) return `its cost is ${cost}, but must be finite and at least 0.`;
  const duration = durationOf(model, choice);
  if (!(duration >= 0 && duration < Infinity)) return `its time is ${duration}, but must be finite and at least 0.`;
  if (outcomeStart[choice] === outcomeStart[choice + 1]) return 'it has no outcome. Give it at least one.';
  const intended = model.choiceIntended?.[choice] ?? 0;
  if (intended >= stateCount) return `its intended ${outOfRange(intended, model)}`;
  let sum = 0;
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
    const probability = outcomeProbability[outcome];
    if (outcomeState[outcome] >= stateCount) return `its outcome ${outOfRange(outcomeState[outcome], model)}`;
    if (!(probability >= 0)) return `a probability is ${probability}, but must be between 0 and 1.`;
    sum += probability;
  }
  return sumFault(sum);
}

function checkChoices(model: Model, problems: Problems): void {
  const { stateCount, choiceStart } = model.mdp;
  // The list of action names may hold a name twice, so each index stands for one index of its name.
  const indexOfName = new Map(model.actionNames.map((name, index) => [name, index]));
  const canonical = Uint32Array.from(model.actionNames, (name) => indexOfName.get(name)!);
  const lastOfferedIn = new Int32Array(canonical.length).fill(-1);
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const action = canonical[model.choiceAction[choice]];
      const fault = lastOfferedIn[action] === state ? 'it is defined twice. Rename one.' : choiceFault(model, choice);
      lastOfferedIn[action] = state;
      if (!fault) continue;
      const owner = quote(stateName(model.states, state));
      problems.error(`action ${quote(actionName(model, choice))} of state ${owner}: ${fault}`);
    }
  }
}

function checkStates(model: Model, problems: Problems): void {
  const { stateCount } = model.mdp;
  if (!(Number.isInteger(model.initial) && model.initial >= 0 && model.initial < stateCount)) {
    problems.error(`The initial ${outOfRange(model.initial, model)}`);
  }
  for (const [label, states] of model.labels) {
    const stray = states.find((state) => state >= stateCount);
    if (stray !== undefined) problems.error(`label ${quote(label)}: ${outOfRange(stray, model)}`);
  }
  const slot = model.poses?.findIndex((value) => Math.abs(value) === Infinity) ?? -1;
  if (slot >= 0) {
    const owner = quote(stateName(model.states, Math.floor(slot / 3)));
    problems.error(`pose of state ${owner}: it is infinite. Give finite numbers, or NaN for no pose.`);
  }
}

/**
 * Checks a model that comes from another program, with a place for each state, and returns it in the form that the
 * planner relies on: no outcome of probability 0, no outcome twice, sums of 1 and sorted labels. Throws an InputError
 * that lists its faults.
 */
export function checkedModel(model: Model): Model {
  const problems = new Problems();
  checkShape(model, problems);
  checkNames(model, problems);
  checkStates(model, problems);
  checkChoices(model, problems);
  problems.check();
  const labels = new Map([...model.labels].map(([label, states]) => [label, ascending(states)]));
  return { ...model, mdp: tidied(model.mdp), labels };
}
