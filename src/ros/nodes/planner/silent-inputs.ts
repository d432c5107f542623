import type { Supervisor } from '../../../supervisor/supervisor.js';
import type { RosNode } from '../../rcl/node.js';

export const INPUT_TOPICS = { model: 'mission/mdp', task: 'mission/task', mission: 'mission/description' } as const;

const PATIENCE_SECONDS = 10;

/** Warns while the node waits for an input whose publisher is there. A latched message should have come at once. */
export function watchSilentInputs(node: RosNode, supervisor: Supervisor): void {
  const waited = { model: 0, task: 0, mission: 0 };
  node.every(1, () => {
    for (const kind of ['model', 'task', 'mission'] as const) {
      const topic = INPUT_TOPICS[kind];
      const { awaited } = supervisor.snapshot;
      const isSilent = awaited.includes(kind === 'mission' ? 'model' : kind) && node.publishersOf(topic).length > 0;
      waited[kind] = isSilent ? waited[kind] + 1 : 0;
      if (waited[kind] < PATIENCE_SECONDS) {
        supervisor.dropWarning(topic);
        continue;
      }
      const cure = 'Publish it again. If it still does not arrive, stop all nodes and run "fastdds shm clean".';
      supervisor.warn(topic, `${topic} has a publisher, but no ${kind} has arrived from it. ${cure}`);
    }
  });
}
