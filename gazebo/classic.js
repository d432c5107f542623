// Runs a world in Gazebo 11, and does for it what ros_gz_bridge does for Harmonic: /clock, odom and cmd_vel.
import { once } from 'node:events';
import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROBOT } from '../dist/formats/sdf/robot.js';
import { poseMessage } from '../dist/ros/messages/standard.js';
import { RELIABLE, wallTime } from '../dist/ros/rcl/node.js';
import { setUpClassic } from './classic-setup.js';
import { startProgram } from './programs.js';

/** How long physics waits for the driver's answer to a pose. A driver whose robot stands still may well be silent. */
const PATIENCE_MILLISECONDS = { moving: 2000, still: 5 };

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Physics advances one period for each command, so a slow machine makes the run longer and not the robot worse. */
function bridge(node, channel, { frame, speed, onPose }) {
  const clock = node.publisher('rosgraph_msgs/msg/Clock', '/clock', RELIABLE);
  const odometry = node.publisher('nav_msgs/msg/Odometry', 'odom', RELIABLE);
  const startedAt = wallTime();
  let wheels = [0, 0];
  let putDownAt = [];
  let waiting;

  const advance = () => {
    if (!waiting) return;
    clearTimeout(waiting.timer);
    const early = startedAt + waiting.time / speed - wallTime();
    const answer = () => channel.write(`${[...wheels, ...putDownAt.splice(0)].join(' ')}\n`);
    waiting = undefined;
    if (early > 0) setTimeout(answer, 1000 * early);
    else answer();
  };
  node.subscribe('geometry_msgs/msg/Twist', 'cmd_vel', RELIABLE, ({ linear, angular }) => {
    wheels = [-1, 1].map((side) => (linear.x + (side * angular.z * ROBOT.wheelSeparation) / 2) / ROBOT.wheelRadius);
    advance();
  });
  const hear = (line) => {
    const [time, x, y, yaw, wallContacts] = line.split(' ').map(Number);
    const stamp = { sec: Math.floor(time), nanosec: Math.round((time % 1) * 1000) * 1e6 };
    onPose({ time, x, y, yaw, wallContacts });
    clock.publish({ clock: stamp });
    odometry.publish({ header: { stamp, frame_id: frame }, pose: { pose: poseMessage(x, y, yaw) } });
    const patience = PATIENCE_MILLISECONDS[wheels.some((wheel) => wheel !== 0) ? 'moving' : 'still'];
    waiting = { time, timer: setTimeout(advance, patience) };
  };
  // The server's end is reported by `startProgram`, so a broken channel needs no word of its own.
  createInterface({ input: channel })
    .on('error', () => {})
    .on('line', (line) => node.guarded(() => hear(line)));
  node.onStop(() => clearTimeout(waiting?.timer));
  return { putDown: (point) => (putDownAt = [...point]) };
}

export async function classicSimulator() {
  const { gazebo, plugin } = await setUpClassic();
  const port = await freePort();
  return {
    name: 'Gazebo 11',
    worldOptions: [],
    start(node, world, options) {
      const { here, there } = gazebo.scratch();
      writeFileSync(join(here, 'world.sdf'), world);
      copyFileSync(plugin, join(here, 'lockstep.so'));
      const authority = process.env.XAUTHORITY ?? join(homedir(), '.Xauthority');
      if (options.gui && existsSync(authority)) copyFileSync(authority, join(here, 'xauthority'));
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
      if (options.gui) startProgram(node, 'gzclient', gazebo.shell('exec gzclient --verbose'), env);
      node.onStop(() => rmSync(here, { recursive: true, force: true }));
      return bridge(node, server.stdio[3], options);
    },
  };
}
