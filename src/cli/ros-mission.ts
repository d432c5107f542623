import { loadMission } from '../formats/mission/load.js';
import { packing, type SendableMission } from '../formats/mission/packed.js';
import { isPipe } from '../formats/files.js';
import { enterRos } from '../ros/setup/enter.js';
import { printWarnings } from './warnings.js';

/** Reads a mission and enters the ROS environment. A fault in the file shows first, before ROS is built for minutes. */
export async function enterRosWith(file: string): Promise<SendableMission> {
  // Entering ROS may start this command anew, and a pipe can be read only once.
  if (isPipe(file)) await enterRos();
  const { model, task, warnings, packed } = packing(file, () => loadMission(file));
  await enterRos();
  printWarnings(warnings);
  return { model, task: task.spec, warnings: [...warnings], packed };
}
