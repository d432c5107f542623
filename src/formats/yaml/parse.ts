import type { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { readText, Source } from '../text.js';
import { composeTree } from './compose.js';
import { scanTree } from './scan.js';
import { Tree } from './tree.js';
import { Value } from './value.js';

/** From this many characters on, the scanner has the first try. */
const SCAN_FROM = 32_000;
/** Beyond this many, the library would take too long over a file that the scanner has given up on. */
const COMPOSE_UP_TO = 2_000_000;

function treeOf(source: Source, problems: Problems): Tree {
  const { text } = source;
  const scanned = text.length < SCAN_FROM ? 0 : scanTree(source);
  if (scanned instanceof Tree) return scanned;
  if (text.length <= COMPOSE_UP_TO) return composeTree(source, problems);
  const place = source.place(scanned);
  if (source.line(scanned) >= source.line(text.trimEnd().length - 1) && text.length - scanned < 1000) {
    return problems.stop(`${place}: not valid YAML or JSON. The file may be cut short: check that it is complete.`);
  }
  const near = quote(text.slice(scanned, scanned + 40).split('\n')[0]);
  const cure = 'Check the indentation, brackets and quotes. Above 2 MB, rare forms such as "?" keys are not read.';
  return problems.stop(`${place}: not valid YAML or JSON near ${near}. ${cure}`);
}

/** The top value of a YAML or JSON file. */
export function parseDocument(source: Source, problems: Problems): Value {
  if (!/\S/.test(source.text)) problems.stop(`${source.file}:1: the file is empty. Check that it was saved in full.`);
  return new Value(treeOf(source, problems), 0, '', problems);
}

export function readDocument(file: string, problems: Problems): Value {
  return parseDocument(new Source(file, readText(file)), problems);
}

/** A caller's object as a document. Messages call it `name`, and point into it by its keys. */
export function objectDocument(name: string, object: unknown, problems: Problems): Value {
  let text: string;
  try {
    text = JSON.stringify(object ?? {}, null, 1) ?? '{}';
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    return problems.stop(`${name}: it must hold only text, numbers, lists and plain objects (${cause}).`);
  }
  return parseDocument(new Source(name, text, true), problems);
}
