import { cellAt } from '../../model/grid.js';
import type { Floors } from '../../model/model.js';
import { placeOfCell, stateFinder, stateName, wordNames } from '../../model/names.js';
import { range } from '../../util/arrays.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';
import { askForLevel, readLevels } from './levels.js';

/** The place whose pose is nearest to a point. */
function nearestPlace(poses: Float64Array, x: number, y: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let place = 0; 3 * place < poses.length; place++) {
    const squared = (poses[3 * place] - x) ** 2 + (poses[3 * place + 1] - y) ** 2;
    if (squared < least) [nearest, least] = [place, squared];
  }
  return nearest;
}

/** Without a level, a point may mean a place on another floor that is only this many metres farther away. */
const DOUBT = 1;

/** The places on the nearest spot, such as the loaded and the unloaded state of a model that was typed out. */
function nearestAmong(places: readonly number[], poses: Float64Array, x: number, y: number): number[] {
  const away = (place: number): number => Math.hypot(poses[3 * place] - x, poses[3 * place + 1] - y);
  const spot = places.reduce(
    (best, place) => (away(place) < away(best) || Number.isNaN(away(best)) ? place : best),
    places[0],
  );
  return places.filter((place) => poses[3 * place] === poses[3 * spot] && poses[3 * place + 1] === poses[3 * spot + 1]);
}

function nearestOnFloors(
  value: Value,
  chosen: number[] | undefined,
  floors: Floors,
  poses: Float64Array,
  [x, y]: number[],
): number[] {
  const all = [...range(floors.ofPlace.length)];
  const onFloor = (floor: number): number[] =>
    nearestAmong(
      all.filter((place) => floors.ofPlace[place] === floor),
      poses,
      x,
      y,
    );
  if (chosen) return chosen.flatMap(onFloor);
  const away = (place: number): number => Math.hypot(poses[3 * place] - x, poses[3 * place + 1] - y);
  const nearest = nearestAmong(all, poses, x, y);
  askForLevel(
    value,
    all.filter((place) => away(place) <= away(nearest[0]) + DOUBT),
    floors,
  );
  return nearest;
}

/** A place's position as a mission would give it, to a tenth of a millimetre. */
function pointText(poses: Float64Array, place: number): string {
  return [0, 1].map((axis) => Number(poses[3 * place + axis].toFixed(4))).join(', ');
}

/** Finds the states that a mission means, by name or by position. */
export class StateLookup {
  private find?: (name: string) => number;

  constructor(private readonly world: Pick<World, 'states' | 'aliases' | 'poses' | 'floors' | 'grid'>) {}

  named(value: Value | undefined): number | undefined {
    const name = value?.name();
    if (!value || name === undefined) return undefined;
    const state = (this.find ??= stateFinder(this.world.states))(name);
    if (state >= 0) return state;
    return this.world.aliases?.get(name) ?? value.error(`there is no state ${quote(name)}. ${this.cure(name)}`);
  }

  /** The poses, which `value` needs. */
  posesFor(value: Value): Float64Array | undefined {
    return this.world.poses ?? value.error('the model has no poses, so coordinates mean nothing. Name states instead.');
  }

  /** The cell that holds a point, or in other models the places on the nearest spot. A yaw has no effect. */
  placesAt(value: Value, level?: Value): number[] {
    const poses = this.posesFor(value);
    const point = poses && value.numbers('[x, y]', 2, 3);
    if (!poses || !point) return [];
    const [x, y] = point;
    const { grid, floors, states } = this.world;
    const chosen = readLevels(level, floors);
    if (floors) return nearestOnFloors(value, chosen, floors, poses, point);
    if (!grid || !states.places.cells) return nearestAmong([...range(poses.length / 3)], poses, x, y);
    const [column, row] = cellAt(grid, x, y);
    const onGrid = column >= 0 && column < grid.columns && row >= 0 && row < grid.rows;
    const place = onGrid ? placeOfCell(states.places.cells, column, row) : -1;
    if (place >= 0) return [place];
    const inWall = grid.blocked[row * grid.columns + column];
    const cause = inWall ? 'in a cell with a wall or unknown space' : 'within robot_radius of a wall or unknown space';
    const cure = `The nearest free cell is at [${pointText(poses, nearestPlace(poses, x, y))}].`;
    value.error(`[${x}, ${y}] is ${onGrid ? cause : 'outside the map'}. ${cure}`);
    return [];
  }

  private cure(name: string): string {
    const { states } = this.world;
    const { generated, cells } = states.places;
    if (generated === 0) return suggestion(name, wordNames(states));
    if (states.places.valuations?.areNames)
      return `Give every variable's value, as in ${JSON.stringify(stateName(states, 0))}.`;
    if (!cells) return `The states are 0 to ${generated - 1}.`;
    const inMetres = 'or give metres: [x, y] for initial, { point: [x, y] } for a label';
    return `Name a free cell in quotes, like "${stateName(states, 0)}", ${inMetres}.`;
  }
}
