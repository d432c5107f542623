import { InputError } from '../../util/errors.js';
import type { CommandResponse } from '../messages/generated.js';
import { runNode, wallTime } from '../rcl/node.js';

const POLL_SECONDS = 0.05;

/** Gives a planner a command. Throws InputError if none answers within `timeout` seconds. */
export async function sendCommand(command: string, timeout: number): Promise<CommandResponse> {
  let response: CommandResponse | undefined;
  await runNode('mission_commander', (node) => {
    const client = node.client('rondo_planner/srv/Command', 'mission/command');
    const deadline = wallTime() + timeout;
    let isSent = false;
    node.every(POLL_SECONDS, () => {
      if (!isSent && client.isServiceServerAvailable()) {
        isSent = true;
        client.sendRequest({ command }, (answer) => {
          response = answer;
          node.stop();
        });
      }
      if (wallTime() < deadline) return;
      const where = `${client.serviceName} in ROS domain ${process.env.ROS_DOMAIN_ID || 0}`;
      const cure = 'Start "rondo node" there, or give its namespace with --ros-args -r __ns:=/NAME.';
      const problem = isSent
        ? `The planner did not answer within ${timeout} s. It may yet carry the command out: see mission/status.`
        : `No planner offered ${where} within ${timeout} s. ${cure}`;
      node.stop(new InputError(problem));
    });
  });
  if (!response) throw new InputError('Stopped before the planner had answered.');
  return response;
}
