// The standard messages that Rondo uses, as rclnodejs hands them over. The types of Rondo's own are generated.

interface Time {
  readonly sec: number;
  readonly nanosec: number;
}

export interface Header {
  readonly stamp: Time;
  readonly frame_id: string;
}

interface Vector3 {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

interface PoseMessage {
  readonly position: Vector3;
  readonly orientation: Vector3 & { readonly w: number };
}

export interface PoseStamped {
  readonly header: Header;
  readonly pose: PoseMessage;
}

interface Twist {
  readonly linear: Vector3;
  readonly angular: Vector3;
}

/** What odometry and amcl_pose have in common. */
interface PoseEstimate {
  readonly header: Header;
  readonly pose: { readonly pose: PoseMessage };
}

export interface TransformStamped {
  readonly header: Header;
  readonly child_frame_id: string;
  readonly transform: { readonly translation: Vector3; readonly rotation: PoseMessage['orientation'] };
}

export interface Path {
  readonly header: Header;
  readonly poses: readonly PoseStamped[];
}

export interface OccupancyGrid {
  readonly header: Header;
  readonly info: {
    readonly resolution: number;
    readonly width: number;
    readonly height: number;
    readonly origin: PoseMessage;
  };
  readonly data: Int8Array;
}

export interface DiagnosticArray {
  readonly header: Header;
  readonly status: readonly {
    /** 0 is OK, 1 WARN, 2 ERROR and 3 STALE. */
    readonly level: number;
    readonly name: string;
    readonly message: string;
    readonly hardware_id: string;
    readonly values: readonly { readonly key: string; readonly value: string }[];
  }[];
}

export interface StandardMessages {
  'diagnostic_msgs/msg/DiagnosticArray': DiagnosticArray;
  'geometry_msgs/msg/PoseWithCovarianceStamped': PoseEstimate;
  'geometry_msgs/msg/Twist': Twist;
  'geometry_msgs/msg/TwistStamped': { readonly header: Header; readonly twist: Twist };
  'nav2_msgs/msg/CostmapFilterInfo': {
    readonly header: Header;
    readonly type: number;
    readonly filter_mask_topic: string;
    readonly base: number;
    readonly multiplier: number;
  };
  'nav_msgs/msg/OccupancyGrid': OccupancyGrid;
  'nav_msgs/msg/Path': Path;
  'nav_msgs/msg/Odometry': PoseEstimate;
  'sensor_msgs/msg/BatteryState': { readonly header: Header; readonly percentage: number; readonly present: boolean };
  'std_msgs/msg/Bool': { readonly data: boolean };
  'std_msgs/msg/Int32': { readonly data: number };
  'std_msgs/msg/String': { readonly data: string };
  'tf2_msgs/msg/TFMessage': { readonly transforms: readonly TransformStamped[] };
  'visualization_msgs/msg/MarkerArray': { readonly markers: readonly object[] };
}

/** A pose on the floor. Without a yaw it faces along x. */
export function poseMessage(x: number, y: number, yaw: number): PoseMessage {
  const half = Number.isNaN(yaw) ? 0 : yaw / 2;
  return { position: { x, y, z: 0 }, orientation: { x: 0, y: 0, z: Math.sin(half), w: Math.cos(half) } };
}
