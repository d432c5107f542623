// KTH's users keep a transition system and its task in two files of one folder.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../util/errors.js';
import { readText } from '../text.js';

const IS_TASK = /^ *["']?hard_task["']?\s*:/m;
const IS_SYSTEM = /^ *["']?state_models["']?\s*:/m;
const LARGEST_NEIGHBOUR_BYTES = 2 ** 22;

function holds(file: string, sign: RegExp): boolean {
  try {
    const status = statSync(file, { throwIfNoEntry: false });
    return (
      status !== undefined && status.isFile() && status.size < LARGEST_NEIGHBOUR_BYTES && sign.test(readText(file))
    );
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code) return false;
    throw error;
  }
}

/** Of the YAML files beside `file` that show the sign, the one whose name begins most like its own. */
function neighbour(file: string, sign: RegExp): string | undefined {
  const likeness = (name: string): number => [...name].findIndex((letter, index) => letter !== basename(file)[index]);
  const names = readdirSync(dirname(file)).filter((name) => /\.ya?ml$/i.test(name));
  const paths = names.sort((a, b) => likeness(b) - likeness(a)).map((name) => join(dirname(file), name));
  return paths.find((path) => holds(path, sign));
}

/** The model that `file` is or goes with, and its KTH task if it has one. */
export function modelAndTask(file: string): { model: string; task?: string } {
  if (holds(file, IS_SYSTEM)) return { model: file, task: neighbour(file, IS_TASK) };
  return holds(file, IS_TASK) ? { model: neighbour(file, IS_SYSTEM) ?? file, task: file } : { model: file };
}
