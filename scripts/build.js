// Installs the dependencies if the lock file has changed, then compiles src/ into dist/ if a source has.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './require-node.js';
import { writeMessageTypes } from './message-types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// npm runs on the first Node.js of the PATH, which may be an older one than this.
const PATH = [dirname(process.execPath), process.env.PATH].join(delimiter);

function run(command, args) {
  // Standard output belongs to the command that runs after the build, which may print JSON.
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, PATH } });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status || 1);
}

function filesUnder(folder) {
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true }).map((name) => join(folder, name)) : [];
  return paths.filter((path) => statSync(path).isFile()).sort();
}

/** Does the work unless the stamp says that it was done, to its end, on the same contents. */
function whenChanged(stamp, contents, work) {
  const digest = contents.reduce((hash, content) => hash.update(content), createHash('sha256')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  work();
  writeFileSync(stamp, digest);
}

/** The compiler leaves the output of deleted sources behind, and the command would go on loading it. */
function removeOrphans() {
  for (const output of filesUnder('dist').filter((path) => !path.includes('.bundle.'))) {
    const source = output.replace(/^dist(.*)\.(js|js\.map|d\.ts)$/, 'src$1.ts');
    if (!existsSync(source)) rmSync(output);
  }
}

// Two builds of one checkout take turns. The lock lasts until this process ends. Without flock there is none.
if (process.platform === 'linux') spawnSync('flock', ['3'], { stdio: ['ignore', 2, 2, openSync('.', 'r')] });

const lock = readFileSync('package-lock.json');
whenChanged('node_modules/.rondo-lock', [lock], () => {
  // As the "prepare" script, this inherits the flags of an outer npm, such as --global and --dry-run.
  const local = ['--global=false', '--location=project', '--dry-run=false', '--prefix', process.cwd()];
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', ...local]);
});

writeMessageTypes();
const contentsOf = (paths) => [lock, ...paths.flatMap((path) => [path, readFileSync(path)])];
const sources = ['tsconfig.json', ...filesUnder('src'), ...filesUnder('scripts')];
whenChanged('dist/.sources', contentsOf(sources), () => {
  removeOrphans();
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  run(process.execPath, ['scripts/bundle.js']);
  chmodSync('dist/cli/main.js', 0o755);
});
whenChanged('dist/.kernels', contentsOf(['scripts/kernels.js', ...filesUnder('src/kernels/loops')]), () => {
  run(process.execPath, ['scripts/kernels.js']);
});
