import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { planMission } from '../../dist/index.js';
import { rondo, RONDO, ROOT } from '../support/cli.js';

const bash = (script) =>
  spawnSync('bash', ['-c', script], { cwd: `${ROOT}/config`, encoding: 'utf8', env: { ...process.env, RONDO } });

describe('a file that comes through a pipe', () => {
  for (const [command, file] of [
    ['world', 'gazebo_delivery.yaml'],
    ['export', 'patrol.yaml'],
  ]) {
    it(`gives rondo ${command} what the file itself does`, () => {
      const expected = bash(`"$RONDO" ${command} ${file}`).stdout;
      assert.ok(expected.length > 500);
      assert.equal(bash(`cat ${file} | "$RONDO" ${command} /dev/stdin`).stdout, expected);
      assert.equal(bash(`"$RONDO" ${command} <(cat ${file})`).stdout, expected);
    });
  }

  it('is named for what it is if it is no mission', () => {
    assert.match(
      bash('cat office_graph.geojson | "$RONDO" plan /dev/stdin').stderr,
      /a Nav2 route graph, not a mission/,
    );
  });
});

describe('a bad command line with --json', () => {
  for (const [args, reason] of [
    [['plan', 'mission.yaml', '--json', '--polcy', 'p'], /unknown option '--polcy'/],
    [['simulate', 'mission.yaml', '--cycles', 'many', '--json'], /whole number/],
    [['verify', '--json'], /missing required argument/],
    [['plann', '--json'], /unknown command/],
  ]) {
    it(`prints an error object for ${args.join(' ')}`, () => {
      const { status, stdout } = rondo(args);
      assert.equal(status, 2);
      assert.match(JSON.parse(stdout).error, reason);
    });
  }
});

describe('a mission that is an object', () => {
  it('has its faults named by their keys, not by lines', () => {
    const states = {
      'front desk': { labels: ['work'], pose: [0, 'x'], actions: { stay: { cost: -1, to: 'front desk' } } },
    };
    const model = { initial: 'front desk', states };
    assert.throws(() => planMission({ task: { formula: 'G F work' }, model }), {
      message: /^(mission\.model\.states\["front desk"\])\.pose\[1\]: .*\n\1\.actions\.stay\.cost: /,
    });
    states['front desk'] = { labels: ['work'] };
    assert.throws(() => planMission({ task: { formula: 'G F wrk' }, model }), { message: /^mission\.task\.formula: / });
    assert.throws(() => planMission({ task: { tolerance: 1n } }), {
      name: 'InputError',
      message: /^mission: .*BigInt/,
    });
  });
});
