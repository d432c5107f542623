import { readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cached, type Environment } from './cache.js';
import { filesIn, overlaid, PACKAGE_ROOT, prefixWith } from './prefixes.js';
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

/** The environment with Rondo's messages as msg/ and action/ define them now. `ros` identifies the ROS beneath. */
export async function withInterfaces(env: Environment, ros: string): Promise<Environment> {
  const definitions = definitionsIn(PACKAGE_ROOT);
  if (installedDefinitions(env, 'rondo_planner') === definitions) return env;
  const prefix = await cached({
    name: 'messages',
    title: "Building Rondo's messages",
    inputs: [ros, definitions, readFileSync(join(PACKAGE_ROOT, 'CMakeLists.txt'))],
    outputs: ['share/rondo_planner/package.xml'],
    async build(folder, run) {
      requireTools(['c++', 'make', 'cmake'], env.PATH);
      const settings = ['-DRONDO_INTERFACES_ONLY=ON', '-DBUILD_TESTING=OFF', `-DCMAKE_INSTALL_PREFIX=${folder}`];
      await run('cmake', ['-S', PACKAGE_ROOT, '-B', 'build', '-G', 'Unix Makefiles', ...settings], { env });
      await run('cmake', ['--build', 'build', '--parallel', String(availableParallelism())], { env });
      await run('cmake', ['--install', 'build'], { env });
      rmSync(join(folder, 'build'), { recursive: true });
    },
  });
  return overlaid(env, prefix);
}
