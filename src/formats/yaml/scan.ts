// A single pass over the YAML and JSON that programs write. The `yaml` library keeps several objects per token, which
// on a file of many megabytes costs ten seconds and a gigabyte. This knows no errors: it gives up on whatever is
// unusual or wrong, and leaves that to the library. Escapes and folded lines are the library's too.
import { CST } from 'yaml';
import type { Source } from '../text.js';
import { Tree } from './tree.js';

const [TAB, LINE_FEED, SPACE, HASH, COLON, DASH] = Buffer.from('\t\n #:-');

function characterSet(characters: string): Uint8Array {
  const set = new Uint8Array(128);
  for (const code of Buffer.from(characters)) set[code] = 1;
  return set;
}

const FLOW_MARKS = characterSet(',[]{}');
const NOT_PLAIN_START = characterSet(',[]{}#&*!|>\'"%@`');
/** These start plain text only if more of it follows at once. */
const WEAK_START = characterSet('-?:');
const PROLOGUE = /(?:[ \t]*(?:#.*)?\n){0,200}(?:%YAML 1\.[12] *\n)?---(?=[ \t]*(?:\n|#))/y;
const PROPERTY = /(?:&([\w./-]+)(?: +!![\w./:-]+)?|!![\w./:-]+)(?=[ \n])/y;
const EPILOGUE = /\.\.\.\n*$/y;
const ALIAS = /\*([\w.-]+)(?=[ \n,\]}]|$)/y;
const BLOCK_HEADER = /([|>][+-]?) *\n/y;

class GaveUp extends Error {}

function giveUp(): never {
  throw new GaveUp();
}

/** `parent` is always the column of the enclosing block collection, or -1. */
class YamlScanner {
  at = 0;
  private lineStart = 0;
  /** Where the spaces that indent the current line end. */
  private contentStart = -1;
  private readonly text: string;

  constructor(private readonly tree: Tree) {
    this.text = tree.source.text;
  }

  document(): void {
    if (!this.match(PROLOGUE)) this.startLine(0);
    this.blockNode(-1, 'item');
    this.skipBlanks();
    if (this.at < this.text.length) giveUp();
  }

  private get column(): number {
    return this.at - this.lineStart;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private isBlank(offset: number): boolean {
    const code = this.text.charCodeAt(offset);
    return offset >= this.text.length || code === SPACE || code === LINE_FEED || code === TAB;
  }

  private pastSpaces(offset: number): number {
    while (this.text.charCodeAt(offset) === SPACE) offset++;
    return offset;
  }

  private endOfLine(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  private startLine(offset: number): void {
    this.lineStart = offset;
    this.at = this.contentStart = this.pastSpaces(offset);
    const hasMarker = this.text.startsWith('---', offset) || this.text.startsWith('...', offset);
    if (hasMarker && !this.match(EPILOGUE)) giveUp();
  }

  private skipBlanks(): void {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === SPACE || code === TAB) this.at++;
      else if (code === LINE_FEED) this.startLine(this.at + 1);
      else if (code === HASH && (this.at === 0 || this.isBlank(this.at - 1))) this.at = this.endOfLine(this.at);
      else return;
    }
  }

  private atDash(): boolean {
    return this.text.charCodeAt(this.at) === DASH && this.isBlank(this.at + 1);
  }

  /** Where plain text from `start` ends on its line, without trailing blanks. */
  private plainEnd(start: number, inFlow: boolean): number {
    const { text } = this;
    let end = start;
    for (let at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === TAB) continue;
      if (code === LINE_FEED || (inFlow && FLOW_MARKS[code]) || (code === HASH && this.isBlank(at - 1))) break;
      if (code === COLON && (this.isBlank(at + 1) || (inFlow && FLOW_MARKS[text.charCodeAt(at + 1)]))) break;
      end = at + 1;
    }
    return end;
  }

  private quotedEnd(): number {
    const { text } = this;
    const mark = text[this.at];
    for (let at = this.at + 1; at < text.length; at++) {
      if (mark === '"' ? text[at] === '\\' : text[at] === mark && text[at + 1] === mark) at++;
      else if (text[at] === mark) return at + 1;
    }
    return giveUp();
  }

  /** The offset of the colon, if a key of a block map starts here. */
  private keyColon(): number | undefined {
    const isQuoted = this.text[this.at] === '"' || this.text[this.at] === "'";
    if (!isQuoted && (NOT_PLAIN_START[this.text.charCodeAt(this.at)] || this.atDash())) return undefined;
    const colon = this.pastSpaces(isQuoted ? this.quotedEnd() : this.plainEnd(this.at, false));
    if (this.text.charCodeAt(colon) !== COLON || !this.isBlank(colon + 1)) return undefined;
    return colon > this.at + 1000 || (isQuoted && this.endOfLine(this.at) < colon) ? giveUp() : colon;
  }

  /** `follows` is what stands before the node: a dash, a key, or an anchor or tag after one of them. */
  private blockNode(parent: number, follows: 'item' | 'key', hasProperty = false): void {
    const start = this.at;
    this.skipBlanks();
    const onNewLine = this.lineStart > start || start === this.contentStart;
    const belongs = this.column > parent || (this.column === parent && follows === 'key' && this.atDash());
    if (this.at === this.text.length || (onNewLine && !belongs)) return this.tree.addScalar('plain', start, start);
    const followsTab = this.at !== (onNewLine ? this.contentStart : this.pastSpaces(start));
    if (followsTab && (onNewLine || follows === 'item')) giveUp();
    const mayNest = onNewLine || (follows === 'item' && !hasProperty);
    if (this.atDash()) return mayNest ? this.blockList() : giveUp();
    if (mayNest && this.keyColon() !== undefined) return this.blockMap();
    const property = hasProperty ? null : this.match(PROPERTY);
    if (property) return this.withProperty(property, () => this.blockNode(parent, follows, true));
    const header = this.match(BLOCK_HEADER);
    return header ? this.blockScalar(header[1], parent) : this.inlineNode(parent, false, hasProperty);
  }

  /** Tags such as !!float say nothing that the readers need. */
  private withProperty([, anchor]: RegExpExecArray, addNode: () => void): void {
    if (anchor) this.tree.addAnchored(anchor, addNode);
    else addNode();
  }

  /** Moves to the next entry of a block collection, and says whether there is one. */
  private nextEntry(column: number): boolean {
    this.skipBlanks();
    if (this.at === this.text.length) return false;
    return this.at === this.contentStart && this.column <= column ? this.column === column : giveUp();
  }

  private blockList(): void {
    const { column } = this;
    const list = this.tree.open('list', this.at);
    do {
      this.at++;
      this.blockNode(column, 'item');
    } while (this.nextEntry(column) && this.atDash());
    this.tree.close(list);
  }

  private blockMap(): void {
    const { column } = this;
    const map = this.tree.open('map', this.at);
    do {
      const colon = this.keyColon() ?? giveUp();
      this.inlineNode(column, false);
      this.at = colon + 1;
      this.blockNode(column, 'key');
    } while (this.nextEntry(column));
    this.tree.close(map);
  }

  private blockScalar(header: string, parent: number): void {
    const start = this.at;
    let end = start;
    while (end < this.text.length) {
      const content = this.pastSpaces(end);
      if (content - end <= parent && this.text[content] !== '\n') break;
      if (this.text[content] === '\t' || this.text[content] === '#') giveUp();
      end = this.endOfLine(end) + 1;
    }
    if (parent < 0 || end > this.text.length || this.text.slice(start, end).trim() === '') giveUp();
    const props = [{ type: 'block-scalar-header' as const, offset: start, indent: parent, source: header }];
    const source = this.text.slice(start, end);
    const { value } = CST.resolveAsScalar(
      { type: 'block-scalar', offset: start, indent: parent, props, source },
      true,
      giveUp,
    );
    this.tree.addScalar('quoted', start - 1, start, value);
    this.startLine(end);
  }

  private inlineNode(parent: number, inFlow: boolean, hasProperty = false): void {
    const start = this.at;
    const first = this.text[start];
    if (first === '[' || first === '{') return this.flowCollection(parent, inFlow);
    if (first === '"' || first === "'") return this.quoted(parent);
    if (!NOT_PLAIN_START[this.text.charCodeAt(start)]) return this.plain(parent, inFlow);
    if (hasProperty) giveUp();
    const alias = this.match(ALIAS);
    if (alias) return this.tree.addAlias(alias[1], start);
    return this.withProperty((inFlow && this.match(PROPERTY)) || giveUp(), () => {
      this.skipInFlow(parent);
      this.inlineNode(parent, true, true);
    });
  }

  private addResolved(type: CST.FlowScalar['type'], start: number): void {
    const source = this.text.slice(start, this.at);
    const { value } = CST.resolveAsScalar({ type, offset: start, indent: 0, source }, true, giveUp);
    this.tree.addScalar(type === 'scalar' ? 'plain' : 'quoted', start, start, value);
  }

  private quoted(parent: number): void {
    const start = this.at;
    this.at = this.quotedEnd();
    const inner = this.text.slice(start + 1, this.at - 1);
    if (!/[\\'\n]/.test(inner)) return this.tree.addScalar('quoted', start + 1, this.at - 1);
    for (const [, indent] of inner.matchAll(/\n( *)(?![ \n])/g)) if (indent.length <= Math.max(0, parent)) giveUp();
    return this.addResolved(this.text[start] === '"' ? 'double-quoted-scalar' : 'single-quoted-scalar', start);
  }

  private plain(parent: number, inFlow: boolean): void {
    const start = this.at;
    const firstEnd = this.plainEnd(start, inFlow);
    const standsAlone = firstEnd === start + 1 || this.isBlank(start + 1);
    if (firstEnd === start || (WEAK_START[this.text.charCodeAt(start)] && standsAlone)) giveUp();
    this.at = firstEnd;
    // The text goes on for as long as the next line is indented further than its parent.
    for (let next = this.at, line = -1; this.isBlank(next) && next < this.text.length;) {
      if (this.text.charCodeAt(next++) === LINE_FEED) line = next;
      if (line < 0 || this.isBlank(next)) continue;
      const indent = this.pastSpaces(line) - line;
      const end = indent > parent ? this.plainEnd(next, inFlow) : next;
      if (end === next) break;
      if (indent === 0 || this.text.slice(this.at, next).includes('\t')) giveUp();
      [this.at, next, line] = [end, end, -1];
    }
    if (this.at === firstEnd) this.tree.addScalar('plain', start, firstEnd);
    else this.addResolved('scalar', start);
  }

  /** Skips to the next token inside brackets, and returns its first character. */
  private skipInFlow(parent: number, mayClose = false): string {
    const { lineStart } = this;
    this.skipBlanks();
    const next = this.text[this.at] ?? giveUp();
    const least = mayClose && (next === ']' || next === '}') ? parent : parent + 1;
    if (this.lineStart !== lineStart && this.contentStart - this.lineStart < least) giveUp();
    return next;
  }

  private flowCollection(parent: number, isNested: boolean): void {
    const closer = this.text[this.at] === '[' ? ']' : '}';
    const collection = this.tree.open(closer === ']' ? 'list' : 'map', this.at++);
    while (this.skipInFlow(parent, !isNested) !== closer) {
      this.inlineNode(parent, true);
      if (closer === '}') this.flowValue(parent, isNested);
      const next = this.skipInFlow(parent, !isNested);
      if (next === closer) break;
      if (next !== ',') giveUp();
      this.at++;
    }
    this.at++;
    this.tree.close(collection);
  }

  /** What follows a key inside braces, which may be nothing. */
  private flowValue(parent: number, isNested: boolean): void {
    const isQuotedKey = this.text[this.at - 1] === '"';
    const hasColon = this.skipInFlow(parent, !isNested) === ':';
    if (hasColon && !this.isBlank(++this.at) && !isQuotedKey) giveUp();
    const next = this.skipInFlow(parent, !isNested);
    if (next === ',' || next === '}') this.tree.addScalar('plain', this.at, this.at);
    else if (hasColon) this.inlineNode(parent, true);
  }
}

/** The tree of a document, or else the offset at which the scanner gave up. */
export function scanTree(source: Source): Tree | number {
  const tree = new Tree(source);
  const scanner = new YamlScanner(tree);
  try {
    scanner.document();
    return tree;
  } catch (error) {
    if (error instanceof GaveUp) return scanner.at;
    throw error;
  }
}
