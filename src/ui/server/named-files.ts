import { isAlias, isScalar, visit, type Document } from 'yaml';
import { isRewardFile } from '../../formats/checkers/explicit-files.js';
import { decodeText, Source } from '../../formats/text.js';
import { parseDocument } from '../../formats/yaml/parse.js';
import { InputError } from '../../util/errors.js';
import { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { parseLeniently, parseStrictly } from '../draft/document.js';

/** The keys whose value the readers open as a file. So is `cost`, if it looks like a file of rewards. */
const PATH_KEYS = ['file', 'automaton', 'mask', 'speed_mask', 'label_file'];

/** Every pair counts, even one that a repeated key or a merge would hide. */
function pathsIn(document: Document.Parsed): string[] {
  const paths: string[] = [];
  const textOf = (node: unknown): string => {
    const meant = isAlias(node) ? node.resolve(document) : node;
    return isScalar(meant) ? String(meant.source ?? meant.value) : '';
  };
  visit(document, {
    Pair(_, pair) {
      const key = textOf(pair.key);
      const isPath = PATH_KEYS.includes(key) || (key === 'cost' && isRewardFile(textOf(pair.value)));
      if (isPath) paths.push(textOf(pair.value));
    },
  });
  return paths.filter((path) => path !== '');
}

/** The files that a mission has named on disk. A text from the page may name no others, to plan or to save. */
export class NamedFiles {
  private readonly paths = new Set<string>();

  learn(textOnDisk: string): void {
    for (const path of pathsIn(parseLeniently(textOnDisk))) this.paths.add(path);
  }

  /** Throws InputError. */
  check(draft: string, file: string): void {
    // The readers decode it so, which can end a comment at a carriage return.
    const text = decodeText(Buffer.from(draft), file);
    // Rondo's own reader knows the cure for a fault of syntax. It opens nothing at this stage.
    const problems = new Problems();
    parseDocument(new Source(file, text), problems);
    problems.check();
    const stranger = pathsIn(parseStrictly(text)).find((path) => !this.paths.has(path));
    if (stranger === undefined) return;
    throw new InputError(
      `The page may not open ${quote(stranger)}, since the mission on disk does not name it. ` +
        'Add that path to the mission with a text editor.',
    );
  }
}
