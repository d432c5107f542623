import type { Command } from 'commander';
import { readMission } from '../../formats/mission/mission.js';
import { floorPlanOf, ROOM_NEEDED } from '../../formats/sdf/floor-plan.js';
import { sdfWorld } from '../../formats/sdf/world.js';
import { labelColour } from '../../report/palette.js';
import { withoutValues } from '../../site/variables/places.js';
import { printWarnings } from '../warnings.js';

function printWorld(file: string, { harmonic = false }: { harmonic?: boolean }): void {
  const { model: whole, warnings, occupancy } = readMission(file);
  const model = withoutValues(whole);
  const floor = floorPlanOf(model, occupancy, file);
  if (floor && floor.clearance < ROOM_NEEDED) {
    warnings.push(`${file}: the world's robot may touch walls. Set robot_radius to at least ${ROOM_NEEDED}.`);
  }
  printWarnings(warnings);
  process.stdout.write(sdfWorld(model, { walls: floor?.walls, harmonic, colourOf: labelColour }));
}

export function define(program: Command): void {
  program
    .command('world')
    .description("print an SDF world for Gazebo, from the mission's map or graph")
    .argument('<mission>', 'the mission file')
    .option('--harmonic', "add the systems with which Gazebo Harmonic drives the world's robot")
    .action(printWorld);
}
