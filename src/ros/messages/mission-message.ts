import { MAX_FILE_BYTES } from '../../formats/files.js';
import type { PackedMission } from '../../formats/mission/packed.js';
import type { Model } from '../../model/model.js';
import type { TaskSpec } from '../../task/spec.js';
import { LimitError } from '../../util/errors.js';
import type { MissionMessage } from './generated.js';

const MOST_FILES = 1000;
const LONGEST_PATH = 4096;

/**
 * What the Mdp and Task messages hold, or can lose without a change of plan. Whatever else a model or a task has, now
 * or later, sends it as a Mission.
 */
const MDP_PARTS: readonly (keyof Model)[] = [
  ...(['mdp', 'actionNames', 'choiceAction', 'choiceIntended', 'choiceKind', 'initial', 'states'] as const),
  ...(['labels', 'poses', 'frame', 'grid', 'units'] as const),
];
const TASK_PARTS: readonly (keyof TaskSpec)[] = [
  ...(['formula', 'optimize', 'syntax', 'automaton', 'tolerance', 'serviceEvery', 'minProbability', 'places'] as const),
];

function hasOnly(whole: object, parts: readonly string[]): boolean {
  return Object.entries(whole).every(([key, value]) => !value || parts.includes(key));
}

export function fitsMdpMessage(model: Model): boolean {
  return hasOnly(model, MDP_PARTS);
}

export function fitsTaskMessage(task: TaskSpec): boolean {
  return hasOnly(task, TASK_PARTS);
}

/** A copy, since rclnodejs sends the whole buffer beneath a view, and hands over arrays that wrap native memory. */
function checkedCopy({ name, text, files }: PackedMission): PackedMission {
  const refuse = (what: string): never => {
    throw new LimitError(`The mission is too large to send: ${what}. Give it to the node as its mission_file.`);
  };
  if (files.length > MOST_FILES) refuse(`it has more than ${MOST_FILES} files`);
  if ([name, ...files.map(({ path }) => path)].some(({ length }) => length > LONGEST_PATH)) {
    refuse(`a path has more than ${LONGEST_PATH} characters`);
  }
  if (files.reduce((sum, { data }) => sum + data.length, text.length) > MAX_FILE_BYTES) {
    refuse(`with its files it has more than ${MAX_FILE_BYTES / 2 ** 20} MB`);
  }
  return { name, text, files: files.map(({ path, data }) => ({ path, data: new Uint8Array(data) })) };
}

/** Throws InputError if it is too large. */
export function missionToMessage(packed: PackedMission): MissionMessage {
  return checkedCopy(packed);
}

/** Throws InputError, before it copies anything, if the message is too large. */
export function missionFromMessage(message: MissionMessage): PackedMission {
  return checkedCopy({ ...message, name: message.name || 'mission.yaml' });
}
