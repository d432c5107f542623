import { taskTexts } from '../../supervisor/inputs.js';
import type { Order } from '../../supervisor/orders.js';
import type { Checkpoint, CheckpointStore } from '../../supervisor/recovery.js';
import type { MissionProgress } from '../../supervisor/run.js';
import { setAside } from './durable-file.js';
import {
  asAmount,
  asCount,
  asFields,
  asFlag,
  asList,
  asText,
  readSealed,
  writeSealed,
  type SealedFormat,
} from './sealed-file.js';

function decodeOrder(content: unknown): Order {
  const { step, state, action, cost } = asFields(content);
  return { step: asCount(step), state: asText(state), action: asText(action), cost: asAmount(cost) };
}

function decodeMissionProgress(content: unknown): MissionProgress {
  const { state, progress, counter, floor, steps, cycles, cost } = asFields(content);
  const { cycles: counted, detours, served } = asFields(counter);
  return {
    state: asText(state),
    progress: asText(progress),
    counter: {
      cycles: asCount(counted),
      detours: asCount(detours),
      ...(served !== undefined && { served: asList(served).map(asText) }),
    },
    acceptedProbability: asAmount(floor),
    steps: asCount(steps),
    cycles: asCount(cycles),
    cost: asAmount(cost),
  };
}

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
  decode(content) {
    const { task, paused, cancelled, last_step, unanswered, withdrawn, journey } = asFields(content);
    return {
      task: taskTexts(Object.fromEntries(Object.entries(asFields(task)).map(([key, text]) => [key, asText(text)]))),
      paused: asFlag(paused),
      cancelled: asFlag(cancelled),
      orders: {
        lastStep: asCount(last_step),
        unanswered: asList(unanswered).map(decodeOrder),
        withdrawn: asFlag(withdrawn),
      },
      mission: journey === undefined ? undefined : decodeMissionProgress(journey),
    };
  },
};

export function checkpointFile(file: string): CheckpointStore {
  return {
    name: file,
    load: () => readSealed(file, FORMAT),
    save: (checkpoint) => writeSealed(file, FORMAT, checkpoint),
    setAside: () => setAside(file),
  };
}
