import type { ValueType } from '../expression/term.js';
import type { Site } from '../site/site.js';
import type { MoveCondition } from '../site/variables/move-rules.js';
import type { Zone } from '../site/zones.js';
import type { TaskSpec } from '../task/spec.js';
import type { OccupancyMap } from './maps/occupancy.js';
import type { Fields, Value } from './yaml/value.js';

/** A model as its file gives it, before the mission sets the start and adds labels and jobs. */
export interface World extends Omit<Site, 'initial'> {
  /** The states that the file marks as its start. */
  readonly starts: readonly number[];
  /** What a map's cells were cut from. */
  readonly occupancy?: { readonly map: OccupancyMap; readonly robotRadius: number };
  /** The robot's full speed, in metres a second, if moves cost their time. */
  readonly speed?: number;
  /** Where the mission itself first writes each label, if the states are inline. */
  readonly labelPlaces?: ReadonlyMap<string, Value>;
  /** The `if` of inline actions and of edges. */
  readonly conditions?: readonly MoveCondition[];
  /** The zones that a roadmap's routes were drawn round. */
  readonly zones?: readonly Zone[];
  /** Other names by which a mission may mean a state, such as the id of a named node. */
  readonly aliases?: ReadonlyMap<string, number>;
}

/** A file whose format has been recognised. */
export interface ModelFile {
  /** The format, for a person: "a Nav2 route graph". */
  readonly format: string;
  /** The keys of `model` that this format reads, beside those that every model has. */
  readonly keys: readonly string[];
  /** The names of a model checker's reward structures. */
  readonly rewards?: readonly string[];
  /** The constants that a program leaves open, with their types. */
  readonly constants?: ReadonlyMap<string, ValueType>;
  /** A map's metres per pixel. */
  readonly resolution?: number;
  /** Throws if the errors are such that there is no model. Lesser ones are left in the settings' Problems. */
  read: (settings: Fields, task?: TaskSpec) => World;
}

export const DEFAULT_FRAME = 'map';

/** The turn about the vertical of a quaternion x, y, z, w of any length, if it is not all zeros. */
export function yawOfQuaternion([x, y, z, w]: readonly number[]): number | undefined {
  return x || y || z || w ? Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z) : undefined;
}
