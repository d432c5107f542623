// Finds Gazebo Harmonic, or installs conda-forge's in the cache folder, and compiles the plugin against it.
import { existsSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached, cachedAlready } from '../dist/ros/setup/cache.js';
import { requireTools } from '../dist/ros/setup/prerequisites.js';
import { outputOf } from './programs.js';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];
const PACKAGES = ['gz-sim8', 'python=3.11'];
const PLUGIN_SOURCES = ['harmonic.cc', 'channel.hh'].map((name) => new URL(`plugins/${name}`, import.meta.url));
/** The folders under include/gz that the plugin's headers come from. */
const LIBRARIES = ['sim8', 'common5', 'math7', 'msgs10', 'plugin2', 'sdformat14', 'transport13', 'utils2'];

const foldersIn = (variable) => (process.env[variable] ?? '').split(delimiter).filter(Boolean);

function onPath(program) {
  return foldersIn('PATH')
    .map((folder) => join(folder, program))
    .find((file) => existsSync(file));
}

/** A Gazebo Harmonic with its headers. `env` holds the variables that its programs need. */
class Harmonic {
  constructor(gz, prefixes, env) {
    this.gz = gz;
    this.env = env;
    this.headers = LIBRARIES.map((library) =>
      prefixes.map((prefix) => join(prefix, 'include/gz', library)).find((folder) => existsSync(folder)),
    );
  }

  /** The command and arguments of `gz sim`. Other releases of Gazebo may be installed beside this one. */
  sim(...args) {
    return [this.gz, ['sim', '--force-version', this.version, ...args]];
  }

  get version() {
    const config = readFileSync(join(this.headers[0], 'gz/sim/config.hh'), 'utf8');
    return /GZ_SIM_VERSION_FULL "(.*)"/.exec(config)[1];
  }
}

/** The machine's own, from apt, conda or ROS. ROS gives each of Gazebo's libraries a prefix of its own. */
function installedHarmonic() {
  const gz = onPath('gz');
  if (!gz || !/^8\./m.test(outputOf(gz, 'sim', '--versions') ?? '')) return undefined;
  const configured = foldersIn('GZ_CONFIG_PATH').map((folder) => join(folder, '../..'));
  const prefixes = [join(realpathSync(gz), '../..'), ...configured, ...foldersIn('CMAKE_PREFIX_PATH'), '/usr'];
  const harmonic = new Harmonic(gz, prefixes, {});
  if (harmonic.headers.every(Boolean)) return harmonic;
  process.stderr.write(`${gz} is passed over, because its headers are missing. apt has them in libgz-sim8-dev.\n`);
  return undefined;
}

async function condaHarmonic() {
  const installer = INSTALLERS.map(onPath).find(Boolean);
  const part = {
    name: 'harmonic',
    title: 'Installing Gazebo Harmonic from conda-forge (3 GB)',
    inputs: PACKAGES,
    outputs: ['env/bin/gz'],
    async build(folder, run) {
      // The downloads are kept only in a folder that the user has named for them.
      const downloads = join(folder, 'downloads');
      const env = { CONDA_PKGS_DIRS: downloads, ...process.env, LD_LIBRARY_PATH: '', PYTHONPATH: '' };
      const place = ['--prefix', join(folder, 'env'), '--override-channels', '--channel', 'conda-forge'];
      await run(installer, ['create', '--yes', ...place, ...PACKAGES], { env });
      rmSync(downloads, { recursive: true, force: true });
    },
  };
  if (!installer && !cachedAlready(part)) return undefined;
  const prefix = join(await cached(part), 'env');
  // What a sourced ROS or another Gazebo has set would mix their libraries with these.
  const foreign = Object.keys(process.env).filter((name) =>
    /^(GZ_|RUBY|GEM_|QT_PLUGIN|QML|LD_LIBRARY_PATH)/.test(name),
  );
  const env = Object.fromEntries(foreign.map((name) => [name, undefined]));
  env.PATH = [join(prefix, 'bin'), process.env.PATH].join(delimiter);
  return new Harmonic(join(prefix, 'bin/gz'), [prefix], env);
}

/** Gazebo Harmonic and the path of the compiled plugin. Undefined if there is neither Harmonic nor an installer. */
export async function setUpHarmonic() {
  const gazebo = installedHarmonic() ?? (await condaHarmonic());
  if (!gazebo) return undefined;
  const folder = await cached({
    name: 'harmonic-plugin',
    title: "Compiling Rondo's plugin for Gazebo Harmonic",
    inputs: [gazebo.version, ...gazebo.headers, ...PLUGIN_SOURCES.map((source) => readFileSync(source))],
    outputs: ['lockstep.so'],
    async build(folder, run) {
      requireTools(['c++']);
      // Protobuf's headers lie beside Gazebo's. Nothing is linked: the server has loaded every library by then.
      const beside = new Set(gazebo.headers.map((headers) => dirname(dirname(headers))));
      const includes = [...gazebo.headers, ...beside].map((headers) => `-I${headers}`);
      const source = fileURLToPath(PLUGIN_SOURCES[0]);
      await run('c++', ['-std=c++17', '-shared', '-fPIC', ...includes, source, '-o', 'lockstep.so']);
    },
  });
  return { gazebo, plugin: join(folder, 'lockstep.so') };
}
