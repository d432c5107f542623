import { basename } from 'node:path';
import { withNamesAsLabels } from '../../ltl/named-states.js';
import type { Model } from '../../model/model.js';
import { withoutUnreachable } from '../../planner/round/skip.js';
import type { Task } from '../../task/task.js';
import { readTask } from '../task.js';
import { OBJECT_NAME, readMission } from './mission.js';

/** A mission whose task has been checked against its model, ready to plan. Sites that it skips are left out. */
export interface LoadedMission {
  /** Its file's name. */
  readonly name: string;
  readonly model: Model;
  readonly task: Task;
  readonly warnings: readonly string[];
  readonly loadSeconds: number;
}

/** Reads a mission file, or an object with the same keys, and parses its task. Throws InputError. */
export function loadMission(mission: string | object): LoadedMission {
  const started = performance.now();
  const { model: bare, task: spec, warnings } = readMission(mission);
  const written = readTask(spec, bare);
  const model = withNamesAsLabels(bare, written.propositions);
  const { task, warnings: skipped } = withoutUnreachable(model, written);
  const name = typeof mission === 'string' ? basename(mission) : OBJECT_NAME;
  const loadSeconds = (performance.now() - started) / 1000;
  return { name, model, task, warnings: [...warnings, ...task.warnings, ...skipped], loadSeconds };
}
