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
