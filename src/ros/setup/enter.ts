import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../../util/errors.js';
import { buildAddons, EXEC_ADDON } from './addons.js';
import type { Environment } from './cache.js';
import { withInterfaces, withTfMessages } from './interfaces.js';
import { prefixWith } from './prefixes.js';
import { withOwnMiddleware, withPrivateRos } from './private-ros.js';

const RCL = 'lib/librcl.so';

/** Tells one installation of ROS from another, and from itself before an upgrade. Undefined if none is sourced. */
function identifyRos(env: Environment): string | undefined {
  const prefix = env.ROS_DISTRO ? prefixWith(env, RCL) : undefined;
  return prefix && `${env.ROS_DISTRO} ${prefix} ${Math.floor(statSync(join(prefix, RCL)).mtimeMs / 1000)}`;
}

/**
 * The variables that a process needs to use ROS, Rondo's messages and rclnodejs, whose folder is RONDO_ADDONS.
 * It builds whatever is missing. Given its own result it changes nothing, so commands can be nested.
 */
export async function rosEnvironment(): Promise<Environment & { RONDO_ADDONS: string }> {
  const base = withOwnMiddleware(identifyRos(process.env) ? process.env : await withPrivateRos(process.env));
  const ros = identifyRos(base)!;
  const env = await withInterfaces(await withTfMessages(base, ros), ros);
  return { ...env, RONDO_ADDONS: await buildAddons(env, ros) };
}

function replaceProcess(argv: string[], env: Environment & { RONDO_ADDONS: string }): never {
  const exec = createRequire(import.meta.url)(join(env.RONDO_ADDONS, EXEC_ADDON)) as (argv: string[]) => number;
  Object.assign(process.env, env);
  const errno = exec(argv);
  throw new InputError(`Cannot run "${argv[0]}": ${getSystemErrorMap().get(-errno)?.[1] ?? `error ${errno}`}.`);
}

/** Replaces this process with the command, inside the ROS environment. */
export async function execInRos(argv: string[]): Promise<never> {
  return replaceProcess(argv, await rosEnvironment());
}

/** Returns if this process is inside the ROS environment. Otherwise it starts over there, under the same process id. */
export async function enterRos(): Promise<void> {
  const env = await rosEnvironment();
  if (Object.keys(env).every((name) => env[name] === process.env[name])) return;
  replaceProcess([process.execPath, ...process.execArgv, ...process.argv.slice(1)], env);
}
