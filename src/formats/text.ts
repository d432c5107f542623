import { isUtf8 } from 'node:buffer';
import { InputError } from '../util/errors.js';
import { readBytes } from './files.js';

const LINE_FEED = 10;

/** UTF-16 shows in its byte-order mark, or else in the zero byte of a first character that is ASCII. */
function utf16Encoding([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** The offset of the first undecodable character outside a comment, or -1. In a comment, its code page is no matter. */
function firstUndecodable(text: string): number {
  const endsInComment = /^\s*(#|\/\/)|^(?:[^"']|"[^"]*"|'[^']*')*\s#/;
  for (let at = text.indexOf('\uFFFD'); at >= 0;) {
    const before = text.slice(text.lastIndexOf('\n', at) + 1, at);
    if (before.length > 1000 || !endsInComment.test(before)) return at;
    const lineEnd = text.indexOf('\n', at);
    at = lineEnd < 0 ? -1 : text.indexOf('\uFFFD', lineEnd);
  }
  return -1;
}

/** Decodes a text file, without its byte-order mark and with every line ending in "\n". */
export function decodeText(bytes: Buffer, file: string): string {
  const encoding = utf16Encoding(bytes);
  const decoded = encoding ? new TextDecoder(encoding).decode(bytes) : bytes.toString('utf8');
  const text = decoded.replace(/^\uFEFF+/, '').replace(/\r{1,2}\n|\r/g, '\n');
  const refuse = (offset: number, cause: string): void => {
    if (offset >= 0) throw new InputError(`${new Source(file, text).place(offset)}: ${cause}`);
  };
  refuse(text.indexOf('\0'), 'this is not a text file in UTF-8 or UTF-16. Check the path, or save it as UTF-8.');
  if (encoding && bytes.length % 2 === 1)
    refuse(text.length, 'the file is cut short within a character. Save it again.');
  if (!encoding && !isUtf8(bytes)) {
    refuse(
      firstUndecodable(text),
      'a character is not in UTF-8, and its code page cannot be known. Save the file as UTF-8.',
    );
  }
  return text;
}

/** The one place that decodes text files. */
export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

/** A file's text, with the means to name a place in it. */
export class Source {
  private counted = { offset: 0, line: 1 };

  constructor(
    readonly file: string,
    readonly text: string,
    /** Whether Rondo made the text from a caller's object, so that its lines mean nothing to anyone. */
    readonly isObject = false,
  ) {}

  /** The number, from 1, of the line that holds the character at `offset`. */
  line(offset: number): number {
    // Places are asked for seldom and mostly in order, so counting goes on from the last one.
    if (offset < this.counted.offset) this.counted = { offset: 0, line: 1 };
    const { text, counted } = this;
    const end = Math.min(offset, text.length - 1);
    for (; counted.offset < end; counted.offset++) if (text.charCodeAt(counted.offset) === LINE_FEED) counted.line++;
    return counted.line;
  }

  place(offset: number): string {
    return this.isObject ? this.file : `${this.file}:${this.line(offset)}`;
  }
}
