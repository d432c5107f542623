import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { accessSync, constants, cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith, ROOT } from '../support/cli.js';
import { Program, rosEnv, startInRos, stopAll } from '../support/ros.js';

const BUILT = ['.git', 'node_modules', 'dist', 'build', 'install', 'log'];

/** A user's shell: no ROS, and nothing of the npm that runs these tests but its registry and cache. */
const USER = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache))|ROS_|AMENT_|INIT_CWD)/.test(name)),
);

function run(command, args, cwd) {
  return execFileSync(command, args, { cwd, env: USER, encoding: 'utf8', stdio: 'pipe' });
}

/** The working tree as a fresh clone would have it. */
function freshCheckout(folder = folderWith()) {
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !BUILT.includes(relative(ROOT, path)) });
  return folder;
}

function assertMainJobRuns(rondo) {
  const mission = `
    task: { formula: G F p }
    model: { initial: a, states: { a: { labels: [p], actions: { go: { cost: 4, to: a } } } } }`;
  const cwd = folderWith({ 'mission.yaml': mission });
  assert.equal(JSON.parse(run(rondo, ['plan', 'mission.yaml', '--json', '--report', 'plan.html'], cwd)).acpc, 4);
  assert.match(readFileSync(join(cwd, 'plan.html'), 'utf8'), /<script/);
  assert.equal(JSON.parse(run(rondo, ['demo', '--cycles', '3', '--json'], cwd)).cycles, 3);
}

describe('Installation', function () {
  this.timeout(1_200_000);
  afterEach(stopAll);

  it('from npm pack gives a command and a library that need no checkout [long]', () => {
    const checkout = freshCheckout();
    const project = folderWith({ 'package.json': '{ "private": true }' });
    const [{ filename, files }] = JSON.parse(run('npm', ['pack', '--json', '--pack-destination', project], checkout));
    assert.deepEqual(
      files.filter(({ path }) => /^(test|src|bench)\/|\/\./.test(path)),
      [],
    );
    rmSync(checkout, { recursive: true });
    run('npm', ['install', '--prefer-offline', '--no-audit', `./${filename}`], project);
    assertMainJobRuns(join(project, 'node_modules/.bin/rondo'));
    assert.match(run(process.execPath, ['-e', "import('rondo-planner').then(console.log)"], project), /planMission/);
  });

  it('from a git URL gives that command too, in a project and globally [long]', () => {
    const checkout = freshCheckout();
    const author = ['-c', 'user.name=test', '-c', 'user.email=test@rondo.invalid', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], [...author, 'commit', '--no-verify', '-m', 'All']])
      run('git', args, checkout);
    const project = folderWith({ 'package.json': '{ "private": true }' });
    const install = ['install', '--prefer-offline', '--no-audit', `git+${pathToFileURL(checkout)}`];
    const prefix = folderWith();
    run('npm', install, project);
    run('npm', [...install, '--global', '--prefix', prefix], prefix);
    rmSync(checkout, { recursive: true });
    assertMainJobRuns(join(prefix, 'bin/rondo'));
    assertMainJobRuns(join(project, 'node_modules/.bin/rondo'));
  });

  it('by colcon puts everything where ROS looks, and the installed nodes run the mission [long]', async () => {
    const workspace = folderWith();
    const checkout = freshCheckout(join(workspace, 'src/rondo'));
    const build = await (await startInRos('colcon', ['build'], { cwd: workspace, env: { MAKEFLAGS: '-j2' } })).ended;
    assert.equal(build.status, 0, build.stdout + build.stderr);
    assert.deepEqual(
      BUILT.filter((name) => existsSync(join(checkout, name))),
      [],
    );
    for (const name of ['src', 'build']) rmSync(join(workspace, name), { recursive: true });

    const prefix = join(workspace, 'install/rondo_planner');
    const share = join(prefix, 'share/rondo_planner');
    assert.ok(existsSync(join(share, 'msg/Mdp.msg')) && existsSync(join(share, 'config/planner_params.yaml')));
    const launched = readdirSync(join(share, 'launch')).flatMap((name) => [
      ...readFileSync(join(share, 'launch', name), 'utf8').matchAll(/package="rondo_planner",\s+executable="(\w+)"/g),
    ]);
    assert.equal(launched.length, 5);
    for (const [, name] of launched) accessSync(join(prefix, 'lib/rondo_planner', name), constants.X_OK);

    const env = await rosEnv();
    const sourced = (...command) =>
      new Program('bash', ['-c', 'source install/setup.bash && exec "$@"', '-', ...command], { cwd: workspace, env });
    const mission = ['--ros-args', '-r', '__ns:=/installed', '-p', `mission_file:=${share}/config/delivery.yaml`];
    const planner = sourced(join(prefix, 'lib/rondo_planner/mission_planner'), ...mission);
    const robot = sourced(join(prefix, 'lib/rondo_planner/simulated_robot'), ...mission, '-p', 'step_duration:=0');
    await robot.printed(/to office[^]*to store/);
    assert.equal((await planner.stop('SIGINT')).status, 0);
    const imported = await sourced('python3', '-c', 'import rondo_planner.msg as m; print(m.__file__)').ended;
    assert.ok(imported.stdout.startsWith(prefix), imported.stdout);
    assert.equal((await sourced('rondo', '--version').ended).status, 0);
  });
});
