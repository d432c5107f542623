import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative } from 'node:path';
import { DISK } from '../../formats/files.js';
import { isImage } from '../../formats/maps/occupancy.js';
import { openModelFile } from '../../formats/model-file.js';
import { mapStarter } from '../../formats/starter/map-starter.js';
import { commented, yamlText } from '../../formats/starter/settings.js';
import { starterMission } from '../../formats/starter/starter.js';
import { InputError } from '../../util/errors.js';
import { attempt, Problems } from '../../util/problems.js';
import { EditedFile } from './mission-file.js';

const DEFAULT_OUTPUT = 'mission.yaml';

/** A mission with a map and a start, but no sites and no task. */
function blankMission(map: string, folder: string): string {
  const { settings, home } = mapStarter(map);
  const model = [
    `file: ${yamlText(isAbsolute(map) ? map : relative(folder, map))}`,
    // The editor draws zones, so the example of one is left out.
    ...settings.filter((line) => !/^# (zones:| )/.test(line)),
    commented(`initial: ${home}`, 'where the robot starts, in metres'),
  ];
  return ['task:', '  formula:', 'model:', ...model.map((line) => `  ${line}`), ''].join('\n');
}

/** Opens a mission, or begins one for a map, a graph or a model, to be saved as `output`. Throws InputError. */
export function openForEditing(file: string, output?: string): EditedFile {
  const opened = attempt(() => openModelFile(file, new Problems()));
  if (opened instanceof InputError) {
    if (isImage(DISK.read(file))) throw opened;
    if (output === undefined) return new EditedFile(file);
    throw new InputError(`${file}: --output is only for a new mission, and this is no map or model. Leave it out.`);
  }
  const path = output ?? DEFAULT_OUTPUT;
  if (existsSync(path)) {
    throw new InputError(`${path} exists already. Give it to "rondo ui" to edit it, or name a new file with --output.`);
  }
  const folder = dirname(path);
  if (!existsSync(folder)) throw new InputError(`${path}: its folder does not exist. Create it.`);
  const isMap = opened.resolution !== undefined;
  return new EditedFile(path, isMap ? blankMission(file, folder) : starterMission(file, folder).text);
}
