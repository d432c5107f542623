// All that can take long: reading a map, planning and drawing. It runs in a worker thread, so it must not reach ROS.
import { normalize } from 'node:path';
import { DISK, withFileStore } from '../../formats/files.js';
import { loadMission } from '../../formats/mission/load.js';
import { readMission } from '../../formats/mission/mission.js';
import { unpackMission, type PackedMission } from '../../formats/mission/packed.js';
import { pathFrom } from '../../formats/paths.js';
import { mapStarter } from '../../formats/starter/map-starter.js';
import type { Model } from '../../model/model.js';
import { placeOf, stateCountOf, type StateSpace } from '../../model/states.js';
import { planAndExplain } from '../../planner/explained.js';
import { digestOf } from '../../report/text/digest.js';
import { perText } from '../../report/text/units.js';
import { withoutValues } from '../../site/variables/places.js';
import { TASK_DEFAULTS } from '../../task/spec.js';
import { InputError, isOutOfMemory } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { contentAt, contentOf, parseStrictly } from '../draft/document.js';
import { INITIAL } from '../draft/outline.js';
import { withoutValue, withValue } from '../draft/splices.js';
import type { Picture, PlanPreview } from '../protocol.js';
import { drawModel } from './picture.js';

/** A text that stands in for the mission file at `path`. */
export interface DraftRequest {
  readonly path: string;
  readonly text: string;
}

/** A running planner's model, drawn. */
export interface Chart {
  readonly picture: Picture;
  readonly frame: string;
  readonly costUnit: string;
  /** The states as robots name them, and for each its place in the picture, or -1. */
  readonly states: StateSpace;
  readonly placeOfState: Int32Array;
}

const DYNAMICS = ['jobs', 'variables', 'wait', 'penalties', 'battery', 'rescue', 'restart'];

function reading<T>({ path, text }: DraftRequest, read: (path: string) => T): T {
  const isDraft = (file: string): boolean => normalize(file) === normalize(path);
  const store = { ...DISK, read: (file: string) => (isDraft(file) ? Buffer.from(text) : DISK.read(file)) };
  return withFileStore(store, () => read(path));
}

async function planDraft(draft: DraftRequest): Promise<PlanPreview> {
  const subject = planAndExplain(reading(draft, loadMission));
  const { picture } = await drawModel(subject.model, subject);
  return { ...digestOf(subject), status: subject.plan.status, formula: subject.task.formula, picture };
}

/** Draws as much of a draft as can be read, since the picture is needed most for mending a fault. */
async function drawDraft({ path, text }: DraftRequest): Promise<Picture> {
  const without = (keys: string[]) => (from: string) =>
    keys.reduce((rest, key) => withoutValue(rest, ['model', key]), from);
  const withFreeStart = (from: string): string => {
    const map = pathFrom(path, String(contentAt(contentOf(parseStrictly(from)), ['model', 'file'])));
    return withValue(from, INITIAL, JSON.parse(mapStarter(map).home) as number[]);
  };
  const withAnyTask = (from: string): string => withValue(withoutValue(from, ['task']), ['task', 'formula'], 'true');
  let first: InputError | undefined;
  for (const simplify of [withAnyTask, without([...DYNAMICS, 'zones']), without(['labels']), withFreeStart]) {
    const read = attempt(() => reading({ path, text: (text = simplify(text)) }, readMission));
    if (!(read instanceof InputError)) return (await drawModel(read.model)).picture;
    first ??= read;
  }
  throw first!;
}

async function drawRunning(source: PackedMission | Model): Promise<Chart> {
  const { model, task } = 'mdp' in source ? { model: source, task: TASK_DEFAULTS } : unpackMission(source);
  const { picture, scene } = await drawModel(model);
  const { states } = withoutValues(model);
  const placeOfState = model.origin
    ? new Int32Array(stateCountOf(states)).map((_, state) => scene.placeOf[placeOf(states, state)] ?? -1)
    : scene.placeOf;
  const costUnit = `${model.units?.cost ?? ''} ${perText(model, { spec: task })}`.trim();
  return { picture, frame: model.frame, costUnit, states, placeOfState };
}

const JOBS = { planDraft, drawDraft, drawRunning };

export type PageJobs = typeof JOBS;

/** An error loses its class on the way out of a thread, so bad input is returned as a `refusal`. */
export default async function work({ job, input }: { job: keyof PageJobs; input: never }): Promise<object> {
  try {
    return { output: await JOBS[job](input) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    if (isOutOfMemory(error)) return { refusal: 'Rondo ran out of memory. Use a coarser model or a simpler task.' };
    throw error;
  }
}
