import { checkedModel } from '../../model/check.js';
import { checkModelSize } from '../../model/limits.js';
import type { Grid, Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { placeOf, placesAlone, type PlaceNames } from '../../model/states.js';
import { sharedCopy } from '../../util/arrays.js';
import { InputError } from '../../util/errors.js';
import type { MdpMessage } from './generated.js';
import { offeredJobs, withJobsOfMessage } from './message-jobs.js';

/** Past this many cells, a map's outline is not worth a byte each, and the model is taken as a plain graph. */
const MOST_GRID_CELLS = 2 ** 27;

function posesOfStates({ mdp, states, poses }: Model): Float64Array {
  if (!poses) return new Float64Array();
  const all = new Float64Array(3 * mdp.stateCount);
  for (let state = 0; state < mdp.stateCount; state++) {
    const slot = 3 * placeOf(states, state);
    for (let axis = 0; axis < 3; axis++) all[3 * state + axis] = poses[slot + axis];
  }
  return all;
}

/** Every array is sliced, because rclnodejs sends the whole buffer beneath a view. */
export function modelToMessage(model: Model): MdpMessage {
  const { mdp, states, grid } = model;
  const { generated, cells, valuations } = states.places;
  const isNumbered = generated === mdp.stateCount && !cells && !valuations?.areNames;
  const names = isNumbered ? [] : Array.from({ length: mdp.stateCount }, (_, state) => stateName(states, state));
  return {
    header: { stamp: { sec: 0, nanosec: 0 }, frame_id: model.frame },
    state_names: names.join('\n'),
    action_names: model.actionNames,
    initial_state: model.initial,
    choice_start: mdp.choiceStart.slice(),
    choice_action: model.choiceAction.slice(),
    choice_cost: mdp.choiceCost.slice(),
    outcome_start: mdp.outcomeStart.slice(),
    outcome_state: mdp.outcomeState.slice(),
    outcome_probability: mdp.outcomeProbability.slice(),
    labels: [...model.labels].map(([name, states]) => ({ name, states: states.slice() })),
    poses: posesOfStates(model),
    choice_intended: model.choiceIntended?.slice() ?? new Uint32Array(),
    jobs: offeredJobs(model),
    cell_size: grid?.cellSize ?? 0,
    columns: grid?.columns ?? 0,
    rows: grid?.rows ?? 0,
    origin: Float64Array.from(grid?.origin ?? []),
  };
}

/**
 * A received message's arrays wrap native memory. This quick copy of it can be kept, and passed to a worker.
 * Throws InputError, before it copies anything, if the model is too large.
 */
export function sharedMdpMessage(message: MdpMessage): MdpMessage {
  const { choice_start, choice_cost, outcome_state } = message;
  const size = { states: choice_start.length - 1, actions: choice_cost.length, outcomes: outcome_state.length };
  checkModelSize(size, 'The model');
  const integers = (values: Uint32Array): Uint32Array => sharedCopy<Uint32Array>(Uint32Array, values);
  const reals = (values: Float64Array): Float64Array => sharedCopy<Float64Array>(Float64Array, values);
  return {
    ...message,
    choice_start: integers(message.choice_start),
    choice_action: integers(message.choice_action),
    choice_cost: reals(message.choice_cost),
    outcome_start: integers(message.outcome_start),
    outcome_state: integers(message.outcome_state),
    outcome_probability: reals(message.outcome_probability),
    labels: message.labels.map(({ name, states }) => ({ name, states: integers(states) })),
    poses: reals(message.poses),
    choice_intended: integers(message.choice_intended),
    origin: reals(message.origin),
  };
}

/** The checked model of a message from `sharedMdpMessage`, whose arrays it takes over. Throws InputError. */
export function modelFromMessage(message: MdpMessage): Model {
  const stateCount = message.choice_start.length - 1;
  if (stateCount < 1) throw new InputError('the model has no states: choice_start needs one entry per state, plus one');
  const places = readNames(message, stateCount);
  const model = checkedModel({
    mdp: {
      stateCount,
      choiceStart: message.choice_start,
      choiceCost: message.choice_cost,
      outcomeStart: message.outcome_start,
      outcomeState: message.outcome_state,
      outcomeProbability: message.outcome_probability,
    },
    initial: message.initial_state,
    states: placesAlone(places),
    actionNames: message.action_names,
    choiceAction: message.choice_action,
    choiceIntended: message.choice_intended.length > 0 ? message.choice_intended : undefined,
    labels: readLabels(message),
    poses: message.poses.length > 0 ? message.poses : undefined,
    frame: message.header.frame_id || 'map',
    grid: places.cells && readGrid(message, places.cells),
  });
  return withJobsOfMessage(model, message.jobs);
}

function readLabels(message: MdpMessage): Map<string, Uint32Array> {
  const labels = new Map<string, Uint32Array>();
  for (const { name, states } of message.labels) {
    if (labels.has(name)) throw new InputError(`label "${name}" is listed twice: put all its states in one Label`);
    labels.set(name, states);
  }
  return labels;
}

/** The leading names of a map's cells become numbers again, so that a million states need no million strings. */
function readNames(message: MdpMessage, stateCount: number): PlaceNames {
  if (message.state_names === '') return { generated: stateCount, listed: [] };
  const names = message.state_names.replace(/\r?\n$/, '').split(/\r?\n/, stateCount + 1);
  if (names.length !== stateCount) {
    const lines = names.length > stateCount ? `more than ${stateCount}` : names.length;
    throw new InputError(`state_names has ${lines} lines, but choice_start describes ${stateCount} states`);
  }
  const cells = describesGrid(message) ? leadingCells(names, message) : [];
  if (cells.length === 0) return { generated: 0, listed: names };
  const generated = cells.length / 2;
  return { generated, cells: sharedCopy<Uint32Array>(Uint32Array, cells), listed: names.slice(generated) };
}

function describesGrid({ cell_size, columns, rows, origin }: MdpMessage): boolean {
  if (cell_size === 0) return false;
  if (!(cell_size > 0 && Number.isFinite(cell_size) && origin.length === 3 && origin.every(Number.isFinite))) {
    throw new InputError('a map needs a cell_size above 0 and an origin of x, y and yaw; a graph has a cell_size of 0');
  }
  return columns * rows <= MOST_GRID_CELLS;
}

function leadingCells(names: readonly string[], { columns, rows }: MdpMessage): number[] {
  const cells: number[] = [];
  let previous = -1;
  for (const name of names) {
    const match = /^(0|[1-9]\d*),(0|[1-9]\d*)$/.exec(name);
    if (!match) break;
    const [column, row] = [Number(match[1]), Number(match[2])];
    if (column >= columns || row >= rows || row * columns + column <= previous) break;
    previous = row * columns + column;
    cells.push(column, row);
  }
  return cells;
}

/** The message does not say why a cell is no state, so each such cell counts as an obstacle. */
function readGrid({ cell_size, columns, rows, origin }: MdpMessage, cells: Uint32Array): Grid {
  const blocked = new Uint8Array(columns * rows).fill(1);
  for (let slot = 0; slot < cells.length; slot += 2) blocked[cells[slot + 1] * columns + cells[slot]] = 0;
  return { columns, rows, cellSize: cell_size, origin: [origin[0], origin[1], origin[2]], blocked };
}
