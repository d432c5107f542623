import { loadMission } from '../formats/mission/load.js';
import type { Mission } from '../formats/mission/mission.js';
import { isPipe } from '../formats/text.js';
import { enterRos } from '../ros/setup/enter.js';
import { printWarnings } from './warnings.js';

/** Reads a mission and enters the ROS environment. A fault in the file shows first, before ROS is built for minutes. */
export async function enterRosWith(file: string): Promise<Mission> {
  // Entering ROS may start this command anew, and a pipe can be read only once.
  if (isPipe(file)) await enterRos();
  const { model, task, warnings } = loadMission(file);
  await enterRos();
  printWarnings(warnings);
  return { model, task: task.spec, warnings: [...warnings] };
}
