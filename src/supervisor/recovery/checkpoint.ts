import type { TaskSpec, TaskTexts } from '../../task/spec.js';
import type { MissionProgress } from '../mission-progress.js';
import type { OrderRecord } from '../orders.js';
import type { SiteRecord } from '../site/site-record.js';
import type { ClosureRecord } from '../steering/closures.js';

/** One try at a job. It is on record before the job begins, so no crash can hide that it may have been done. */
export interface JobAttempt {
  readonly goal: string;
  readonly step: number;
  readonly action: string;
  /** The states that the robot is in if it succeeds, and if it fails. */
  readonly succeeded: string;
  readonly failed: string;
}

/** A `goto` that has been accepted. */
export interface Errand {
  /** The name of a place, or else of a label. */
  readonly place: string;
  /** Whether the robot is to stay there until `resume`. */
  readonly wait: boolean;
  readonly hasArrived: boolean;
}

/** What a checkpoint keeps of the tasks that have arrived. */
export interface TaskRecord {
  /** The task to run, if it came by topic. */
  readonly sent?: TaskSpec;
  /** The digest of the mission file that the node was started with. */
  readonly missionFile?: string;
  /** The newest tasks from any source, and the ids of the newest messages. */
  readonly known: readonly TaskTexts[];
  readonly messages: readonly string[];
}

/** What must survive a power cut. */
export interface Checkpoint {
  readonly task: TaskTexts;
  readonly paused: boolean;
  readonly cancelled: boolean;
  readonly orders: OrderRecord;
  /** Absent if the task has not begun, or was cancelled. */
  readonly mission?: MissionProgress;
  /** Without a mission, where the robot was last. On an edge, only this tells which node it left. */
  readonly lastState?: string;
  readonly job?: JobAttempt;
  readonly site?: SiteRecord;
  readonly closures?: ClosureRecord;
  readonly errand?: Errand;
  /** An older checkpoint does not say. */
  readonly tasks?: TaskRecord;
}

/** Each method throws an error whose message names the file and the cause. */
export interface CheckpointStore {
  readonly name: string;
  load: () => Checkpoint | undefined;
  /** Whether there is a checkpoint that is not the one last loaded or saved, as on a disk that was mounted since. */
  replaced: () => boolean;
  /** Atomic, and durable when it returns. */
  save: (checkpoint: Checkpoint) => void;
  /** Keeps the stored checkpoint under another name, which it returns, and leaves the store empty. */
  setAside: () => string;
}
