import type { Pose } from '../util/geometry.js';
import type { Dynamics } from './dynamics.js';
import type { Mdp } from './mdp.js';
import type { Roadmap } from './roadmap.js';
import { placeOf, type StateSpace } from './states.js';

/** How an occupancy map was cut into cells. The free cells are its places: see `PlaceNames.cells`. */
export interface Grid {
  readonly columns: number;
  readonly rows: number;
  readonly cellSize: number;
  /** x, y and yaw of the outer corner of cell 0,0. */
  readonly origin: readonly [number, number, number];
  /** Per cell, at row * columns + column: 1 for an obstacle or unknown space, before `robot_radius` widens it. */
  readonly blocked: Uint8Array;
  /** Per cell: 1 if it overlaps a pixel that the map shows as unexplored, and yet calls free. Absent if none does. */
  readonly unexplored?: Uint8Array;
}

/** The floors of a building that has several. Their poses lie on top of one another. */
export interface Floors {
  readonly names: readonly string[];
  /** Per place: an index into `names`. */
  readonly ofPlace: Uint32Array;
}

/** What a choice does. An action of the model's own counts as a move, even if it stays in its place. */
export const CHOICE_KIND = { move: 0, job: 1, wait: 2, rescue: 3 } as const;

/** An MDP with what its choices mean. */
export interface NamedTransitions {
  readonly mdp: Mdp;
  readonly actionNames: readonly string[];
  /** Per choice: an index into actionNames. No state has two choices of one name. */
  readonly choiceAction: Uint32Array;
  /** Per choice: the state that the action aims for. Read it with `intendedState`. */
  readonly choiceIntended?: Uint32Array;
  /** Per choice: a CHOICE_KIND. Without it, all are moves. */
  readonly choiceKind?: Uint8Array;
  /** Per choice: how long it takes, where that can differ from its cost. Read it with `durationOf`. */
  readonly choiceDuration?: Float64Array;
}

/** The robot's world: a labelled MDP with the user's names. It is plain data, so it passes to a worker as it is. */
export interface Model extends NamedTransitions {
  readonly initial: number;
  readonly states: StateSpace;
  /** Per proposition: the states where it holds, ascending. A label may have none. */
  readonly labels: ReadonlyMap<string, Uint32Array>;
  /** Three slots per place: x, y and yaw. x and y are NaN where a place has no pose, and yaw where it has none. */
  readonly poses?: Float64Array;
  /** The frame of the poses. */
  readonly frame: string;
  readonly grid?: Grid;
  /** A map has this instead of a grid if it was reduced to places and routes. */
  readonly roadmap?: Roadmap;
  readonly floors?: Floors;
  /** Whether the costs are a reward structure of a model checker's file. */
  readonly costsAreRewards?: boolean;
  /** What costs and durations are measured in, such as `m` or `s`, if the model says. */
  readonly units?: { readonly cost?: string; readonly duration?: string };
  /** Only in a model of places. Per job that is done at a dock: the dock's name. */
  readonly docks?: ReadonlyMap<string, string>;
  /** What a model with variables, a battery, deadlines or `wait` was unfolded from. */
  readonly origin?: ModelOrigin;
}

export interface ModelOrigin {
  /** One state for each place, with the moves between them, whatever their conditions, and no jobs. */
  readonly base: Model;
  readonly dynamics: Dynamics;
}

/** The pose of a state's place, if it has one. Its yaw is NaN if any heading will do. */
export function poseOf({ states, poses }: Pick<Model, 'states' | 'poses'>, state: number): Pose | undefined {
  const slot = 3 * placeOf(states, state);
  if (!poses || Number.isNaN(poses[slot] + poses[slot + 1])) return undefined;
  return { x: poses[slot], y: poses[slot + 1], yaw: poses[slot + 2] };
}

/** An action takes as long as it costs, unless it has a time of its own or a price was added to its cost. */
export function durationOf({ mdp, choiceDuration }: NamedTransitions, choice: number): number {
  return (choiceDuration ?? mdp.choiceCost)[choice];
}

/** A move may have the name of a job that is offered elsewhere, so the name does not tell. */
export function isJob({ choiceKind }: Model, choice: number): boolean {
  return choiceKind?.[choice] === CHOICE_KIND.job;
}

/** Where a choice of `state` aims: as the model says, or else its likeliest outcome that leaves the state. */
export function intendedState(model: NamedTransitions, state: number, choice: number): number {
  if (model.choiceIntended) return model.choiceIntended[choice];
  const { outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  let intended = state;
  let likeliest = 0;
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
    if (outcomeState[outcome] !== state && outcomeProbability[outcome] > likeliest) {
      intended = outcomeState[outcome];
      likeliest = outcomeProbability[outcome];
    }
  }
  return intended;
}

/** Whether a label holds in a state. One that the model lacks holds nowhere. */
export function holds({ labels }: Model, label: string, state: number): boolean {
  const states = labels.get(label) ?? [];
  let low = 0;
  let high = states.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (states[middle] < state) low = middle + 1;
    else high = middle;
  }
  return states[low] === state;
}

export function labelsAt(model: Model, state: number): string[] {
  return [...model.labels.keys()].filter((label) => holds(model, label, state));
}

export function actionName(model: Model, choice: number): string {
  return model.actionNames[model.choiceAction[choice]];
}
