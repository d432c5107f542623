// Runs the tests that need no ROS, browser or installation, two files at a time: `npm run test:quick`.
import { spawnSync } from 'node:child_process';

const SLOW_OR_DEMANDING = [
  ...['public', 'gazebo', 'install', 'node', 'ros'].map((folder) => `test/${folder}/**`),
  'test/docs/examples.test.js',
  'test/report/page.test.js',
  'test/ui/{editor,live}.test.js',
];
const ignored = SLOW_OR_DEMANDING.flatMap((pattern) => ['--ignore', pattern]);
// A test whose title has "[oracle]" installs Spot or Storm. One with "[slow]" takes most of a minute by itself.
const untagged = ['--grep', String.raw`\[(oracle|slow)\]`, '--invert'];
const mocha = ['node_modules/mocha/bin/mocha.js', '--recursive', 'test', '--parallel', '--jobs', '2'];
const { status } = spawnSync(process.execPath, [...mocha, ...ignored, ...untagged, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exit(status ?? 1);
