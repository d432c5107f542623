// Finds Gazebo 11, or installs it in a Debian 11 system of its own in the cache folder, and compiles the plugin.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../dist/ros/setup/cache.js';
import { InputError } from '../dist/util/errors.js';
import { outputOf } from './programs.js';

const RELEASE = 'bullseye';
const PACKAGES = ['gazebo', 'gazebo-plugin-base', 'libgazebo-dev', 'g++', 'pkg-config'];
const PLUGIN_SOURCES = ['classic.cc', 'channel.hh'];
const SYSTEM_PATH = '/usr/sbin:/usr/bin:/sbin:/bin';

const sourceOf = (name) => new URL(`plugins/${name}`, import.meta.url);

const OTHERWISE = 'put micromamba, mamba or conda on the PATH, with which Rondo installs Gazebo Harmonic';
const NEEDS = `Gazebo 11 is not installed, so Rondo sets it up in a Debian 11 system of its own in the cache folder.
That needs root (for chroot), apt, wget, a Debian mirror, 3 GB of disk and some minutes. It is done once.`;

/** The version of a Gazebo 11 that is installed with its headers. */
function installedClassic() {
  return outputOf('pkg-config', '--modversion', 'gazebo >= 11');
}

function debianMirror() {
  const configured = outputOf('apt-get', 'indextargets', '--format', '$(REPO_URI)', 'Label: Debian')?.split('\n')[0];
  return process.env.DEBIAN_MIRROR || configured;
}

function requireRoot() {
  if (process.getuid() === 0) return;
  throw new InputError(`${NEEDS}\nRun this command as root, or ${OTHERWISE}.`);
}

async function installSystem(folder, run) {
  process.stderr.write(`\n${NEEDS}\n`);
  const env = { ...process.env, PATH: SYSTEM_PATH, LD_LIBRARY_PATH: '', DEBIAN_FRONTEND: 'noninteractive' };
  if (!outputOf('apt-get', '--version') || !outputOf('wget', '--version')) {
    throw new InputError(`apt or wget is missing. Install it, or ${OTHERWISE}.`);
  }
  // apt fails if any of its sources does, yet only Debian's matters here.
  await run('sh', ['-c', 'apt-get update; apt-get download debootstrap && dpkg -x debootstrap_*.deb tool'], { env });
  const mirror = debianMirror();
  if (!mirror) throw new InputError('apt uses no Debian mirror on this machine. Set DEBIAN_MIRROR to the URL of one.');
  const root = join(folder, 'root');
  const debootstrap = ['tool/usr/sbin/debootstrap', '--variant=minbase', RELEASE, root, mirror];
  // In a mount namespace, so that an interrupted run leaves no /proc or /sys mounted in a folder that gets deleted.
  await run('unshare', ['--mount', ...debootstrap], {
    env: { ...env, DEBOOTSTRAP_DIR: join(folder, 'tool/usr/share/debootstrap') },
  });
  for (const step of [['update'], ['install', '--yes', '--no-install-recommends', ...PACKAGES], ['clean']]) {
    await run('unshare', ['--mount', 'chroot', root, 'apt-get', ...step], { env });
  }
}

/** A Gazebo 11 under `root`, which is empty if it is the machine's own. */
class Classic {
  constructor(root) {
    this.root = root;
  }

  /** The command and arguments that run a line of shell there. The shell's own arguments stay plain text. */
  shell(script, ...args) {
    const line = ['sh', '-c', script, 'sh', ...args];
    if (!this.root) return [line[0], line.slice(1)];
    const clean = ['-u', 'LD_LIBRARY_PATH', '-u', 'TMPDIR', `PATH=${SYSTEM_PATH}`, 'LC_ALL=C'];
    return ['env', [...clean, 'chroot', this.root, ...line]];
  }

  /** A new folder, by its path here and by its path for Gazebo. */
  scratch() {
    const here = mkdtempSync(`${this.root}/tmp/rondo-gazebo-`);
    return { here, there: here.slice(this.root.length) };
  }
}

/** Gazebo 11, and the path of the compiled plugin. */
export async function setUpClassic() {
  const version = installedClassic();
  if (!version) requireRoot();
  const system = { name: 'gazebo11', title: 'Installing Gazebo 11', inputs: [RELEASE, ...PACKAGES] };
  const outputs = ['root/usr/bin/gzserver'];
  const gazebo = new Classic(version ? '' : join(await cached({ ...system, outputs, build: installSystem }), 'root'));
  const folder = await cached({
    name: 'gazebo-plugin',
    title: "Compiling Rondo's plugin for Gazebo 11",
    inputs: [version ?? gazebo.root, ...PLUGIN_SOURCES.map((name) => readFileSync(sourceOf(name)))],
    outputs: ['lockstep.so'],
    async build(folder, run) {
      const { here, there } = gazebo.scratch();
      for (const name of PLUGIN_SOURCES) copyFileSync(sourceOf(name), join(here, name));
      const compile =
        'cd "$1" && g++ -std=c++17 -shared -fPIC classic.cc -o lockstep.so $(pkg-config --cflags --libs gazebo)';
      await run(...gazebo.shell(compile, there));
      copyFileSync(join(here, 'lockstep.so'), join(folder, 'lockstep.so'));
      rmSync(here, { recursive: true });
    },
  });
  return { gazebo, plugin: join(folder, 'lockstep.so') };
}
