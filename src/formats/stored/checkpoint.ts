import * as v from 'valibot';
import type { MissionProgress } from '../../supervisor/mission-progress.js';
import type { Checkpoint, CheckpointStore } from '../../supervisor/recovery/checkpoint.js';
import { taskTexts } from '../../task/spec.js';
import { setAside } from './durable-file.js';
import { OwnedFile } from './owned-file.js';
import { AMOUNT_SCHEMA, COUNT_SCHEMA, readSealed, writeSealed, type SealedFormat } from './sealed-file.js';

const TEXT = v.optional(v.string());

const MISSION = v.pipe(
  v.object({
    state: v.string(),
    values: v.optional(v.array(v.tuple([v.string(), v.number()]))),
    isJobPast: v.optional(v.boolean()),
    isBelowModel: v.optional(v.boolean()),
    progress: v.string(),
    counter: v.object({ cycles: COUNT_SCHEMA, detours: COUNT_SCHEMA, served: v.optional(v.array(v.string())) }),
    floor: AMOUNT_SCHEMA,
    minProbability: v.optional(AMOUNT_SCHEMA),
    steps: COUNT_SCHEMA,
    cycles: COUNT_SCHEMA,
    cost: AMOUNT_SCHEMA,
    duration: v.optional(AMOUNT_SCHEMA),
  }),
  v.transform(({ floor, ...rest }): MissionProgress => ({ ...rest, acceptedProbability: floor })),
);

const TEXTS = v.object({
  formula: TEXT,
  optimize: TEXT,
  syntax: TEXT,
  automaton: TEXT,
  per: TEXT,
  skipUnreachable: v.optional(v.boolean()),
});

/** A task that was refused is kept too, so its numbers may be anything. JSON writes null for those that are none. */
const ANY_NUMBER = v.pipe(
  v.nullable(v.number()),
  v.transform((value) => value ?? NaN),
);

const TASKS = v.object({
  sent: v.optional(
    v.object({
      ...TEXTS.entries,
      tolerance: ANY_NUMBER,
      serviceEvery: ANY_NUMBER,
      minProbability: ANY_NUMBER,
    }),
  ),
  missionFile: TEXT,
  known: v.array(TEXTS),
  messages: v.array(v.string()),
});

const JOB = v.object({
  goal: v.string(),
  step: COUNT_SCHEMA,
  action: v.string(),
  succeeded: v.string(),
  failed: v.string(),
});

const SITE = v.object({
  variables: v.array(
    v.object({ name: v.string(), value: v.number(), before: v.optional(v.number()), overruled: TEXT }),
  ),
  clocks: v.array(v.object({ name: v.string(), planned: AMOUNT_SCHEMA, metAt: AMOUNT_SCHEMA })),
  battery: v.optional(v.object({ share: AMOUNT_SCHEMA, at: AMOUNT_SCHEMA })),
});

const CLOSURES = v.object({
  byOperator: v.array(
    v.union([
      v.object({ place: v.string() }),
      v.object({ from: v.string(), to: v.string() }),
      v.object({ box: v.tuple([v.number(), v.number(), v.number(), v.number()]) }),
    ]),
  ),
  blocked: v.array(
    v.object({
      way: v.object({ at: v.string(), action: v.string(), aim: v.string() }),
      seconds: AMOUNT_SCHEMA,
      since: AMOUNT_SCHEMA,
      isClosed: v.boolean(),
    }),
  ),
});

const CONTENT = v.object({
  task: TEXTS,
  paused: v.boolean(),
  cancelled: v.boolean(),
  last_step: COUNT_SCHEMA,
  unanswered: v.array(v.object({ step: COUNT_SCHEMA, state: v.string(), action: v.string(), cost: AMOUNT_SCHEMA })),
  withdrawn: v.boolean(),
  journey: v.optional(MISSION),
  lastState: TEXT,
  job: v.optional(JOB),
  site: v.optional(SITE),
  closures: v.optional(CLOSURES),
  errand: v.optional(v.object({ place: v.string(), wait: v.boolean(), hasArrived: v.boolean() })),
  tasks: v.optional(TASKS),
});

const FORMAT: SealedFormat<Checkpoint> = {
  name: 'rondo-checkpoint',
  version: 1,
  encode: ({ task, paused, cancelled, orders, mission, lastState, job, site, closures, errand, tasks }) => ({
    task,
    paused,
    cancelled,
    last_step: orders.lastStep,
    unanswered: orders.unanswered,
    withdrawn: orders.withdrawn,
    journey: mission && { ...mission, acceptedProbability: undefined, floor: mission.acceptedProbability },
    lastState,
    job,
    site,
    closures,
    errand,
    tasks,
  }),
  schema: v.pipe(
    CONTENT,
    v.transform(({ task, paused, cancelled, last_step, unanswered, withdrawn, journey, ...rest }) => ({
      task: taskTexts(task),
      paused,
      cancelled,
      orders: { lastStep: last_step, unanswered, withdrawn },
      mission: journey,
      ...rest,
    })),
  ),
};

/** Throws InputError if another process is using the file. */
export function checkpointFile(name: string): CheckpointStore {
  const file = new OwnedFile(name);
  file.claim();
  return {
    name,
    load: () => file.use(() => readSealed(name, FORMAT)),
    replaced: () => file.replaced(),
    save: (checkpoint) => file.use(() => writeSealed(name, FORMAT, checkpoint)),
    setAside: () => file.use(() => setAside(name)),
  };
}
