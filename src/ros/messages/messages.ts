// The messages that Rondo uses, as rclnodejs hands them over. Its own types are generated, and absent without ROS.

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

export interface MdpMessage {
  readonly header: Header;
  readonly state_names: string;
  readonly action_names: readonly string[];
  readonly initial_state: number;
  readonly choice_start: Uint32Array;
  readonly choice_action: Uint32Array;
  readonly choice_cost: Float64Array;
  readonly outcome_start: Uint32Array;
  readonly outcome_state: Uint32Array;
  readonly outcome_probability: Float64Array;
  readonly labels: readonly { readonly name: string; readonly states: Uint32Array }[];
  readonly poses: Float64Array;
  readonly choice_intended: Uint32Array;
  readonly jobs: readonly string[];
  readonly cell_size: number;
  readonly columns: number;
  readonly rows: number;
  readonly origin: Float64Array;
}

export interface TaskMessage {
  readonly formula: string;
  readonly optimize: string;
  readonly syntax: string;
  readonly automaton: string;
  readonly tolerance: number;
  readonly service_every: number;
  readonly min_probability: number;
}

interface RobotStateMessage {
  readonly header: Header;
  readonly state: string;
  readonly step: number;
}

export interface NextActionMessage {
  readonly header: Header;
  readonly step: number;
  readonly state: string;
  readonly action: string;
  readonly automaton_state: number;
  readonly cycle: number;
  readonly outcomes: readonly string[];
  readonly probabilities: Float64Array | readonly number[];
  readonly has_goal: boolean;
  readonly goal: PoseStamped;
  readonly cost: number;
  readonly intended: string;
  readonly is_job: boolean;
}

export interface StatusMessage {
  readonly header: Header;
  readonly phase: string;
  readonly message: string;
  readonly progress: number;
  readonly verdict: string;
  readonly service_interval: bigint;
  readonly probability: number;
  readonly lower_bound: number;
  readonly acpc: number;
  readonly observed_acpc: number;
  readonly state: string;
  readonly step: number;
  readonly action: string;
  readonly steps: bigint;
  readonly cycles: bigint;
  readonly total_cost: number;
  readonly formula: string;
  readonly remaining: string;
  readonly conjunct: string;
  readonly rejection: string;
  readonly obligations: readonly string[];
  readonly warnings: readonly string[];
  readonly replanning: boolean;
  readonly plans: number;
  readonly surprises: number;
  readonly model_states: number;
  readonly product_states: number;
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

export interface Messages {
  'diagnostic_msgs/msg/DiagnosticArray': DiagnosticArray;
  'geometry_msgs/msg/PoseWithCovarianceStamped': PoseEstimate;
  'geometry_msgs/msg/Twist': Twist;
  'geometry_msgs/msg/TwistStamped': { readonly header: Header; readonly twist: Twist };
  'nav_msgs/msg/Odometry': PoseEstimate;
  'rondo_planner/msg/Mdp': MdpMessage;
  'rondo_planner/msg/NextAction': NextActionMessage;
  'rondo_planner/msg/RobotState': RobotStateMessage;
  'rondo_planner/msg/Status': StatusMessage;
  'rondo_planner/msg/Task': TaskMessage;
  'std_msgs/msg/String': { readonly data: string };
  'visualization_msgs/msg/MarkerArray': { readonly markers: readonly object[] };
}

/** A pose on the floor. Without a yaw it faces along x. */
export function poseMessage(x: number, y: number, yaw: number): PoseMessage {
  const half = Number.isNaN(yaw) ? 0 : yaw / 2;
  return { position: { x, y, z: 0 }, orientation: { x: 0, y: 0, z: Math.sin(half), w: Math.cos(half) } };
}
