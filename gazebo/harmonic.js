// Runs a world in Gazebo Harmonic.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setUpHarmonic } from './harmonic-setup.js';
import { startProgram } from './programs.js';

/** Steps a second. This takes the brake off, because the lockstep sets the pace. */
const UPDATE_RATE = '1000000';

/** The variables that keep a Gazebo on this machine, apart from every other, and with its logs in `folder`. */
export function privateGazebo(folder) {
  return { GZ_IP: '127.0.0.1', GZ_RELAY: undefined, GZ_PARTITION: basename(folder), GZ_HOMEDIR: folder };
}

/** Undefined if Harmonic is neither there nor can be installed. */
export async function harmonicSimulator() {
  const { gazebo, plugin } = (await setUpHarmonic()) ?? {};
  if (!gazebo) return undefined;
  return {
    id: 'harmonic',
    name: 'Gazebo Harmonic',
    worldOptions: ({ gui, lidar }) => ({ lockstepPlugin: plugin, lidar, unseen: !gui }),
    start(node, world, { gui, lidar }) {
      const folder = mkdtempSync(join(tmpdir(), 'rondo-gazebo-'));
      const file = join(folder, 'world.sdf');
      writeFileSync(file, world);
      const env = { ...gazebo.env, ...privateGazebo(folder) };
      // Server and window are started apart. A `gz sim` that starts both puts them beyond the reach of our signals.
      const serve = gazebo.sim('-s', '-r', '-z', UPDATE_RATE, ...(lidar ? ['--headless-rendering'] : []), file);
      const server = startProgram(node, "Gazebo's server", serve, env);
      if (gui) startProgram(node, "Gazebo's window", gazebo.sim('-g'), env);
      node.onStop(() => rmSync(folder, { recursive: true, force: true }));
      return server.stdio[3];
    },
  };
}
