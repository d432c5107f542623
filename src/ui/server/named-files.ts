import { isRewardFile } from '../../formats/checkers/explicit-files.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { contentOf, entriesOf, itemsOf, parseLeniently, parseStrictly } from '../draft/document.js';

/** The keys whose value the readers open as a file. So is `cost`, if it looks like a file of rewards. */
const PATH_KEYS = ['file', 'automaton', 'mask', 'speed_mask', 'label_file'];

function pathsIn(content: unknown): string[] {
  const paths: string[] = [];
  // A set, since an alias can lead back to what holds it.
  const holders = new Set([content]);
  for (const holder of holders) {
    for (const item of itemsOf(holder)) holders.add(item);
    for (const [key, value] of entriesOf(holder)) {
      if (typeof value !== 'string') holders.add(value);
      else if (PATH_KEYS.includes(key) || (key === 'cost' && isRewardFile(value))) paths.push(value);
    }
  }
  return paths;
}

/** The files that a mission has named on disk. A text from the page may name no others, to plan or to save. */
export class NamedFiles {
  private readonly paths = new Set<string>();

  learn(textOnDisk: string): void {
    const content = attempt(() => contentOf(parseLeniently(textOnDisk)));
    for (const path of pathsIn(content)) this.paths.add(path);
  }

  /** Throws InputError. */
  check(draft: string): void {
    const stranger = pathsIn(contentOf(parseStrictly(draft))).find((path) => !this.paths.has(path));
    if (stranger === undefined) return;
    throw new InputError(
      `The page may not open ${quote(stranger)}, since the mission on disk does not name it. ` +
        'Add that path to the mission with a text editor.',
    );
  }
}
