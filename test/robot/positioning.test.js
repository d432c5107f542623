import assert from 'node:assert/strict';
import { Positioning } from '../../dist/robot/positioning.js';

const fix = (frame, time, x, y = 0, yaw = 0) => ({ frame, time, x, y, yaw });

function assertPose({ x, y, yaw }, expected) {
  assert.deepEqual(
    [x, y, yaw].map((value) => value.toFixed(6)),
    expected.map((value) => value.toFixed(6)),
  );
}

describe('Positioning', () => {
  let positioning;
  beforeEach(() => (positioning = new Positioning()));

  it("uses odometry that is in the model's frame as it is, with or without a leading slash", () => {
    positioning.addEstimate(fix('map', 1, 9));
    positioning.addOdometry(fix('/map', 1, 2, 3, 1));
    assertPose(positioning.poseIn('map'), [2, 3, 1]);
  });

  it('uses an estimate alone when there is no odometry', () => {
    positioning.addEstimate(fix('map', 1, 4, 5));
    assertPose(positioning.poseIn('map'), [4, 5, 0]);
  });

  it('carries a late estimate forward by the odometry since its stamp', () => {
    for (const time of [1, 2, 3]) positioning.addOdometry(fix('odom', time, time));
    positioning.addEstimate(fix('map', 2, 10, 20, Math.PI / 2));
    assertPose(positioning.poseIn('map'), [10, 21, Math.PI / 2]);
  });

  it('anchors a latched estimate at the first odometry that follows it', () => {
    positioning.addEstimate(fix('map', 1, 10));
    positioning.addOdometry(fix('odom', 50, 7));
    positioning.addOdometry(fix('odom', 51, 8));
    assertPose(positioning.poseIn('map'), [11, 0, 0]);
  });

  it('gives no pose when the frames differ, and names both', () => {
    assert.equal(positioning.frameProblem('map'), undefined);
    positioning.addOdometry(fix('odom', 1, 0));
    assert.equal(positioning.poseIn('map'), undefined);
    assert.match(positioning.frameProblem('map'), /model is in frame "map", but odom is in "odom"/);
    positioning.addEstimate(fix('floor2', 1, 0));
    assert.match(positioning.frameProblem('map'), /amcl_pose is in "floor2"/);
  });

  it('does not count odometry as fresh when its stamp stands still or it is not a number', () => {
    const readings = [fix('map', 1, 0), fix('map', 1, 0), fix('map', 2, NaN), fix('map', 0, 1), fix('map', 0, 2)];
    assert.deepEqual(
      readings.map((reading) => positioning.addOdometry(reading)),
      [true, false, false, true, true],
    );
  });
});

describe('Positioning by tf', () => {
  let positioning;
  let now;
  beforeEach(() => {
    now = 0;
    positioning = new Positioning('base_link', () => now);
  });

  function add(parent, child, [x, y, yaw], more = {}) {
    const rotation = [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)];
    return positioning.addLink({ parent, child, translation: [x, y, 0], rotation, time: now + 1, ...more });
  }

  function addRobot() {
    add('/map', 'odom', [10, 20, Math.PI / 2]);
    add('base_footprint', 'base_link', [0.5, 0, 0], { isStatic: true });
    add('odom', 'base_footprint', [2, 0, Math.PI / 4]);
  }
  const ROBOT = [10 - Math.SQRT1_2 / 2, 22 + Math.SQRT1_2 / 2, (3 * Math.PI) / 4];

  it('joins the links, and prefers them to odometry and estimates', () => {
    addRobot();
    positioning.addOdometry(fix('map', 1, 7));
    positioning.addEstimate(fix('map', 1, 8));
    assertPose(positioning.poseIn('map'), ROBOT);
  });

  it('finds the robot in a frame on another branch, also through links that turn out of the floor', () => {
    add('map', 'odom', [1, 1, 0], { rotation: [2, 0, 0, 0] });
    add('odom', 'base_link', [2, 3, 0.5]);
    assertPose(positioning.poseIn('map'), [3, -2, -0.5]);
    add('map', 'hall', [4, 0, Math.PI / 2]);
    assertPose(positioning.poseIn('hall'), [-2, 1, -0.5 - Math.PI / 2]);
  });

  it('takes the footprint where tf has no base_link, but not in place of a frame that was asked for', () => {
    add('map', 'base_footprint', [1, 2, 0]);
    assertPose(positioning.poseIn('map'), [1, 2, 0]);
    positioning = new Positioning('chassis');
    add('map', 'base_footprint', [1, 2, 0]);
    assert.match(positioning.frameProblem('map'), /tf has no frame "chassis"/);
  });

  it("counts only a new stamp on the base's own link as motion", () => {
    addRobot();
    const again = add('odom', 'base_footprint', [2, 0, 0]);
    now++;
    const links = ['map odom', 'base_footprint base_link', 'base_link wheel', 'odom base_footprint'];
    assert.deepEqual(
      [again, ...links.map((link) => add(...link.split(' '), [0, 0, 0]))],
      [false, false, false, false, true],
    );
  });

  it("falls back on odometry, with tf's correction, while the base is silent on tf", () => {
    addRobot();
    now = 5;
    assertPose(positioning.poseIn('map'), ROBOT);
    positioning.addOdometry(fix('odom', 6, 3));
    assertPose(positioning.poseIn('map'), [10, 23, Math.PI / 2]);
    addRobot();
    assertPose(positioning.poseIn('map'), ROBOT);
  });

  it('ignores links that are no transforms, and survives a loop and a flood of frames', () => {
    addRobot();
    add('odom', 'base_footprint', [NaN, 0, 0]);
    add('odom', 'base_footprint', [0, 0, 0], { rotation: [0, 0, 0, 0] });
    add('odom', 'odom', [5, 0, 0]);
    assertPose(positioning.poseIn('map'), ROBOT);
    for (let tag = 0; tag < 11_000; tag++) add('camera', `tag${tag}`, [0, 0, 0]);
    addRobot();
    assertPose(positioning.poseIn('map'), ROBOT);
    add('base_link', 'odom', [0, 0, 0]);
    assert.equal(positioning.poseIn('map'), undefined);
  });
});
