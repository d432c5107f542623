import { dirname, isAbsolute, join } from 'node:path';
import { quote } from '../util/text.js';
import { fileStore } from './files.js';
import type { Value } from './yaml/value.js';

/** Where a path leads that is written in `file`. */
export function pathFrom(file: string, path: string): string {
  if (path.startsWith('~/')) return join(fileStore().home(), path.slice(2));
  return isAbsolute(path) ? path : join(dirname(file), path);
}

/** The file that a value names, relative to the file that holds the value. It is an error if there is none. */
export function existingFile(value: Value): string | undefined {
  const path = value.name();
  if (path === undefined) return undefined;
  const [base, folder] = value.isFolderless
    ? ['.', 'the working directory']
    : [value.file, `the folder of ${value.file}`];
  const { has, missingCure = `Give its path from ${folder}.` } = fileStore();
  const found = [path, path.replaceAll('\\', '/')].map((form) => pathFrom(base, form)).find(has);
  return found ?? value.error(`there is no file ${quote(path)}. ${missingCure}`);
}
