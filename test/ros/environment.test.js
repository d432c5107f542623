import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withRunningNode } from '../../dist/ros/setup/addons.js';
import { privateDomain } from '../../dist/ros/setup/domain.js';
import { withTfMessages } from '../../dist/ros/setup/interfaces.js';
import { underlaid } from '../../dist/ros/setup/prefixes.js';
import { requireWheelPlatform } from '../../dist/ros/setup/prerequisites.js';
import { folderWith, rondo, RONDO, ROOT } from '../support/cli.js';
import { Program, rosEnv, startRondo, stopAll, until } from '../support/ros.js';

const WITHOUT_ROS = { ROS_DISTRO: '', AMENT_PREFIX_PATH: '' };

/** Stands before the real python3 on the PATH, and writes "+" and "-" to a file as each starts and ends. */
const COUNTING_PYTHON = `#!/bin/sh
printf + >> "\${0%/*}/pythons"
PATH="\${PATH#*:}" python3 "$@"
status=$?
printf - >> "\${0%/*}/pythons"
exit $status
`;

function prefixWithFiles(files) {
  const prefix = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(prefix, name)), { recursive: true });
    writeFileSync(join(prefix, name), text);
  }
  return prefix;
}

describe('A stage in the cache folder', () => {
  let cache;
  beforeEach(() => (cache = folderWith()));
  afterEach(stopAll);

  /** A process that needs a stage whose build is this line of shell, and prints the stage's folder. */
  function need(shell, input = 'one') {
    const script = `
      import { cached } from '${pathToFileURL(join(ROOT, 'dist/ros/setup/cache.js'))}';
      const build = (folder, run) => run('sh', ['-c', 'echo >> ../builds; ' + process.argv[1]]);
      const stage = { name: 'toy', title: 'Making a toy', inputs: ['${input}'], outputs: ['toy'], build };
      await cached(stage).then((folder) => process.stdout.write(folder), (error) => console.error(error.message));`;
    const env = { ...process.env, XDG_CACHE_HOME: cache };
    return new Program(process.execPath, ['--input-type=module', '-e', script, shell], { env });
  }
  const builds = () => (existsSync(join(cache, 'rondo/builds')) ? readFileSync(join(cache, 'rondo/builds')).length : 0);
  const HELD = 'until [ -e ../go ] || [ ! -e ../builds ]; do sleep 0.02; done';
  const release = () => appendFileSync(join(cache, 'rondo/go'), '');

  it('is built once, with progress shown, and again only for other inputs or a lost output', async () => {
    const first = await need('touch toy').ended;
    assert.match(first.stderr, /^Making a toy \.\.\. done in \d+ s\n$/);
    assert.deepEqual(await need('touch toy').ended, { ...first, stderr: '' });
    assert.notEqual((await need('touch toy', 'two').ended).stdout, first.stdout);
    rmSync(join(first.stdout, 'toy'));
    await need('touch toy').ended;
    assert.equal(builds(), 3);
  });

  it('is built by one of several processes, while the others wait', async () => {
    const builder = need(`${HELD}; touch toy`);
    await until(builds);
    const others = [need('touch toy'), need('touch toy')];
    await Promise.all(others.map((other) => other.printed(/waiting for another process/)));
    release();
    const folders = await Promise.all([builder, ...others].map(async ({ ended }) => (await ended).stdout));
    assert.deepEqual([builds(), new Set(folders).size], [1, 1]);
  });

  it('is built afresh after kill -9, but not before the orphaned command has stopped writing', async () => {
    const killed = need(`touch toy; ${HELD}; touch litter`);
    await until(builds);
    await killed.stop('SIGKILL');
    const next = need('touch toy');
    await next.printed(/waiting for another process/);
    release();
    const { stdout } = await next.ended;
    assert.deepEqual([builds(), existsSync(join(stdout, 'toy')), existsSync(join(stdout, 'litter'))], [2, true, false]);
  });

  it('shows the end of the log when its build fails or makes nothing, and tries again next time', async () => {
    assert.match((await need('echo no disk; exit 1').ended).stderr, /no disk\n\nMaking a toy: sh failed.*toy-\w+\.log/);
    assert.match((await need('true').ended).stderr, /toy was not made/);
    assert.ok(existsSync(join((await need('touch toy').ended).stdout, 'toy')));
  });
});

describe('The ROS environment', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it("gives a command rclpy and Rondo's messages, with their defaults", () => {
    const script = 'import rclpy; from rondo_planner.msg import Task; print(Task().tolerance, Task().min_probability)';
    assert.equal(rondo(['env', 'python3', '-c', script]).stdout, '0.01 1.0\n');
  });

  it("has tf's message, and never puts its stand-in before or in place of a real tf2_msgs", async () => {
    const script = 'from tf2_msgs.msg import TFMessage; print(TFMessage().transforms)';
    assert.equal(rondo(['env', 'python3', '-c', script]).stdout, '[]\n');
    const files = {
      'share/ament_index/resource_index/rosidl_interfaces/tf2_msgs': '',
      'share/tf2_msgs/msg/TFMessage.msg': '',
    };
    const real = { AMENT_PREFIX_PATH: prefixWithFiles(files) };
    assert.equal(await withTfMessages(real, 'another ROS'), real);
    assert.equal(underlaid({ AMENT_PREFIX_PATH: '/a:/b' }, '/stand-in').AMENT_PREFIX_PATH, '/a:/b:/stand-in');
  });

  it('does not let the private ROS inherit a middleware that it lacks', () => {
    const env = { ...process.env, ...WITHOUT_ROS, RMW_IMPLEMENTATION: 'rmw_cyclonedds_cpp' };
    const script = 'import rclpy; print(rclpy.get_rmw_implementation_identifier())';
    const { stdout, stderr } = rondo(['env', 'python3', '-c', script], { env });
    assert.equal(stdout, 'rmw_fastrtps_cpp\n');
    assert.match(stderr, /RMW_IMPLEMENTATION is "rmw_cyclonedds_cpp", but .* only rmw_fastrtps_cpp/);
  });

  it('runs the demo on DDS when a sourced ROS asks for Zenoh, or says that it cannot', async () => {
    const env = { RMW_IMPLEMENTATION: 'rmw_zenoh_cpp', VIRTUAL_ENV: '' };
    const { status, stdout } = await (await startRondo(['demo', '--cycles', '2', '--json'], { env })).ended;
    assert.deepEqual([status, JSON.parse(stdout).cycles], [0, 2]);
    const onlyZenoh = { AMENT_PREFIX_PATH: prefixWithFiles({ 'lib/librmw_zenoh_cpp.so': '' }), ROS_DISTRO: 'kilted' };
    await assert.rejects(privateDomain(onlyZenoh), /rmw_zenoh.*apt install ros-kilted-rmw-fastrtps-cpp/);
  });

  it('generates bindings for a workspace under a folder named share, with a few processes at a time', async () => {
    const ros = await rosEnv();
    const folder = folderWith({ python3: COUNTING_PYTHON });
    chmodSync(join(folder, 'python3'), 0o755);
    const [messages, ...rest] = ros.AMENT_PREFIX_PATH.split(':');
    const workspace = join(folder, 'srv/share/robots/install');
    cpSync(messages, workspace, { recursive: true });
    // A cache that has all but the bindings.
    const cache = join(folder, 'rondo');
    mkdirSync(cache);
    const built = dirname(ros.RONDO_ADDONS);
    for (const name of readdirSync(built).filter((name) => /^(rclnodejs|messages)-\w+$/.test(name))) {
      symlinkSync(join(built, name), join(cache, name));
    }
    const env = {
      AMENT_PREFIX_PATH: [workspace, ...rest].join(':'),
      PATH: `${folder}:${ros.PATH}`,
      XDG_CACHE_HOME: folder,
    };
    const list = 'ls "$RONDO_ADDONS"/node_modules/rclnodejs/generated/rondo_planner';
    const { stdout, stderr } = await (await startRondo(['env', 'sh', '-c', list], { env })).ended;
    assert.match(stdout, /^rondo_planner__msg__Status\.js$/m, stderr);
    let running = 0;
    const counts = [...readFileSync(join(folder, 'pythons'), 'utf8')].map((sign) => (running += sign === '+' ? 1 : -1));
    assert.ok(counts.length > 100 && Math.max(...counts) <= 8, `${Math.max(...counts)} at once`);
  });

  it('builds with the Node that is running, whichever is first on the PATH', () => {
    const old = folderWith({ node: '#!/bin/sh\necho v12.22.9' });
    chmodSync(join(old, 'node'), 0o755);
    const env = withRunningNode({ PATH: `${old}:${process.env.PATH}` }, folderWith());
    assert.equal(execFileSync('sh', ['-c', 'node -v'], { env, encoding: 'utf8' }), `${process.version}\n`);
  });

  it('names in package.xml every package that a launch file uses', () => {
    const files = readdirSync(join(ROOT, 'launch')).filter((name) => name.endsWith('.py'));
    const text = files.map((name) => readFileSync(join(ROOT, 'launch', name), 'utf8')).join('\n');
    const used = new Set([...text.matchAll(/(?:^from |package=")(launch\w*|\w+_\w+)/gm)].map(([, name]) => name));
    const manifest = readFileSync(join(ROOT, 'package.xml'), 'utf8');
    assert.ok(used.has('launch_ros') && used.has('ament_index_python'));
    assert.deepEqual(
      [...used].filter((name) => !manifest.includes(`>${name}<`)),
      [],
    );
  });

  it('becomes the command, with its options, input, process id and exit status', () => {
    const { status, stdout, pid } = rondo(['env', 'sh', '-c', 'cat; echo $$ "$@"; exit 7', '-', '--help'], {
      input: 'in ',
    });
    assert.deepEqual([status, stdout], [7, `in ${pid} --help\n`]);
    const absent = rondo(['env', 'no-such-program']);
    assert.deepEqual([absent.status, absent.stderr], [2, 'Cannot run "no-such-program": no such file or directory.\n']);
  });

  it('uses a ROS that is sourced as it is', () => {
    const once = rondo(['env', 'env']);
    const twice = rondo(['env', process.execPath, RONDO, 'env', 'env']);
    assert.deepEqual([twice.stdout.split('\n').sort(), twice.stderr], [once.stdout.split('\n').sort(), '']);
  });

  it('rebuilds the messages, for Python and for JavaScript, when a .msg changes [long]', async () => {
    const copy = folderWith();
    for (const name of ['dist', 'msg', 'srv', 'action', 'ros', 'package.json', 'package.xml', 'CMakeLists.txt']) {
      cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    }
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    appendFileSync(join(copy, 'msg/Label.msg'), 'uint8 added_by_a_test 42\n');
    const python = 'python3 -c "from rondo_planner.msg import Label; print(Label().added_by_a_test)"';
    const javascript = 'grep -rl added_by_a_test "$RONDO_ADDONS"/node_modules/rclnodejs/generated | wc -l';
    const command = [join(copy, 'dist/cli/main.js'), 'env', 'sh', '-c', `${python}; ${javascript}`];
    assert.equal((await new Program(process.execPath, command).ended).stdout, '42\n1\n');
    assert.doesNotMatch(rondo(['env', 'sh', '-c', python]).stdout, /42/);
  });

  it('says what to install, and what works meanwhile, when a prerequisite is missing', () => {
    const bin = folderWith();
    const attempt = (...programs) => {
      for (const name of programs) symlinkSync(rondo(['env', 'which', name]).stdout.trim(), join(bin, name));
      return rondo(['demo'], { env: { ...process.env, ...WITHOUT_ROS, PATH: bin, XDG_CACHE_HOME: folderWith() } });
    };
    const cures = [attempt(), attempt('flock'), attempt('c++', 'make', 'npm')].map(({ status, stderr }) => {
      assert.equal(status, 2);
      assert.match(stderr, /"rondo simulate" work without ROS/);
      return /apt install (.*)/.exec(stderr)[1];
    });
    assert.deepEqual(cures, ['util-linux', 'build-essential npm', 'python3-venv python3-dev']);
  });

  it('says so where the platform has no wheels, or the cache folder cannot be written', () => {
    assert.throws(() => requireWheelPlatform('linux', 'arm64'), /only for Linux on x86-64[^]*source[^]*simulate/);
    const file = join(folderWith({ file: '' }), 'file');
    const { status, stderr } = rondo(['env', 'true'], { env: { ...process.env, XDG_CACHE_HOME: file } });
    assert.deepEqual([status, /Set XDG_CACHE_HOME/.test(stderr)], [2, true]);
  });

  it('never gives one domain to two users', async () => {
    const domains = await Promise.all([rosEnv(), ...Array.from({ length: 5 }, () => privateDomain())]);
    assert.equal(new Set(domains.map(({ ROS_DOMAIN_ID }) => ROS_DOMAIN_ID)).size, 6);
  });

  it("keeps a private domain on this machine by Humble's own switch too", async () => {
    const switches = async (ROS_DISTRO) => (await privateDomain({ ROS_DISTRO })).ROS_LOCALHOST_ONLY;
    assert.deepEqual([await switches('humble'), await switches('jazzy')], ['1', undefined]);
  });

  it('locks the version of every wheel, and the rclnodejs that package.json declares', () => {
    const read = (name) => readFileSync(join(ROOT, name), 'utf8');
    const wheels = read('ros/requirements.txt')
      .split('\n')
      .filter((line) => /^\w/.test(line));
    assert.deepEqual(
      wheels.filter((line) => !/^[\w-]+==\d/.test(line)),
      [],
    );
    const { peerDependencies, version } = JSON.parse(read('package.json'));
    const locked = JSON.parse(read('ros/rclnodejs-lock.json')).packages['node_modules/rclnodejs'];
    assert.equal(peerDependencies.rclnodejs, `^${locked.version}`);
    assert.ok(read('package.xml').includes(`<version>${version}</version>`));
  });
});
