import assert from 'node:assert/strict';
import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { privateDomain } from '../../dist/ros/setup/domain.js';
import { requireWheelPlatform } from '../../dist/ros/setup/prerequisites.js';
import { folderWith, rondo, RONDO, ROOT } from '../support/cli.js';
import { Program, rosEnv, stopAll, until } from '../support/ros.js';

const WITHOUT_ROS = { ROS_DISTRO: '', AMENT_PREFIX_PATH: '' };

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

  it('rebuilds the messages, for Python and for JavaScript, when a .msg changes', async () => {
    const copy = folderWith();
    for (const name of ['dist', 'msg', 'action', 'ros', 'package.json', 'package.xml', 'CMakeLists.txt']) {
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
    const domains = await Promise.all([rosEnv(), ...Array.from({ length: 5 }, privateDomain)]);
    assert.equal(new Set(domains.map(({ ROS_DOMAIN_ID }) => ROS_DOMAIN_ID)).size, 6);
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
