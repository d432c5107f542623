// The node's worker threads start here. Nothing here may import rclnodejs, which crashes outside the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import type { Mission } from '../../../../formats/mission/mission.js';
import type { PackedMission } from '../../../../formats/mission/packed.js';
import { writeKeptModel } from '../../../../formats/stored/kept-model.js';
import type { Model } from '../../../../model/model.js';
import { findErrandWay, type ErrandRequest, type ErrandWay } from '../../../../planner/errand.js';
import type { Planned, PlanRequest } from '../../../../supervisor/plan-request.js';
import { InputError } from '../../../../util/errors.js';
import type { MdpMessage } from '../../../messages/generated.js';
import { modelFromMessage, modelToMessage } from '../../../messages/mdp-message.js';
import { Planning } from './planning.js';
import type { StartingFiles, StartingMission } from './starting-mission.js';

/** Per kind of work: what it is given, and what it gives. */
export interface Work {
  plan: { input: PlanRequest; output: Planned };
  errand: { input: ErrandRequest; output: ErrandWay };
  read: { input: StartingFiles; output: StartingMission };
  keep: { input: { file: string; model: Model; mission?: string }; output: undefined };
  check: { input: MdpMessage; output: Model };
  unpack: { input: PackedMission; output: Mission };
}

export type WorkerRequest = { [Kind in keyof Work]: { kind: Kind; input: Work[Kind]['input'] } }[keyof Work];

export type WorkerReply =
  | { readonly type: 'progress'; readonly activity: string; readonly fraction: number }
  | { readonly type: 'safe'; readonly safe: Uint8Array }
  | { readonly type: 'done'; readonly output: unknown }
  | { readonly type: 'refused'; readonly reason: string };

const PROGRESS_MILLISECONDS = 100;

const planning = new Planning();
const reply = (message: WorkerReply): void => parentPort?.postMessage(message);

async function perform(request: WorkerRequest): Promise<unknown> {
  if (request.kind === 'read') return (await import('./starting-mission.js')).readStartingMission(request.input);
  if (request.kind === 'keep') {
    const { file, model, mission } = request.input;
    return writeKeptModel(file, { message: modelToMessage(model), mission });
  }
  if (request.kind === 'errand') return findErrandWay(request.input);
  if (request.kind === 'check') return modelFromMessage(request.input);
  if (request.kind === 'unpack') {
    return (await import('../../../../formats/mission/packed.js')).unpackMission(request.input);
  }
  let toldAt = -Infinity;
  let toldActivity = '';
  const onProgress = (activity: string, fraction: number): void => {
    if (Atomics.load(workerData as Int32Array, 0) === 1) throw new InputError('The plan is no longer wanted.');
    if (activity === toldActivity && performance.now() - toldAt < PROGRESS_MILLISECONDS) return;
    [toldAt, toldActivity] = [performance.now(), activity];
    reply({ type: 'progress', activity, fraction });
  };
  return planning.plan(request.input, onProgress, (safe) => reply({ type: 'safe', safe }));
}

async function answer(request: WorkerRequest): Promise<void> {
  try {
    reply({ type: 'done', output: await perform(request) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reply({ type: 'refused', reason: error.message });
  }
}

// A rejection is a fault in Rondo. It ends the worker, and the node reports that.
parentPort?.on('message', (request: WorkerRequest) => void answer(request));
