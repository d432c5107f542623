import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InputError } from '../../util/errors.js';

/** Per program: the Debian and Ubuntu package that has it. */
const PACKAGES = { flock: 'util-linux', 'c++': 'build-essential', make: 'build-essential', cmake: 'cmake', npm: 'npm' };

/** The minor versions of Python 3 that the locked wheels exist for. */
const PYTHON_MINORS = [10, 11, 12, 13, 14];
const OLDEST_GLIBC = [2, 28];

const DESCRIBE_PYTHON = `
import importlib.util, json, os, sys, sysconfig
print(json.dumps({
    "path": os.path.realpath(sys.executable),
    "minor": sys.version_info.minor,
    "hasVenv": importlib.util.find_spec("ensurepip") is not None,
    "include": sysconfig.get_path("include"),
}))`;

export interface Python {
  readonly path: string;
  readonly minor: number;
  readonly hasVenv: boolean;
  /** The folder of Python.h. */
  readonly include: string;
}

function cannotSetUp(problem: string, cure: string): InputError {
  return new InputError(`Cannot set up ROS: ${problem}.\n${cure}\n"rondo plan" and "rondo simulate" work without ROS.`);
}

function lacking(things: string[], packages: string[]): InputError {
  const command = `sudo apt install ${[...new Set(packages)].join(' ')}`;
  return cannotSetUp(`this machine lacks ${things.join(', ')}`, `On Debian or Ubuntu: ${command}`);
}

function isOnPath(program: string, path = process.env.PATH ?? ''): boolean {
  return path.split(delimiter).some((folder) => existsSync(join(folder, program)));
}

export function requireTools(tools: (keyof typeof PACKAGES)[], path?: string): void {
  const missing = tools.filter((tool) => !isOnPath(tool, path));
  const packages = missing.map((tool) => PACKAGES[tool]);
  if (missing.length > 0) throw lacking(missing, packages);
}

function glibcVersion(): string | undefined {
  return (process.report.getReport() as { header: { glibcVersionRuntime?: string } }).header.glibcVersionRuntime;
}

export function requireWheelPlatform(platform: string = process.platform, arch: string = process.arch): void {
  const cure = 'Install ROS 2 Jazzy on Linux and source its setup.bash: Rondo then uses that.';
  if (platform !== 'linux' || arch !== 'x64') {
    throw cannotSetUp(`its wheels exist only for Linux on x86-64, and this is ${platform} on ${arch}`, cure);
  }
  const [major, minor] = (glibcVersion() ?? '0.0').split('.').map(Number);
  if ((major - OLDEST_GLIBC[0] || minor - OLDEST_GLIBC[1]) < 0) {
    throw cannotSetUp(`its wheels need glibc ${OLDEST_GLIBC.join('.')} or later`, cure);
  }
}

/** The first Python on the PATH that the wheels fit, and that can make a virtual environment and compile bindings. */
export function findPython(): Python {
  let incomplete: Python | undefined;
  for (const name of ['python3', ...PYTHON_MINORS.map((minor) => `python3.${minor}`)]) {
    const { status, stdout } = spawnSync(name, ['-I', '-c', DESCRIBE_PYTHON], { encoding: 'utf8' });
    const python = status === 0 ? (JSON.parse(stdout) as Python) : undefined;
    if (!python || !PYTHON_MINORS.includes(python.minor)) continue;
    if (python.hasVenv && existsSync(join(python.include, 'Python.h'))) return python;
    incomplete ??= python;
  }
  const name = incomplete ? `python3.${incomplete.minor}` : 'python3';
  const versions = `Python 3.${PYTHON_MINORS[0]} to 3.${PYTHON_MINORS.at(-1)}`;
  throw lacking([`${incomplete ? name : versions} with venv and headers`], [`${name}-venv`, `${name}-dev`]);
}
