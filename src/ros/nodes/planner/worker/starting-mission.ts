import { readFileSync } from 'node:fs';
import { readAndPack, unpackMission, type PackedMission } from '../../../../formats/mission/packed.js';
import { readKeptModel, sha256Of } from '../../../../formats/stored/kept-model.js';
import type { Model } from '../../../../model/model.js';
import type { TaskSpec } from '../../../../task/spec.js';
import { InputError } from '../../../../util/errors.js';
import { attempt } from '../../../../util/problems.js';
import type { MdpMessage } from '../../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../../messages/mdp-message.js';

/** The files that a node starts from. Either name may be empty. */
export interface StartingFiles {
  readonly missionFile: string;
  readonly modelFile: string;
}

export interface StartingMission {
  readonly model?: Model;
  /** Whether the model is one that came by topic before the node stopped. */
  readonly restored: boolean;
  /** The mission that gives the model, unless that came as an Mdp message. */
  readonly packed?: PackedMission;
  readonly task?: TaskSpec;
  readonly digest?: string;
  readonly warnings: readonly string[];
  /** Why the mission file cannot be used. */
  readonly problem?: string;
}

function modelOfKept(message: MdpMessage | PackedMission): Pick<StartingMission, 'model' | 'packed'> {
  if ('text' in message) return { model: unpackMission(message).model, packed: message };
  return { model: modelFromMessage(sharedMdpMessage(message)) };
}

/** A kept model takes the place of the mission file's, unless that file has been changed since. */
export function readStartingMission({ missionFile, modelFile }: StartingFiles): StartingMission {
  const read = missionFile ? attempt(() => readAndPack(missionFile)) : undefined;
  const [mission, problem] = read instanceof InputError ? [undefined, read.message] : [read, undefined];
  const digest = mission && sha256Of(readFileSync(missionFile));
  const warnings = [...(mission?.warnings ?? [])];
  let restored: ReturnType<typeof modelOfKept> | undefined;
  try {
    const kept = modelFile ? readKeptModel<MdpMessage | PackedMission>(modelFile) : undefined;
    if (kept && (!mission || kept.mission === digest)) restored = modelOfKept(kept.message);
  } catch (error) {
    // The mission file's model may allow what the kept one forbade, so it is no substitute.
    const cure = 'Publish the model again, or delete that file.';
    const lost = `The model that was kept cannot be used: ${(error as Error).message} ${cure}`;
    return { restored: false, task: mission?.task, digest, warnings, problem: lost };
  }
  const own = mission && { model: mission.model, packed: mission.packed };
  return { ...(restored ?? own), restored: !!restored, task: mission?.task, digest, warnings, problem };
}
