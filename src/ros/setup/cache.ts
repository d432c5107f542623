import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { InputError } from '../../util/errors.js';
import { requireTools } from './prerequisites.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Runs one command of a build, in the stage's folder unless `cwd` says otherwise, with its output in the log. */
export type CommandRunner = (
  command: string,
  args: string[],
  options?: { env?: Environment; cwd?: string },
) => Promise<void>;

/** Something that is built once in the cache folder. */
interface CachedBuild {
  readonly name: string;
  /** What the user is told while it is built. */
  readonly title: string;
  /** All that the result depends on. Other inputs give another folder, so versions of Rondo can share one cache. */
  readonly inputs: readonly (string | Buffer)[];
  /** Files of the result. The build has failed if one is missing, and is repeated if one goes missing later. */
  readonly outputs: readonly string[];
  build: (folder: string, run: CommandRunner) => Promise<void>;
}

const DONE = '.done';
const LOG_LINES_SHOWN = 20;

function cacheFolder(): string {
  const base = process.env.XDG_CACHE_HOME;
  return join(base && isAbsolute(base) ? base : join(homedir(), '.cache'), 'rondo');
}

function folderOf(part: CachedBuild): string {
  const hash = createHash('sha256');
  for (const input of part.inputs) hash.update(input).update('\0');
  return join(cacheFolder(), `${part.name}-${hash.digest('hex').slice(0, 12)}`);
}

export function cachedAlready(part: CachedBuild): boolean {
  const folder = folderOf(part);
  return [DONE, ...part.outputs].every((file) => existsSync(join(folder, file)));
}

let mayBuild = true;

/** Whether work that uses the cache succeeds with what is there already. */
export async function needsNoBuild(work: () => Promise<unknown>): Promise<boolean> {
  mayBuild = false;
  try {
    await work();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  } finally {
    mayBuild = true;
  }
}

/** The folder that holds the stage's result, which is built first unless it is already there. */
export async function cached(part: CachedBuild): Promise<string> {
  const folder = folderOf(part);
  if (cachedAlready(part)) return folder;
  if (!mayBuild) throw new InputError(`${part.title}: this has not been done yet.`);
  const lock = await takeLock(`${folder}.lock`, part.title);
  try {
    if (!cachedAlready(part)) await announced(part.title, () => buildAfresh(part, folder, lock));
  } finally {
    closeSync(lock);
  }
  return folder;
}

/**
 * The lock belongs to the open file, which every command of the build inherits. So the kernel frees it however the
 * build ends, and not before the last of its commands has stopped writing.
 */
async function takeLock(file: string, title: string): Promise<number> {
  requireTools(['flock']);
  let lock: number;
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    lock = openSync(file, 'a');
  } catch (error) {
    const reason = (error as Error).message;
    throw new InputError(`Cannot write to the cache folder (${reason}). Set XDG_CACHE_HOME to a folder of your own.`);
  }
  const flock = (...options: string[]): Promise<boolean> =>
    succeeds('flock', [...options, '3'], { stdio: ['ignore', 'ignore', 2, lock] });
  if (!(await flock('--nonblock'))) {
    writeSync(2, `${title}: waiting for another process that is doing the same.\n`);
    if (!(await flock())) throw new InputError(`Cannot lock ${file}. Set XDG_CACHE_HOME to a folder on a local disk.`);
  }
  return lock;
}

async function buildAfresh(part: CachedBuild, folder: string, lock: number): Promise<void> {
  rmSync(join(folder, DONE), { force: true });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const logFile = `${folder}.log`;
  const log = openSync(logFile, 'w');
  const failure = (what: string): InputError => {
    const tail = readFileSync(logFile, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN).join('\n');
    const advice = 'The next run tries again. "rondo plan" and "rondo simulate" work without ROS.';
    return new InputError(`${tail}\n\n${part.title}: ${what}. The whole log is in ${logFile}.\n${advice}`);
  };
  const run: CommandRunner = async (command, args, { env, cwd = folder } = {}) => {
    writeSync(log, `$ ${command} ${args.join(' ')}\n`);
    const ok = await succeeds(command, args, { env, cwd, stdio: ['ignore', log, log, lock] });
    if (!ok) throw failure(`${command} failed`);
  };
  try {
    await part.build(folder, run);
    const missing = part.outputs.find((file) => !existsSync(join(folder, file)));
    if (missing) throw failure(`${missing} was not made`);
    // Without this, a power cut could leave the marker on disk and not the files that it vouches for.
    await run('sync', ['--file-system', folder]);
    writeFileSync(join(folder, DONE), '');
  } finally {
    closeSync(log);
  }
}

function succeeds(command: string, args: string[], options: Parameters<typeof spawn>[2]): Promise<boolean> {
  return new Promise((resolve) => {
    spawn(command, args, options)
      .on('error', () => resolve(false))
      .on('exit', (status) => resolve(status === 0));
  });
}

/** Shows a line for the work on standard error, with a running clock if that is a terminal. */
async function announced(title: string, work: () => Promise<void>): Promise<void> {
  const start = Date.now();
  const elapsed = (): string => `${Math.round((Date.now() - start) / 1000)} s`;
  const line = process.stderr.isTTY ? `\r\x1b[K${title} ... ` : '';
  writeSync(2, `${title} ... `);
  const ticker = line ? setInterval(() => writeSync(2, line + elapsed()), 1000) : undefined;
  let outcome = 'failed';
  try {
    await work();
    outcome = `done in ${elapsed()}`;
  } finally {
    clearInterval(ticker);
    writeSync(2, `${line}${outcome}\n`);
  }
}
