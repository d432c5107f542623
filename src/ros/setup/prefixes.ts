import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Environment } from './cache.js';

/** The folder that holds Rondo's package.json. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../..', import.meta.url));

export function filesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

/** The sourced ROS workspaces, the newest overlay first. */
export function prefixesOf(env: Environment): string[] {
  return (env.AMENT_PREFIX_PATH?.split(delimiter) ?? []).filter((prefix) => prefix !== '');
}

/** The first prefix of the sourced ROS workspaces that has the given file. */
export function prefixWith(env: Environment, file: string): string | undefined {
  return prefixesOf(env).find((prefix) => existsSync(join(prefix, file)));
}

/** The environment with folders put at the front of its search paths. */
export function prepended(env: Environment, paths: Record<string, string[]>): Environment {
  const entries = Object.entries(paths).map(([name, folders]) => {
    const all = [...folders, ...(env[name]?.split(delimiter) ?? [])].filter((folder) => folder !== '');
    return [name, [...new Set(all)].join(delimiter)];
  });
  return { ...env, ...(Object.fromEntries(entries) as Environment) };
}

/** Where a prefix keeps Python packages. Ubuntu 22.04's Python puts them under local/. */
export function pythonFolders(prefix: string): string[] {
  return [join(prefix, 'lib'), join(prefix, 'local/lib')]
    .flatMap((lib) => filesIn(lib).flatMap((name) => (name.startsWith('python3') ? [join(lib, name)] : [])))
    .flatMap((python) => [join(python, 'site-packages'), join(python, 'dist-packages')])
    .filter((folder) => existsSync(folder));
}

/** What sourcing the setup.bash of an installed prefix does. */
export function overlaid(env: Environment, prefix: string): Environment {
  return prepended(env, {
    AMENT_PREFIX_PATH: [prefix],
    CMAKE_PREFIX_PATH: [prefix],
    LD_LIBRARY_PATH: [join(prefix, 'lib')],
    PYTHONPATH: pythonFolders(prefix),
  });
}

/** Like `overlaid`, but every workspace that is already sourced comes before the prefix. */
export function underlaid(env: Environment, prefix: string): Environment {
  const own = overlaid({}, prefix);
  const sourced = Object.keys(own).map((name) => [name, env[name]?.split(delimiter) ?? []] as const);
  return { ...env, ...prepended(own, Object.fromEntries(sourced)) };
}
