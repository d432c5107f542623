import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { DRIVE_PARAMETERS } from '../../dist/ros/nodes/robot/drive-node.js';
import { NAV2_PARAMETERS } from '../../dist/ros/nodes/robot/nav2-actions.js';
import { PILOT_PARAMETERS } from '../../dist/ros/nodes/robot/pilot-link.js';
import { POSE_PARAMETERS } from '../../dist/ros/nodes/robot/poses.js';
import { splitParameterArguments } from '../../dist/ros/rcl/arguments.js';
import { matchesNode, overridesFor, parameterProblem } from '../../dist/ros/rcl/parameters.js';
import { ROOT } from '../support/cli.js';

describe('Parameters', () => {
  it('apply under the keys that rclcpp accepts, and under a bare name', () => {
    const fits = ['/**', '**', '/**/planner', '/fleet/**', '/fleet/*/planner', '/fleet/r1/planner', 'planner'];
    const misfits = ['/*', '/planner', '/*/planner', '/fleet/r2/planner', 'lanner', '/fleet/r1', '/fleet/r./planner'];
    assert.deepEqual(
      [...fits, ...misfits].filter((key) => matchesNode(key, '/fleet/r1/planner')),
      fits,
    );
  });

  it('take the last value that applies', () => {
    const section = (name, value) => ({ name, parameters: [{ name: 'x', value }] });
    const overrides = [section('/**', 1), section('/a/n', 2), section('/b/n', 3)];
    assert.deepEqual([...overridesFor(overrides, '/a/n')], [['x', 2]]);
  });

  it('are read from the files first, and only from the arguments that are for ROS', () => {
    const line = 'drive -p x --ros-args -p a:=1 --params-file f -r b:=c -- -p y --ros-args --param d:=2 -p';
    const { others, sources } = splitParameterArguments(line.split(' '));
    assert.equal(others.join(' '), 'drive -p x --ros-args -r b:=c -- -p y --ros-args -p');
    assert.deepEqual(sources.map(String), ['--params-file,f', '-p,a:=1', '--param,d:=2']);
  });

  it('of the drivers are all in config/robot_params.yaml with their defaults, and in the manual', () => {
    const file = Object.values(parse(readFileSync(join(ROOT, 'config/robot_params.yaml'), 'utf8')));
    const specs = Object.entries({ ...POSE_PARAMETERS, ...PILOT_PARAMETERS, ...DRIVE_PARAMETERS, ...NAV2_PARAMETERS });
    const fixed = specs.filter(([name]) => name !== 'mission_file' && name !== 'stamped');
    const listed = Object.assign({}, ...file.map((section) => section.ros__parameters));
    assert.deepEqual(listed, Object.fromEntries(fixed.map(([name, spec]) => [name, spec.default])));
    const manual = readFileSync(join(ROOT, 'docs/guides/robots.md'), 'utf8');
    assert.deepEqual(
      specs.filter(([name]) => !manual.includes(`| \`${name}\` |`)),
      [],
    );
  });

  it('are refused with their name, and what they must be', () => {
    const count = { default: 1, integer: true, min: 0, max: 9 };
    assert.deepEqual(
      [1.5, -1, 10, '3', 3].map((value) => parameterProblem('n', count, value)?.replace('parameter "n" must be ', '')),
      ['a whole number, not 1.5', 'at least 0, not -1', 'at most 9, not 10', 'a number, not "3"', undefined],
    );
    assert.match(parameterProblem('on', { default: false }, 1), /true or false/);
    assert.match(parameterProblem('file', { default: '' }, [1]), /text/);
  });
});
