// What the server and the page say to each other, as JSON.

/** `GET /api/about`: which of the two views this server has. */
export interface About {
  readonly hasEditor: boolean;
  /** The ROS domain whose planners are shown. Absent without ROS. */
  readonly domain?: string;
}

/** `GET /api/mission`, and the answer to a `PUT` there. */
export interface MissionOnDisk {
  readonly name: string;
  readonly text: string;
  /** Changes whenever the file does. It is empty while there is no file, and the text is a proposal. */
  readonly version: string;
}

/** A model, drawn. */
export interface Picture {
  /** The report's `PageData`, packed, without a policy or a run. */
  readonly data: string;
  /** Every label that a task can name. */
  readonly labels: readonly string[];
}

/** `POST /api/draft/plan`: the report's digest and picture. */
export interface PlanPreview {
  readonly status: string;
  readonly verdict: string;
  readonly formula: string;
  readonly facts: readonly (readonly [title: string, text: string])[];
  readonly explanation: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly picture: Picture;
}

export interface ShownClosure {
  /** The words after `close`. */
  readonly what: string;
  readonly isAutomatic: boolean;
  /** x1, y1, x2 and y2, or nothing. */
  readonly box: readonly number[];
  readonly places: readonly string[];
}

/** What a planner says of itself. */
export interface PlannerNews {
  readonly phase: string;
  readonly message: string;
  /** Of planning, from 0 to 1. */
  readonly progress: number;
  readonly isReplanning: boolean;
  readonly state: string;
  readonly action: string;
  readonly formula: string;
  readonly remaining: string;
  readonly steps: number;
  readonly cycles: number;
  readonly totalCost: number;
  /** Per cycle, or per unit of time. Null until there is a plan, or anything to average over. */
  readonly planned: number | null;
  readonly observed: number | null;
  readonly obligations: readonly string[];
  readonly warnings: readonly string[];
  readonly variables: readonly (readonly [name: string, value: string])[];
  readonly battery: number | null;
  readonly closures: readonly ShownClosure[];
  readonly errand: string;
  readonly skipped: readonly string[];
}

/** One moment of the cost's history. `time` is in milliseconds since 1970. */
export type CostSample = readonly [time: number, planned: number | null, observed: number | null];

/** One planner in an event of `GET /api/planners`. */
export interface PlannerView extends PlannerNews {
  readonly namespace: string;
  readonly isSilent: boolean;
  /** Names the newest picture, which is at `/api/picture`. It is empty until there is one. */
  readonly pictureId: string;
  /** Why there is none. */
  readonly pictureProblem: string;
  /** Such as `m per cycle`. */
  readonly costUnit: string;
  /** Places of the picture: the robot's, or -1, and for each closure its place or the two ends of its edge. */
  readonly place: number;
  readonly closedPlaces: readonly (readonly number[])[];
  /** x, y and yaw, if the robot publishes them. */
  readonly pose: readonly [number, number, number] | null;
  /** The way ahead, in metres. */
  readonly route: readonly (readonly [number, number])[];
  readonly costs: readonly CostSample[];
}

/** The answer to `POST /api/command`. */
export interface CommandAnswer {
  readonly accepted: boolean;
  readonly code: string;
  readonly message: string;
}
