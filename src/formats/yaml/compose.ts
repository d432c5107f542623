import { Composer, type CST, isAlias, isMap, isPair, isScalar, Lexer, type Pair, type ParsedNode, Parser } from 'yaml';
import type { YAMLError } from 'yaml';
import type { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import type { Source } from '../text.js';
import { MAX_DEPTH, tooDeep, Tree } from './tree.js';

/** Once the parser has lost its way, it makes an error of every token to the end of the file. */
const MOST_STRAY_TOKENS = 100;

type Item = ParsedNode | Pair<ParsedNode | null, ParsedNode | null> | null;

/** The library's tokens. Nesting is watched on the way, since its later stages recurse. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  let strays = 0;
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error' && ++strays === MOST_STRAY_TOKENS) return;
    }
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source, parser.offset);
  }
  yield* parser.end();
}

function lineAround({ text }: Source, offset: number): string {
  const start = text.lastIndexOf('\n', Math.max(0, offset - 1)) + 1;
  return text.slice(Math.max(start, offset - 200), offset + 200).split('\n')[0];
}

const NEEDS_QUOTES = /\b(formula|optimize|at|guard|hard_task|soft_task): +([![*&|>@%]|"[^"]*" *[^\s,}#])/;

function cureFor(error: YAMLError, source: Source): string {
  const line = lineAround(source, error.pos[0]);
  if (NEEDS_QUOTES.test(line))
    return 'Put the whole formula in single quotes: YAML takes its first symbol for its own.';
  const nearby = source.text.slice(Math.max(0, error.pos[0] - 200), error.pos[1] + 200);
  if (/INDENT|IMPLICIT_KEY/.test(error.code) && /\n *\t/.test(nearby)) return 'Indent with spaces, not tabs.';
  if (line.includes('\u00A0')) return 'The line has a no-break space. Replace it with a plain one.';
  if (error.pos[1] >= source.text.trimEnd().length) return 'The file may be cut short: check that it is complete.';
  return `Check the indentation, brackets and quotes near ${quote(line.trim())}.`;
}

function addItem(tree: Tree, item: Item, near: number, problems: Problems): void {
  if (item === null) return tree.addScalar('plain', near, near);
  if (isPair(item)) {
    const pair = tree.open('map', near);
    addPair(tree, item, near, problems);
    return tree.close(pair);
  }
  const [offset] = item.range;
  if (isAlias(item)) return tree.addAlias(item.source, offset);
  if (item.tag?.startsWith('!')) {
    const cause = `YAML reads ${quote(item.tag)} as a tag. Put text that starts with "!" in quotes.`;
    problems.error(`${tree.source.place(offset)}: ${cause}`);
  }
  const addNode = (): void => {
    if (isScalar(item)) return tree.addScalar(item.type === 'PLAIN' ? 'plain' : 'quoted', offset, offset, item.source);
    const collection = tree.open(isMap(item) ? 'map' : 'list', offset);
    if (isMap(item)) for (const pair of item.items) addPair(tree, pair, offset, problems);
    else for (const child of item.items) addItem(tree, child, offset, problems);
    tree.close(collection);
  };
  return item.anchor ? tree.addAnchored(item.anchor, addNode) : addNode();
}

function addPair(tree: Tree, pair: Pair<ParsedNode | null, ParsedNode | null>, near: number, problems: Problems): void {
  addItem(tree, pair.key, near, problems);
  addItem(tree, pair.value, pair.key?.range[1] ?? near, problems);
}

/** Parses any YAML or JSON with the `yaml` library, and reports its syntax errors. */
export function composeTree(source: Source, problems: Problems): Tree {
  // Duplicate keys and aliases are left to the tree's readers: the library takes quadratic time over both.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false });
  const [document, ...others] = composer.compose(tokensOf(source), true, source.text.length);
  // The errors after the first one on a line, and most on later lines, only follow from it.
  const lines = new Set<number>();
  for (const error of document.errors) {
    const line = source.line(error.pos[0]);
    const follows = lines.has(line) || lines.has(line - 1);
    lines.add(line);
    if (follows) continue;
    const cause = error.message.slice(0, 200).replace(/\p{Cc}/gu, ' ');
    problems.error(`${source.file}:${line}: not valid YAML or JSON: ${cause}. ${cureFor(error, source)}`);
  }
  const second = others.find(({ contents }) => contents && !(isScalar(contents) && contents.source === ''));
  if (second) problems.error(`${source.place(second.range[0])}: a second YAML document starts here. Keep only one.`);
  if (document.errors.length > 0) problems.abort();
  const tree = new Tree(source);
  addItem(tree, document.contents, 0, problems);
  problems.check();
  return tree;
}
