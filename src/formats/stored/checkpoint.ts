import * as v from 'valibot';
import type { MissionProgress } from '../../supervisor/mission-progress.js';
import type { Checkpoint, CheckpointStore } from '../../supervisor/recovery.js';
import { taskTexts } from '../../task/spec.js';
import { setAside } from './durable-file.js';
import { AMOUNT_SCHEMA, COUNT_SCHEMA, readSealed, writeSealed, type SealedFormat } from './sealed-file.js';

const TEXT = v.optional(v.string());

const MISSION = v.pipe(
  v.object({
    state: v.string(),
    progress: v.string(),
    counter: v.object({ cycles: COUNT_SCHEMA, detours: COUNT_SCHEMA, served: v.optional(v.array(v.string())) }),
    floor: AMOUNT_SCHEMA,
    minProbability: v.optional(AMOUNT_SCHEMA),
    steps: COUNT_SCHEMA,
    cycles: COUNT_SCHEMA,
    cost: AMOUNT_SCHEMA,
  }),
  v.transform(({ floor, ...rest }): MissionProgress => ({ ...rest, acceptedProbability: floor })),
);

const CONTENT = v.object({
  task: v.object({ formula: TEXT, optimize: TEXT, syntax: TEXT, automaton: TEXT }),
  paused: v.boolean(),
  cancelled: v.boolean(),
  last_step: COUNT_SCHEMA,
  unanswered: v.array(v.object({ step: COUNT_SCHEMA, state: v.string(), action: v.string(), cost: AMOUNT_SCHEMA })),
  withdrawn: v.boolean(),
  journey: v.optional(MISSION),
});

const FORMAT: SealedFormat<Checkpoint> = {
  name: 'rondo-checkpoint',
  version: 1,
  encode: ({ task, paused, cancelled, orders, mission }) => ({
    task,
    paused,
    cancelled,
    last_step: orders.lastStep,
    unanswered: orders.unanswered,
    withdrawn: orders.withdrawn,
    journey: mission && { ...mission, acceptedProbability: undefined, floor: mission.acceptedProbability },
  }),
  schema: v.pipe(
    CONTENT,
    v.transform(({ task, paused, cancelled, last_step, unanswered, withdrawn, journey }) => ({
      task: taskTexts(task),
      paused,
      cancelled,
      orders: { lastStep: last_step, unanswered, withdrawn },
      mission: journey,
    })),
  ),
};

export function checkpointFile(file: string): CheckpointStore {
  return {
    name: file,
    load: () => readSealed(file, FORMAT),
    save: (checkpoint) => writeSealed(file, FORMAT, checkpoint),
    setAside: () => setAside(file),
  };
}
