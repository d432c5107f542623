import { readMission } from '../formats/mission/mission.js';
import { floorPlanOf, ROOM_NEEDED } from '../formats/sdf/floor-plan.js';
import type { HarmonicOptions } from '../formats/sdf/harmonic.js';
import { sdfWorld } from '../formats/sdf/world.js';
import { labelColour } from '../report/palette.js';
import { withoutValues } from '../site/variables/places.js';

/** The SDF world of a mission file, and what to warn of. */
export function missionWorld(file: string, harmonic?: HarmonicOptions): { sdf: string; warnings: string[] } {
  const { model: whole, warnings, occupancy } = readMission(file);
  const model = withoutValues(whole);
  const floor = floorPlanOf(model, occupancy, file);
  if (floor && floor.clearance < ROOM_NEEDED) {
    warnings.push(`${file}: the world's robot may touch walls. Set robot_radius to at least ${ROOM_NEEDED}.`);
  }
  return { sdf: sdfWorld(model, { walls: floor?.walls, harmonic, colourOf: labelColour }), warnings };
}
