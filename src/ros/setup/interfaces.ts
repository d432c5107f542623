import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cached, type CommandRunner, type Environment } from './cache.js';
import { filesIn, overlaid, PACKAGE_ROOT, prefixWith, underlaid } from './prefixes.js';
import { requireTools } from './prerequisites.js';

/** The names and texts of the .msg, .srv and .action files under a package's folder. */
function definitionsIn(folder: string): string {
  const files = ['msg', 'srv', 'action'].flatMap((kind) =>
    filesIn(join(folder, kind)).flatMap((name) => (name.endsWith(`.${kind}`) ? [join(kind, name)] : [])),
  );
  return files.map((file) => `${file}\n${readFileSync(join(folder, file), 'utf8')}`).join('\n');
}

/** The definitions of a package as the sourced workspaces have it; empty if they do not. */
export function installedDefinitions(env: Environment, name: string): string {
  const prefix = prefixWith(env, join('share/ament_index/resource_index/rosidl_interfaces', name));
  return prefix ? definitionsIn(join(prefix, 'share', name)) : '';
}

async function installPackage(
  source: string,
  prefix: string,
  options: string[],
  env: Environment,
  run: CommandRunner,
): Promise<void> {
  requireTools(['c++', 'make', 'cmake'], env.PATH);
  const settings = [...options, '-DBUILD_TESTING=OFF', `-DCMAKE_INSTALL_PREFIX=${prefix}`];
  await run('cmake', ['-S', source, '-B', 'build', '-G', 'Unix Makefiles', ...settings], { env });
  await run('cmake', ['--build', 'build', '--parallel', String(availableParallelism())], { env });
  await run('cmake', ['--install', 'build'], { env });
  rmSync(join(prefix, 'build'), { recursive: true });
}

/** The environment with Rondo's messages as msg/, srv/ and action/ define them. `ros` identifies the ROS beneath. */
export async function withInterfaces(env: Environment, ros: string): Promise<Environment> {
  const definitions = definitionsIn(PACKAGE_ROOT);
  if (installedDefinitions(env, 'rondo_planner') === definitions) return env;
  const prefix = await cached({
    name: 'messages',
    title: "Building Rondo's messages",
    inputs: [ros, definitions, readFileSync(join(PACKAGE_ROOT, 'CMakeLists.txt'))],
    outputs: ['share/rondo_planner/package.xml'],
    build: (folder, run) => installPackage(PACKAGE_ROOT, folder, ['-DRONDO_INTERFACES_ONLY=ON'], env, run),
  });
  return overlaid(env, prefix);
}

/** A package with the one message of tf2_msgs that /tf carries. It is the same on the wire as the real one's. */
const TF_STAND_IN = {
  'msg/TFMessage.msg': 'geometry_msgs/TransformStamped[] transforms\n',
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
project(tf2_msgs)
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
rosidl_generate_interfaces(tf2_msgs msg/TFMessage.msg DEPENDENCIES geometry_msgs)
ament_package()
`,
  'package.xml': `<package format="3">
  <name>tf2_msgs</name><version>0.0.0</version><description>Rondo's stand-in, with TFMessage alone.</description>
  <maintainer email="maintainers@rondo.invalid">The Rondo project</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
`,
};

/**
 * The environment with tf2_msgs, which has no wheel. The stand-in is built only if no sourced workspace has the
 * package. It stays in the cache folder and comes last in every search path, so it can never hide the real one.
 */
export async function withTfMessages(env: Environment, ros: string): Promise<Environment> {
  if (installedDefinitions(env, 'tf2_msgs')) return env;
  const prefix = await cached({
    name: 'tf-messages',
    title: "Building tf's message, since this ROS has no tf2_msgs",
    inputs: [ros, ...Object.values(TF_STAND_IN)],
    outputs: ['share/tf2_msgs/package.xml'],
    async build(folder, run) {
      const source = join(folder, 'source');
      mkdirSync(join(source, 'msg'), { recursive: true });
      for (const [name, text] of Object.entries(TF_STAND_IN)) writeFileSync(join(source, name), text);
      await installPackage(source, folder, [], env, run);
    },
  });
  return underlaid(env, prefix);
}
