import { InvalidArgumentError, type Command } from 'commander';
import { needsNoBuild } from '../../ros/setup/cache.js';
import { enterRos, rosEnvironment } from '../../ros/setup/enter.js';
import { Fleet } from '../../ui/live/fleet.js';
import { openForEditing } from '../../ui/server/open-mission.js';
import { DEFAULT_PORT, servePage } from '../../ui/server/server.js';
import { Workshop } from '../../ui/work/workshop.js';
import { InputError } from '../../util/errors.js';
import { wholeNumber } from '../number-options.js';
import { rosCommand } from '../ros-command.js';

interface UiFlags {
  readonly host?: string;
  readonly port?: number;
  readonly output?: string;
  readonly ros?: boolean;
}

function portNumber(text: string): number {
  const port = wholeNumber(0)(text);
  if (port < 2 ** 16) return port;
  throw new InvalidArgumentError('It must be at most 65535.');
}

async function watch(fleet: Fleet): Promise<void> {
  const { runUiNode } = await import('../../ros/nodes/ui/ui-node.js');
  await runUiNode(fleet);
}

function untilSignal(): Promise<void> {
  return new Promise((resolve) => ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.once(signal, resolve)));
}

async function ui(mission: string | undefined, { host, port, output, ros }: UiFlags): Promise<void> {
  if (mission === undefined && (ros === false || output !== undefined)) {
    throw new InputError('There is nothing to edit. Name a mission, or a map to begin one on.');
  }
  const file = mission === undefined ? undefined : openForEditing(mission, output);
  // Someone who only wants to edit must not wait minutes for ROS to be built.
  const usesRos = ros ?? (!file || (await needsNoBuild(rosEnvironment)));
  if (usesRos) await enterRos();
  const workshop = new Workshop();
  const fleet = usesRos ? new Fleet(process.env.ROS_DOMAIN_ID || '0', workshop) : undefined;
  const server = await servePage({ workshop, file, fleet }, { host, port, token: process.env.RONDO_UI_TOKEN });
  try {
    const ended = fleet ? watch(fleet) : untilSignal();
    const lines = [
      ...server.addresses.map((address) => `Rondo's page is at ${address}`),
      file && `It edits ${file.path}.`,
      fleet && `It shows the planners in ROS domain ${fleet.domain}.`,
      ros === undefined && !fleet && 'To see running planners too, add --ros.',
      'Ctrl-C ends it.',
    ];
    console.log(lines.filter(Boolean).join('\n'));
    await ended;
  } finally {
    server.close();
    await workshop.close();
  }
}

export function define(program: Command): void {
  rosCommand(program, 'ui')
    .description('serve a web page that edits a mission on its map, and shows and steers running planners')
    .argument('[mission]', 'the mission to edit, or a map or graph to begin one on')
    .option('-o, --output <file>', 'where a new mission is saved (default: mission.yaml)')
    .option('--host <address>', 'where to listen (default: 127.0.0.1); any but loopback needs a token')
    .option('--port <n>', `the port, or 0 for any (default: ${DEFAULT_PORT}, if it is free)`, portNumber)
    .option('--ros', 'show running planners, even if ROS must be set up first')
    .option('--no-ros', 'only edit')
    .action(ui);
}
