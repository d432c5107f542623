// Runs a world in Gazebo 11.
import { once } from 'node:events';
import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setUpClassic } from './classic-setup.js';
import { startProgram } from './programs.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function classicSimulator() {
  const { gazebo, plugin } = await setUpClassic();
  const port = await freePort();
  return {
    id: 'classic',
    name: 'Gazebo 11',
    worldOptions: () => undefined,
    start(node, world, { gui }) {
      const { here, there } = gazebo.scratch();
      writeFileSync(join(here, 'world.sdf'), world);
      copyFileSync(plugin, join(here, 'lockstep.so'));
      const authority = process.env.XAUTHORITY ?? join(homedir(), '.Xauthority');
      if (gui && existsSync(authority)) copyFileSync(authority, join(here, 'xauthority'));
      const env = {
        HOME: there,
        // Otherwise each run leaves a folder of PulseAudio's in /tmp.
        XDG_RUNTIME_DIR: there,
        XAUTHORITY: join(there, 'xauthority'),
        GAZEBO_MASTER_URI: `http://127.0.0.1:${port}`,
        GAZEBO_IP: '127.0.0.1',
        IGN_IP: '127.0.0.1',
        // With a database, Gazebo would go online for models that this world does not use.
        GAZEBO_MODEL_DATABASE_URI: '',
      };
      const serve = gazebo.shell('exec gzserver --verbose -s "$1/lockstep.so" "$1/world.sdf"', there);
      const server = startProgram(node, 'gzserver', serve, { ...env, DISPLAY: '' });
      if (gui) startProgram(node, 'gzclient', gazebo.shell('exec gzclient --verbose'), env);
      node.onStop(() => rmSync(here, { recursive: true, force: true }));
      return server.stdio[3];
    },
  };
}
