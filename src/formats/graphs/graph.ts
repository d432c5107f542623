// A route graph as its file gives it, whatever the format.

export interface RouteNode {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly yaw?: number;
  /** The floor, counted from 0. */
  readonly level?: number;
  readonly labels?: readonly string[];
}

export interface RouteEdge {
  readonly from: number;
  readonly to: number;
  /** The file's own cost, instead of the length. */
  readonly cost?: number;
  readonly success?: number;
  /** The file's own time, in seconds. */
  readonly seconds?: number;
  /** In metres a second. */
  readonly speedLimit?: number;
  /** The share of its full speed that the robot may use. */
  readonly speedShare?: number;
  /** A ride between floors, which `lift_cost` prices. */
  readonly isLift?: boolean;
  /** What the file says about it that Rondo leaves out, as plural nouns such as `doors`. */
  readonly ignored?: readonly string[];
}

export interface RouteGraph {
  readonly nodes: readonly RouteNode[];
  readonly edges: readonly RouteEdge[];
  readonly frame: string;
  /** The names of the floors. */
  readonly levels?: readonly string[];
  /** Labels that the format defines, even if no node has them. */
  readonly labels?: readonly string[];
  readonly aliases?: ReadonlyMap<string, number>;
}
