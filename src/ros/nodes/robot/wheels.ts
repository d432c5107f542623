import { STANDSTILL, type Velocity } from '../../../robot/steering.js';
import { quote } from '../../../util/text.js';
import { wallTime, type Publisher, type RosNode } from '../../rcl/node.js';

/** How long zeros are sent after a stop. Then the topic is left to others, such as a joystick. */
const BRAKING_SECONDS = 0.5;
const ACKNOWLEDGE_NANOSECONDS = 300_000_000n;
const QOS = { depth: 1, reliable: true, latched: false };
const LOOK_SECONDS = 0.25;
const [PLAIN, STAMPED] = ['geometry_msgs/msg/Twist', 'geometry_msgs/msg/TwistStamped'] as const;
/** `ros2 topic echo`, the recorder and the like take whichever type is published, so they say nothing of the base. */
const ONLOOKER = /^(_|rosbag2_recorder|rqt_|foxglove_bridge)/;

type TwistType = typeof PLAIN | typeof STAMPED;

/** The cmd_vel topic, in the type that the base subscribes to. It ends with a zero, however the node is told to end. */
export class Wheels {
  private type: TwistType;
  private publisher: Publisher<TwistType>;
  private drivenAt = -Infinity;
  private complaint = '';

  constructor(
    private readonly node: RosNode,
    private readonly settings: {
      readonly stamped: boolean;
      readonly keep_braking: boolean;
      readonly base_frame: string;
    },
  ) {
    this.type = settings.stamped ? STAMPED : PLAIN;
    this.publisher = node.publisher(this.type, 'cmd_vel', QOS);
    node.every(LOOK_SECONDS, () => this.matchSubscribers());
    node.onStop(() => {
      this.send(STANDSTILL);
      this.publisher.waitForAllAcked(ACKNOWLEDGE_NANOSECONDS);
    });
  }

  drive(velocity: Velocity): void {
    this.drivenAt = Infinity;
    this.send(velocity);
  }

  /** To be called again and again while the robot is to stand still. */
  brake(): void {
    this.drivenAt = Math.min(this.drivenAt, wallTime());
    if (this.settings.keep_braking || wallTime() - this.drivenAt < BRAKING_SECONDS) this.send(STANDSTILL);
  }

  private send({ linear, angular }: Velocity): void {
    const twist = { linear: { x: linear, y: 0, z: 0 }, angular: { x: 0, y: 0, z: angular } };
    this.publisher.publish(this.type === PLAIN ? twist : { header: this.node.header(this.settings.base_frame), twist });
  }

  private matchSubscribers(): void {
    const { node } = this;
    const other = this.type === PLAIN ? STAMPED : PLAIN;
    const subscribers = node.subscribersOf('cmd_vel').filter((subscriber) => !ONLOOKER.test(subscriber.node));
    const deaf = subscribers.find(({ type }) => type === other);
    if (!deaf) return;
    const wish = `The node ${quote(deaf.node)} takes cmd_vel as ${other}`;
    if (node.overrides.has('stamped') || subscribers.some(({ type }) => type === this.type)) {
      const complaint = `${wish}, and hears nothing. If it is the base, set "stamped" to ${other === STAMPED}.`;
      if (complaint !== this.complaint) node.log.warn(complaint);
      this.complaint = complaint;
      return;
    }
    // One process cannot have a topic in two types at once.
    node.unpublish(this.publisher);
    this.type = other;
    this.publisher = node.publisher(other, 'cmd_vel', QOS);
    node.log.info(`${wish}, so that is sent.`);
  }
}
