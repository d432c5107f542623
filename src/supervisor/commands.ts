import type { Closure } from '../site/closures/closure.js';
import type { Box } from '../util/geometry.js';
import { quote } from '../util/text.js';

/** Why a command was refused. Programs may rely on these, so none is ever renamed. */
export type RefusalCode =
  | 'unknown_command'
  | 'bad_arguments'
  | 'bad_setting'
  | 'checkpoint_in_the_way'
  | 'checkpoint_not_set_aside'
  | 'no_job_in_doubt'
  | 'not_running'
  | 'unknown_place'
  | 'no_such_edge'
  | 'not_closed'
  | 'too_many_closures'
  | 'breaks_task'
  | 'closed'
  | 'unreachable'
  | 'planning_failed'
  | 'superseded';

/** The answer to a command: a stable code for programs, and a sentence for people. */
export type CommandResult =
  | { readonly accepted: true; readonly code: 'ok'; readonly message: string }
  | { readonly accepted: false; readonly code: RefusalCode; readonly message: string };

const COMMANDS = ['pause', 'resume', 'cancel', 'restart', 'job done', 'job failed'] as const;
const MAX_LENGTH = 4000;

export type Command =
  | { readonly name: (typeof COMMANDS)[number] }
  | { readonly name: 'set'; readonly variable: string; readonly value: number }
  /** `target` is a name, or else a point. */
  | { readonly name: 'goto'; readonly target: string; readonly wait: boolean }
  | { readonly name: 'close'; readonly closure: Closure }
  /** Without a closure, all. */
  | { readonly name: 'open'; readonly closure?: Closure };

export function accepted(message: string): CommandResult {
  return { accepted: true, code: 'ok', message };
}

export function refused(code: RefusalCode, message: string): CommandResult {
  return { accepted: false, code, message };
}

/** NaN unless it is a finite number in decimals. */
export function numberIn(word: string): number {
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(word) && Number.isFinite(Number(word)) ? Number(word) : NaN;
}

/** NaN unless it is a truth value or a number. */
function valueOf(word: string): number {
  const truth = ['false', 'true'].indexOf(word.toLowerCase());
  return truth >= 0 ? truth : Number(word);
}

/** A word in double quotes is a JSON string, and one in single quotes is taken as it is. */
function nameIn(word: string): string {
  if (/^'.*'$/s.test(word)) return word.slice(1, -1);
  try {
    return word.startsWith('"') ? (JSON.parse(word) as string) : word;
  } catch {
    return word;
  }
}

function closureIn(words: readonly string[]): Closure | undefined {
  if (words[0]?.toLowerCase() === 'box' && words.length > 1) {
    const numbers = words
      .slice(1)
      .join(' ')
      .split(/[\s,]+/)
      .map(numberIn);
    if (numbers.length !== 4 || numbers.includes(NaN)) return undefined;
    const [x1, y1, x2, y2] = numbers;
    const box: Box = [Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)];
    return { box };
  }
  const [from, to] = words.map(nameIn);
  return words.length === 2 ? { from, to } : words.length === 1 ? { place: from } : undefined;
}

function parseGoto(words: readonly string[]): Command | undefined {
  const wait = words.length > 1 && words.at(-1)!.toLowerCase() === 'wait';
  const rest = wait ? words.slice(0, -1) : words;
  const isPoint = /^[^\s,]+ ?, ?[^\s,]+$/.test(rest.join(' '));
  return rest.length === 1 || isPoint ? { name: 'goto', target: nameIn(rest.join('')), wait } : undefined;
}

/** Blanks do not count, and letter case only in names. */
export function parseCommand(text: string): Command | CommandResult {
  if (text.length > MAX_LENGTH) return refused('bad_arguments', `A command has at most ${MAX_LENGTH} characters.`);
  const [first = '', ...words] = text.match(/"(?:[^"\\]|\\.)*"|'[^']*'(?!\S)|\S+/g) ?? [];
  const verb = first.toLowerCase();
  const malformed = (forms: string): CommandResult =>
    refused('bad_arguments', `${quote(text)} is not ${forms}. Put a name that has blanks in double quotes.`);
  if (verb === 'set') {
    if (words.length === 2) return { name: 'set', variable: words[0], value: valueOf(words[1]) };
    return refused('bad_setting', `${quote(text)} needs a name and a value, as in "set load 1".`);
  }
  if (verb === 'goto') return parseGoto(words) ?? malformed('"goto PLACE" or "goto X,Y", with or without "wait"');
  if (verb === 'open' && words.join().toLowerCase() === 'all') return { name: 'open' };
  if (verb === 'close' || verb === 'open') {
    const closure = closureIn(words);
    return closure
      ? { name: verb, closure }
      : malformed(`"${verb} PLACE", "${verb} FROM TO" or "${verb} box X1 Y1 X2 Y2"`);
  }
  const name = COMMANDS.find((command) => command === [verb, ...words].join(' ').toLowerCase());
  const cure = `Use ${COMMANDS.join(', ')}, goto, close, open or set.`;
  return name ? { name } : refused('unknown_command', `Unknown command ${quote(text)}. ${cure}`);
}
