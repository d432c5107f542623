import { cellAt } from '../../model/grid.js';
import { placeOfCell, stateFinder, stateName, wordNames } from '../../model/names.js';
import { range } from '../../util/arrays.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';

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

/** The places on one spot of one floor, such as the loaded and the unloaded state of a model that was typed out. */
function placesOnSpot(poses: Float64Array, levels: World['levels'], spot: number): number[] {
  const isThere = (place: number): boolean =>
    poses[3 * place] === poses[3 * spot] && poses[3 * place + 1] === poses[3 * spot + 1];
  return [...range(poses.length / 3).filter((place) => isThere(place) && levels?.[place] === levels?.[spot])];
}

/** A place's position as a mission would give it, to a tenth of a millimetre. */
function pointText(poses: Float64Array, place: number): string {
  return [0, 1].map((axis) => Number(poses[3 * place + axis].toFixed(4))).join(', ');
}

/** Finds the states that a mission means, by name or by position. */
export class StateLookup {
  private find?: (name: string) => number;

  constructor(private readonly world: Pick<World, 'states' | 'aliases' | 'poses' | 'levels' | 'grid'>) {}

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
  placesAt(value: Value): number[] {
    const poses = this.posesFor(value);
    const point = poses && value.numbers('[x, y]', 2, 3);
    if (!poses || !point) return [];
    const [x, y] = point;
    const { grid, levels, states } = this.world;
    if (!grid || !states.places.cells) return placesOnSpot(poses, levels, nearestPlace(poses, x, y));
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
