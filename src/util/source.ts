import { InputError } from './errors.js';

/** The offsets of a piece of the user's text: its first character, and the one after its last. */
export type Span = readonly [number, number];

/** A text that the user wrote, and where: `mission.yaml:3: formula`. */
export interface SourceText {
  readonly text: string;
  readonly place?: string;
  /** Whether the text is a whole file, whose name is `place`. A message then adds the number of the line. */
  readonly isFile?: boolean;
}

/** How many characters of a long line are shown on each side of the fault. */
const CONTEXT = 50;

export function placed({ place }: SourceText, message: string): string {
  return place ? `${place}: ${message}` : message;
}

/** The message, then the line at fault, then carets under the span. */
export function pointedAt(source: SourceText, [start, end]: Span, message: string): string {
  const head = source.text.slice(0, start);
  const before = [...head.slice(head.lastIndexOf('\n') + 1)];
  const after = [...source.text.slice(start).split(/\r?\n/, 1)[0]];
  const left = before.length > CONTEXT ? ['.', '.', '.', ...before.slice(-CONTEXT)] : before;
  const right = after.length > CONTEXT ? [...after.slice(0, CONTEXT), '...'] : after;
  const line = [...left, ...right].join('').replace(/\p{Cc}/gu, ' ');
  const carets = '^'.repeat(Math.max(1, Math.min(end - start, right.length)));
  const located = source.isFile ? { ...source, place: `${source.place}:${head.split('\n').length}` } : source;
  return `${placed(located, message)}\n  ${line}\n  ${' '.repeat(left.length)}${carets}`;
}

export function errorAt(source: SourceText, span: Span, message: string): InputError {
  return new InputError(pointedAt(source, span, message));
}
