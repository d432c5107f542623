import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { cached, type Environment, type CommandRunner } from './cache.js';
import { installedDefinitions } from './interfaces.js';
import { filesIn, PACKAGE_ROOT, prefixesOf, prepended } from './prefixes.js';
import { requireTools } from './prerequisites.js';

/** Raise it when a build below changes what it leaves behind. */
const RECIPE = '1';

/** Paths within the folder that `buildAddons` returns. */
export const RCLNODEJS = 'node_modules/rclnodejs';
export const RCLNODEJS_ADDON = `${RCLNODEJS}/build/Release/rclnodejs.node`;
export const EXEC_ADDON = 'exec/build/Release/exec.node';

/** The interface packages that Rondo and rclnodejs use. A desktop ROS has many more, which would take minutes. */
const INTERFACE_PACKAGES = [
  'action_msgs',
  'builtin_interfaces',
  'diagnostic_msgs',
  'geometry_msgs',
  'lifecycle_msgs',
  'nav2_msgs',
  'nav_msgs',
  'rcl_interfaces',
  'rondo_planner',
  'rosgraph_msgs',
  'sensor_msgs',
  'service_msgs',
  'std_msgs',
  'tf2_msgs',
  'type_description_interfaces',
  'unique_identifier_msgs',
  'visualization_msgs',
];

/** A folder with rclnodejs, compiled for this ROS and this Node, and with JavaScript for the sourced messages. */
export async function buildAddons(env: Environment, ros: string): Promise<string> {
  const lock = readFileSync(join(PACKAGE_ROOT, 'ros/rclnodejs-lock.json'), 'utf8');
  const compiled = await cached({
    name: 'rclnodejs',
    title: 'Compiling rclnodejs',
    inputs: [RECIPE, ros, lock, readFileSync(join(PACKAGE_ROOT, 'ros/exec/exec.c')), process.versions.modules],
    outputs: [RCLNODEJS_ADDON, EXEC_ADDON],
    build: (folder, run) => compile(folder, lock, withRunningNode(withCompilerPaths(env), folder), run),
  });
  // rclnodejs writes its messages into its own folder and never refreshes them, so each set of them gets a copy.
  return cached({
    name: 'bindings',
    title: 'Generating JavaScript for the messages',
    inputs: [compiled, ...INTERFACE_PACKAGES.map((name) => installedDefinitions(env, name))],
    outputs: [RCLNODEJS_ADDON, EXEC_ADDON, `${RCLNODEJS}/generated/rondo_planner/rondo_planner__msg__Status.js`],
    async build(folder, run) {
      await run('cp', ['-R', join(compiled, 'node_modules'), join(compiled, 'exec'), folder]);
      const others = [{ pkgName: `^(?!(${INTERFACE_PACKAGES.join('|')})$)` }];
      writeFileSync(join(folder, RCLNODEJS, 'rosidl_gen/blocklist.json'), JSON.stringify(others));
      allowShareInPaths(join(folder, RCLNODEJS));
      await run(process.execPath, [join(PACKAGE_ROOT, 'ros/generate-bindings.js'), join(folder, RCLNODEJS)], { env });
    },
  });
}

/** rclnodejs reads a package's name after the first "share" of a path. The right one is the last. */
function allowShareInPaths(rclnodejs: string): void {
  const file = join(rclnodejs, 'rosidl_gen/packages.cjs');
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll(String.raw`/\w+\/share\/`, String.raw`/.*\/share\/`));
}

/**
 * npm and the addons' build files call the `node` on the PATH, which may be older than the one that is running. Links
 * in `folder` put this Node and its npm first, without the other programs that lie beside them.
 */
export function withRunningNode(env: Environment, folder: string): Environment {
  const bin = join(folder, 'bin');
  const npm = join(dirname(process.execPath), 'npm');
  mkdirSync(bin);
  symlinkSync(process.execPath, join(bin, 'node'));
  if (existsSync(npm)) symlinkSync(npm, join(bin, 'npm'));
  return prepended(env, { PATH: [bin] });
}

/**
 * rclnodejs takes the grandparent of `which ros2` for the one prefix of ROS, which fails on a ROS built from source and
 * on paths with spaces. So its build keeps only relative paths, and `withCompilerPaths` names the folders of ROS.
 */
function removeAbsolutePaths(rclnodejs: string): void {
  const noPaths = "{ getROSLibPath: () => '.', getROSIncludeRootPath: () => '.', getIncludePaths: () => [] }";
  writeFileSync(join(rclnodejs, 'scripts/config.cjs'), `module.exports = ${noPaths};`);
  const gyp = join(rclnodejs, 'binding.gyp');
  writeFileSync(gyp, readFileSync(gyp, 'utf8').replace("('node-addon-api').include", '$&_dir'));
}

function withCompilerPaths(env: Environment): Environment {
  const headers = prefixesOf(env).flatMap((prefix) =>
    filesIn(join(prefix, 'include'))
      .map((name) => join(prefix, 'include', name))
      .filter((packageFolder) => existsSync(join(packageFolder, basename(packageFolder)))),
  );
  return prepended(env, {
    CPLUS_INCLUDE_PATH: headers,
    LIBRARY_PATH: prefixesOf(env).map((prefix) => join(prefix, 'lib')),
  });
}

/** The install script of rclnodejs is skipped: it needs tools that it does not declare, and hides its errors. */
async function compile(folder: string, lock: string, env: Environment, run: CommandRunner): Promise<void> {
  requireTools(['c++', 'make', 'npm'], env.PATH);
  const manifest = (JSON.parse(lock) as { packages: Record<string, unknown> }).packages[''];
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(folder, 'package-lock.json'), lock);
  await run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false', '--prefix', folder], {
    env,
  });
  // On Ubuntu a prebuilt addon would be loaded beside ours, whichever ROS it was built for.
  rmSync(join(folder, RCLNODEJS, 'prebuilds'), { recursive: true });
  removeAbsolutePaths(join(folder, RCLNODEJS));
  cpSync(join(PACKAGE_ROOT, 'ros/exec'), join(folder, 'exec'), { recursive: true, dereference: true });

  // node-gyp downloads Node's headers unless it is told where they are.
  const nodePrefix = dirname(dirname(realpathSync(process.execPath)));
  const headers = existsSync(join(nodePrefix, 'include/node/node_api.h')) ? [`--nodedir=${nodePrefix}`] : [];
  const gyp = [join(folder, 'node_modules/node-gyp/bin/node-gyp.js'), 'rebuild', '-j', String(availableParallelism())];
  for (const addon of [RCLNODEJS, 'exec']) {
    await run(process.execPath, [...gyp, ...headers], { env, cwd: join(folder, addon) });
    rmSync(join(folder, addon, 'build/Release/obj.target'), { recursive: true });
  }
}
