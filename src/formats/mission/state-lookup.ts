import { cellAt } from '../../model/grid.js';
import { stateFinder, stateName, stateOfCell } from '../../model/names.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';

/** The state whose pose is nearest to a point. */
function nearestState(poses: Float64Array, x: number, y: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let state = 0; 3 * state < poses.length; state++) {
    const squared = (poses[3 * state] - x) ** 2 + (poses[3 * state + 1] - y) ** 2;
    if (squared < least) [nearest, least] = [state, squared];
  }
  return nearest;
}

/** A state's position as a mission would give it, to a tenth of a millimetre. */
export function pointText(poses: Float64Array, state: number): string {
  return [0, 1].map((axis) => Number(poses[3 * state + axis].toFixed(4))).join(', ');
}

/** Finds the states that a mission means, by name or by position. */
export class StateLookup {
  private readonly find: (name: string) => number;

  constructor(private readonly world: Pick<World, 'stateNames' | 'aliases' | 'poses' | 'grid'>) {
    this.find = stateFinder(world.stateNames);
  }

  named(value: Value | undefined): number | undefined {
    const name = value?.name();
    if (!value || name === undefined) return undefined;
    const state = this.find(name);
    if (state >= 0) return state;
    return this.world.aliases?.get(name) ?? value.error(`there is no state ${quote(name)}. ${this.cure(name)}`);
  }

  /** The poses, which `value` needs. */
  posesFor(value: Value): Float64Array | undefined {
    return this.world.poses ?? value.error('the model has no poses, so coordinates mean nothing. Name states instead.');
  }

  /** The cell that holds a point, or in other models the nearest state. A yaw is allowed and has no effect. */
  at(value: Value): number | undefined {
    const poses = this.posesFor(value);
    const point = poses && value.numbers('[x, y]', 2, 3);
    if (!poses || !point) return undefined;
    const [x, y] = point;
    const { grid, stateNames } = this.world;
    if (!grid || !stateNames.cells) return nearestState(poses, x, y);
    const [column, row] = cellAt(grid, x, y);
    const onGrid = column >= 0 && column < grid.columns && row >= 0 && row < grid.rows;
    const state = onGrid ? stateOfCell(stateNames.cells, column, row) : -1;
    if (state >= 0) return state;
    const inWall = grid.blocked[row * grid.columns + column];
    const cause = inWall ? 'in a cell with a wall or unknown space' : 'within robot_radius of a wall or unknown space';
    const cure = `The nearest free cell is at [${pointText(poses, nearestState(poses, x, y))}].`;
    return value.error(`[${x}, ${y}] is ${onGrid ? cause : 'outside the map'}. ${cure}`);
  }

  private cure(name: string): string {
    const { stateNames } = this.world;
    if (stateNames.generated === 0) return suggestion(name, stateNames.listed);
    if (!stateNames.cells) return `The states are 0 to ${stateNames.generated - 1}.`;
    const inMetres = 'or give metres: [x, y] for initial, { point: [x, y] } for a label';
    return `Name a free cell in quotes, like "${stateName(stateNames, 0)}", ${inMetres}.`;
  }
}
