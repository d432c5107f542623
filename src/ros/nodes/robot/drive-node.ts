import type { Pose } from '../../../util/geometry.js';
import { TURN_GAIN, WheelSteering } from '../../../robot/steering.js';
import { runNode, wallTime, type RosNode } from '../../rcl/node.js';
import { connectPilot } from './pilot-link.js';
import { PoseSource } from './poses.js';
import { Wheels } from './wheels.js';

/** Up to Jazzy, cmd_vel is a Twist. */
const UNSTAMPED_DISTROS = ['humble', 'iron', 'jazzy'];
const WATCHDOG_SECONDS = 0.05;
/** For how long the wheels keep turning after a move that the route goes on from. The next order takes a few ms. */
const COASTING_SECONDS = 0.2;

export const DRIVE_PARAMETERS = {
  stamped: {
    default: !UNSTAMPED_DISTROS.includes(process.env.ROS_DISTRO ?? 'jazzy'),
    description: "Whether cmd_vel is a TwistStamped. If it is not given, the topic's subscriber decides.",
  },
  max_speed: { default: 0.3, min: 0.01, description: 'Metres a second.' },
  max_turn_rate: { default: 1, min: 0.05, description: 'Radians a second.' },
  turn_gain: { default: TURN_GAIN, min: 0.5, description: 'Radians a second, for each radian off its heading.' },
  goal_tolerance: { default: 0.1, min: 0.005, description: 'Metres from its goal at which a move ends.' },
  odom_timeout: { default: 0.5, min: 0.01, description: 'Seconds without odometry before the wheels stop.' },
  keep_braking: { default: false, description: 'Whether zeros are sent for as long as the robot is to stand.' },
  stall_timeout: { default: 5, min: 0.1, description: 'Seconds without progress after which a move has failed.' },
} as const;

function setUp(node: RosNode, missionFile: string | undefined): void {
  const settings = node.parameters(DRIVE_PARAMETERS);
  let latest: { pose: Pose; heardAt: number } | undefined;
  let staleLogged = false;
  const isStale = (): boolean => !latest || wallTime() - latest.heardAt > settings.odom_timeout;

  let coastingUntil = 0;
  const isIdle = (): boolean => isStale() || (!steering.busy && wallTime() >= coastingUntil);

  const steer = (): void => {
    if (isIdle()) return wheels.brake();
    const velocity = steering.steer(latest!.pose, node.now());
    if (velocity) wheels.drive(velocity);
  };
  const poses = new PoseSource(node, {
    localiser: (localiser) => pilot.setLocaliser(localiser),
    building: (isBuilding) => pilot.expectModel(isBuilding),
    pose(pose, measured) {
      pilot.hearPose(pose);
      if (!measured) return;
      latest = { pose, heardAt: wallTime() };
      staleLogged = false;
      steer();
    },
  });
  const wheels = new Wheels(node, { ...settings, ...poses.settings });
  const steering = new WheelSteering({ ...settings, ...poses.settings });
  const pilot = connectPilot(node, {
    followsEdges: true,
    move(move, done) {
      setImmediate(() => node.guarded(steer));
      return steering.start(move, (outcome, reason) => {
        coastingUntil = outcome === 'succeeded' && move.beyond?.length ? wallTime() + COASTING_SECONDS : 0;
        done(outcome, reason);
      });
    },
    halt: () => (coastingUntil = 0),
  });
  poses.start(missionFile);

  node.every(WATCHDOG_SECONDS, () => {
    if (isIdle()) wheels.brake();
    if (isStale()) steering.hold();
    if (steering.busy && isStale() && !staleLogged) {
      staleLogged = true;
      node.log.warn(
        `No fresh odometry on tf or odom for ${settings.odom_timeout} s. The wheels stand until it is back.`,
      );
    }
  });
}

export function runDriveNode(missionFile: string | undefined): Promise<void> {
  return runNode('mission_driver', (node) => setUp(node, missionFile));
}
