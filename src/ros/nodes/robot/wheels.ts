import { STANDSTILL, type Velocity } from '../../../robot/steering.js';
import { wallTime, type RosNode } from '../../rcl/node.js';

/** How long zeros are sent after a stop. Then the topic is left to others, such as a joystick. */
const BRAKING_SECONDS = 0.5;
const ACKNOWLEDGE_NANOSECONDS = 300_000_000n;
const QOS = { depth: 1, reliable: true, latched: false };

/** The cmd_vel topic. It ends with a zero, however the node is told to end. */
export class Wheels {
  private readonly send: (velocity: Velocity) => void;
  private drivenAt = -Infinity;

  constructor(node: RosNode, { stamped, base_frame }: { readonly stamped: boolean; readonly base_frame: string }) {
    const type = stamped ? 'geometry_msgs/msg/TwistStamped' : 'geometry_msgs/msg/Twist';
    const publisher = node.publisher(type, 'cmd_vel', QOS);
    this.send = ({ linear, angular }) => {
      const twist = { linear: { x: linear, y: 0, z: 0 }, angular: { x: 0, y: 0, z: angular } };
      publisher.publish(stamped ? { header: node.header(base_frame), twist } : twist);
    };
    node.onStop(() => {
      this.send(STANDSTILL);
      publisher.waitForAllAcked(ACKNOWLEDGE_NANOSECONDS);
    });
  }

  drive(velocity: Velocity): void {
    this.drivenAt = Infinity;
    this.send(velocity);
  }

  /** To be called again and again while the robot is to stand still. */
  brake(): void {
    this.drivenAt = Math.min(this.drivenAt, wallTime());
    if (wallTime() - this.drivenAt < BRAKING_SECONDS) this.send(STANDSTILL);
  }
}
