import { readMission, type Mission } from '../formats/mission/mission.js';
import { readTask } from '../formats/task.js';
import { enterRos } from '../ros/setup/enter.js';
import { printWarnings } from './warnings.js';

/** Reads a mission and enters the ROS environment. A fault in the file shows first, before ROS is built for minutes. */
export async function enterRosWith(file: string): Promise<Mission> {
  const mission = readMission(file);
  const task = readTask(mission.task, mission.model);
  await enterRos();
  printWarnings(mission.warnings, task.warnings);
  return mission;
}
