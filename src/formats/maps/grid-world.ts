// The MDP of a robot that moves between the free cells of a map.
import { ActionNames } from '../../model/builder.js';
import type { StateGenerator } from '../../model/explorer.js';
import { checkModelSize } from '../../model/limits.js';
import type { Mdp } from '../../model/mdp.js';
import { CHOICE_KIND, type Grid } from '../../model/model.js';
import { placesAlone } from '../../model/states.js';
import { unitsOfTravel } from '../../site/site.js';
import { shared } from '../../util/arrays.js';
import { parseNumber, POSITIVE, PROBABILITY } from '../numbers.js';
import { DEFAULT_FRAME, type ModelFile, type World } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import { inflate, tile, tiling } from './cells.js';
import { readRoadmapWorld } from './roadmap-world.js';
import { readMapSettings } from './settings.js';

export const MAP_KEYS = ['roadmap', 'cell_size', 'robot_radius', 'slip', 'speed', 'unknown', 'origin_yaw'];

/** Clockwise, so that the sides of a move are its neighbours in the list. */
const MOVES = ['north', 'east', 'south', 'west'];

/** Two slots per free cell, as in PlaceNames.cells. */
function freeCells({ columns, rows }: Grid, closed: Uint8Array, count: number): Uint32Array {
  const cells = shared<Uint32Array>(Uint32Array, 2 * count);
  for (let row = 0, cell = 0, slot = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, cell++) {
      if (closed[cell]) continue;
      cells[slot++] = column;
      cells[slot++] = row;
    }
  }
  return cells;
}

/** Per state and move: the state that the move aims for, which is the same state if the way is blocked. */
function neighboursOf(cells: Uint32Array): Uint32Array {
  const count = cells.length / 2;
  const neighbours = shared<Uint32Array>(Uint32Array, 4 * count);
  // Cells are sorted by row and then column, so one cursor that trails a row behind finds every southern neighbour.
  for (let state = 0, south = 0; state < count; state++) {
    const column = cells[2 * state];
    const row = cells[2 * state + 1];
    for (let move = 0; move < 4; move++) neighbours[4 * state + move] = state;
    while (cells[2 * south + 1] < row - 1 || (cells[2 * south + 1] === row - 1 && cells[2 * south] < column)) south++;
    if (cells[2 * south + 1] === row - 1 && cells[2 * south] === column) {
      neighbours[4 * state + 2] = south;
      neighbours[4 * south] = state;
    }
    if (state > 0 && cells[2 * state - 1] === row && cells[2 * state - 2] === column - 1) {
      neighbours[4 * state + 3] = state - 1;
      neighbours[4 * state - 3] = state;
    }
  }
  return neighbours;
}

/** One bit for each blocked move of a state. */
function wallsOf(neighbours: Uint32Array, state: number): number {
  let walls = 0;
  for (let move = 0; move < 4; move++) if (neighbours[4 * state + move] === state) walls |= 1 << move;
  return walls;
}

/** The outcomes of a state's four moves, which depend only on its walls. */
interface WallPattern {
  /** Per move: its first outcome. */
  readonly start: Uint8Array;
  /** Per outcome: the way that the robot really goes. */
  readonly way: Uint8Array;
  readonly probability: Float64Array;
}

function patternOf(walls: number, slip: number): WallPattern {
  const firstWall = MOVES.findIndex((_, way) => walls & (1 << way));
  const start: number[] = [];
  const outcomes: [number, number][] = [];
  for (let move = 0; move < 4; move++) {
    const merged = new Map<number, number>();
    for (const [turn, probability] of [
      [0, 1 - slip],
      [1, slip / 2],
      [3, slip / 2],
    ]) {
      const way = walls & (1 << ((move + turn) % 4)) ? firstWall : (move + turn) % 4;
      if (probability > 0) merged.set(way, Math.min(1, (merged.get(way) ?? 0) + probability));
    }
    start.push(outcomes.length);
    outcomes.push(...merged);
  }
  return {
    start: Uint8Array.from(start),
    way: Uint8Array.from(outcomes, ([way]) => way),
    probability: Float64Array.from(outcomes, ([, probability]) => probability),
  };
}

function countOutcomes(neighbours: Uint32Array, patterns: readonly WallPattern[]): number {
  let outcomes = 0;
  for (let state = 0; 4 * state < neighbours.length; state++)
    outcomes += patterns[wallsOf(neighbours, state)].way.length;
  return outcomes;
}

/** All moves at once, which takes half the time of exploring them. */
function allMoves(neighbours: Uint32Array, patterns: readonly WallPattern[], cost: number, outcomes: number): Mdp {
  const stateCount = neighbours.length / 4;
  const choiceStart = shared<Uint32Array>(Uint32Array, stateCount + 1);
  const choiceCost = shared<Float64Array>(Float64Array, 4 * stateCount).fill(cost);
  const outcomeStart = shared<Uint32Array>(Uint32Array, 4 * stateCount + 1);
  const outcomeState = shared<Uint32Array>(Uint32Array, outcomes);
  const outcomeProbability = shared<Float64Array>(Float64Array, outcomes);
  const mdp = { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability };
  outcomeStart[4 * stateCount] = outcomes;
  for (let state = 0, outcome = 0; state < stateCount; state++) {
    const { start, way, probability } = patterns[wallsOf(neighbours, state)];
    choiceStart[state + 1] = 4 * state + 4;
    for (let move = 0; move < 4; move++) outcomeStart[4 * state + move] = outcome + start[move];
    for (let index = 0; index < way.length; index++, outcome++) {
      outcomeState[outcome] = neighbours[4 * state + way[index]];
      outcomeProbability[outcome] = probability[index];
    }
  }
  return mdp;
}

function centresOf({ origin: [x, y, yaw], cellSize }: Grid, cells: Uint32Array): Float64Array {
  const poses = shared<Float64Array>(Float64Array, 1.5 * cells.length);
  const [cos, sin] = [cellSize * Math.cos(yaw), cellSize * Math.sin(yaw)];
  for (let state = 0; 2 * state < cells.length; state++) {
    const column = cells[2 * state] + 0.5;
    const row = cells[2 * state + 1] + 0.5;
    poses[3 * state] = x + column * cos - row * sin;
    poses[3 * state + 1] = y + column * sin + row * cos;
    poses[3 * state + 2] = NaN;
  }
  return poses;
}

function actionsOf(choices: number): Uint32Array {
  const choiceAction = shared<Uint32Array>(Uint32Array, choices);
  for (let choice = 0; choice < choices; choice++) choiceAction[choice] = choice & 3;
  return choiceAction;
}

function movesBetween(cells: Uint32Array, cost: number, slip: number): StateGenerator {
  const neighbours = neighboursOf(cells);
  const patterns = Array.from({ length: 16 }, (_, walls) => patternOf(walls, slip));
  const bounds = {
    states: cells.length / 2,
    actions: neighbours.length,
    outcomes: countOutcomes(neighbours, patterns),
  };
  return {
    denseCount: bounds.states,
    bounds,
    actions: new ActionNames(MOVES),
    expand(state, sink) {
      const { start, way, probability } = patterns[wallsOf(neighbours, state)];
      for (let move = 0, index = 0; move < 4; move++) {
        sink.addChoice(move, cost, neighbours[4 * state + move], CHOICE_KIND.move);
        for (const end = move < 3 ? start[move + 1] : way.length; index < end; index++) {
          sink.addOutcome(neighbours[4 * state + way[index]], probability[index]);
        }
      }
    },
    whole: () => ({
      mdp: allMoves(neighbours, patterns, cost, bounds.outcomes),
      actionNames: MOVES,
      choiceAction: actionsOf(bounds.actions),
      choiceIntended: neighbours,
    }),
  };
}

function countFree(closed: Uint8Array): number {
  let count = closed.length;
  for (let cell = 0; cell < closed.length; cell++) count -= closed[cell];
  return count;
}

function readGridWorld(root: Value, settings: Fields): World {
  const size = settings.get('cell_size');
  const cellSize = size?.number(POSITIVE);
  const slip = settings.get('slip')?.number(PROBABILITY) ?? 0;
  const { place } = size ?? settings.owner;
  const { map, robotRadius, speed } = readMapSettings(root, settings, (extent) => {
    tiling(extent, cellSize ?? extent.resolution, place);
  });
  const grid = tile(map, cellSize ?? map.resolution, place);
  const closed = robotRadius > 0 ? inflate(map, grid, robotRadius) : grid.blocked;
  const count = countFree(closed);
  if (count === 0) {
    const cure = 'Lower cell_size and robot_radius, or check negate and free_thresh there.';
    root.problems.stop(`${place}: no cell of ${root.file} is free. ${cure}`);
  }
  checkModelSize({ states: count }, place, 'Set a larger cell_size.');
  const cells = freeCells(grid, closed, count);
  return {
    moves: movesBetween(cells, grid.cellSize / (speed ?? 1), slip),
    units: unitsOfTravel(speed),
    speed,
    states: placesAlone({ generated: count, cells, listed: [] }),
    labels: new Map(),
    poses: centresOf(grid, cells),
    frame: DEFAULT_FRAME,
    grid,
    occupancy: { map, robotRadius },
    starts: [],
  };
}

export function mapFile(root: Value): ModelFile {
  const resolution = parseNumber(root.peek('resolution')?.scalar ?? '');
  const read: ModelFile['read'] = (settings, task) =>
    settings.get('roadmap')?.flag() ? readRoadmapWorld(root, settings, task) : readGridWorld(root, settings);
  return { format: 'an occupancy map', keys: MAP_KEYS, resolution, read };
}
