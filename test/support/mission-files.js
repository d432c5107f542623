// Reads missions from files written for the occasion, and shows models in the user's names.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { actionName } from '../../dist/model/model.js';
import { stateFinder, stateName } from '../../dist/model/names.js';
import { InputError } from '../../dist/util/errors.js';
import { placeOf } from '../../dist/model/states.js';
import { folderWith } from './cli.js';

/** The text of a mission with the given lines under `model`. The first of them is line 3. */
export function missionText(...modelLines) {
  return `task: { formula: G F true }\nmodel:\n${modelLines.map((line) => `  ${line}\n`).join('')}`;
}

/** Reads `mission.yaml` among the files. Its warnings name files without their folder. */
export function load(files) {
  const folder = folderWith(files);
  const mission = readMission(join(folder, 'mission.yaml'));
  return { ...mission, warnings: mission.warnings.map((warning) => warning.replaceAll(`${folder}/`, '')) };
}

/** The message with which `mission.yaml` is refused. */
export function refusal(files, kind = InputError) {
  const folder = folderWith(files);
  try {
    readMission(join(folder, 'mission.yaml'));
  } catch (error) {
    if (!(error instanceof kind)) throw error;
    return error.message.replaceAll(`${folder}/`, '');
  }
  return assert.fail('the mission was accepted');
}

export function namesOf(model, states = Array(model.mdp.stateCount).keys()) {
  return Array.from(states, (state) => stateName(model.states, state));
}

export function labelled(model, label) {
  return namesOf(model, model.labels.get(label));
}

export function poseOf(model, name) {
  const state = stateFinder(model.states)(name);
  return Array.from(model.poses.subarray(3 * placeOf(model.states, state)).subarray(0, 3), rounded);
}

function rounded(number) {
  return Number(number.toFixed(10)) + 0;
}

/** A state's actions as `{ action: [cost, { target: probability }] }`. */
export function actionsOf(model, name) {
  const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const state = stateFinder(model.states)(name);
  assert.ok(state >= 0, `no state ${name}`);
  const actions = [];
  for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
    const [first, end] = [outcomeStart[choice], outcomeStart[choice + 1]];
    const targets = namesOf(model, outcomeState.subarray(first, end));
    const outcomes = targets.map((target, index) => [target, rounded(outcomeProbability[first + index])]);
    actions.push([actionName(model, choice), [rounded(choiceCost[choice]), Object.fromEntries(outcomes)]]);
  }
  return Object.fromEntries(actions);
}

/** All that a model says, to compare it with another. */
export function described(model) {
  return {
    initial: stateName(model.states, model.initial),
    states: namesOf(model).map((name) => [name, actionsOf(model, name), model.poses && poseOf(model, name)]),
    labels: [...model.labels.keys()].sort().map((label) => [label, labelled(model, label)]),
  };
}
