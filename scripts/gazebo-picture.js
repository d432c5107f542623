// Redraws docs/gazebo.png from the run that `npm run test:depot -- DIR --keep OUT` left in OUT: Gazebo's own view of
// the world, with the robot's poses painted on the floor. It needs OpenGL. Usage: node scripts/gazebo-picture.js OUT
import { spawn } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { missionWorld } from '../dist/cli/mission-world.js';
import { cylinder, visual } from '../dist/formats/sdf/shapes.js';
import { element, fields } from '../dist/formats/sdf/xml.js';
import { setUpHarmonic } from '../gazebo/harmonic-setup.js';
import { privateGazebo } from '../gazebo/harmonic.js';

const CAMERA_POSE = [12.5, -6.5, 14.5, 0, 0.86, Math.PI / 2];
const DOT = { spacing: 0.12, radius: 0.05, colour: '#1f3a93' };

function trail(traceFile) {
  const poses = readFileSync(traceFile, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const dots = new Map(
    poses.map(({ x, y }) => [[x, y].map((value) => Math.round(value / DOT.spacing)).join(), [x, y]]),
  );
  const geometry = cylinder(DOT.radius, 0.002);
  return [...dots.values()].map((at, index) =>
    visual(`dot_${index}`, { pose: [...at, 0.02, 0, 0, 0], geometry }, DOT.colour),
  );
}

function camera(folder) {
  const image = fields({ width: 1280, height: 640 });
  const lens = [
    ...fields({ horizontal_fov: 1.2, image }),
    element('save', fields({ path: folder }), { enabled: 'true' }),
  ];
  const settings = fields({ pose: CAMERA_POSE, always_on: 'true', update_rate: 1, topic: 'picture', camera: lens });
  return element('sensor', settings, { name: 'camera', type: 'camera' });
}

const [run] = process.argv.slice(2);
const { gazebo } = await setUpHarmonic();
const folder = mkdtempSync(join(tmpdir(), 'rondo-picture-'));
const link = element('link', [...trail(join(run, 'trace.jsonl')), camera(folder)], { name: 'link' });
const additions = element('model', [element('static', 'true'), link], { name: 'picture' }).join('\n');
const { sdf } = missionWorld(join(run, 'depot.yaml'), { lidar: true, unseen: true });
writeFileSync(join(folder, 'world.sdf'), sdf.replace('</world>', `${additions}</world>`));

const env = { ...process.env, ...gazebo.env, ...privateGazebo(folder) };
const server = spawn(...gazebo.sim('-s', '-r', '--headless-rendering', join(folder, 'world.sdf')), {
  env,
  stdio: 'inherit',
});
// A camera renders only for a subscriber.
const viewer = spawn(gazebo.gz, ['topic', '--echo', '--topic', '/picture'], { env, stdio: 'ignore' });
// A frame is whole once the next has begun.
const frames = () =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.png'))
    .sort();
while (frames().length < 2 && server.exitCode === null && !server.signalCode) await sleep(200);
for (const program of [server, viewer]) program.kill('SIGKILL');
copyFileSync(join(folder, frames()[0]), new URL('../docs/gazebo.png', import.meta.url));
rmSync(folder, { recursive: true });
