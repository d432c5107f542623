import { quote } from '../util/text.js';

/** Why a command was refused. Programs may rely on these, so none is ever renamed. */
type RefusalCode =
  'unknown_command' | 'checkpoint_in_the_way' | 'checkpoint_not_set_aside' | 'no_job_in_doubt' | 'bad_setting';

/** The answer to a command: a stable code for programs, and a sentence for people. */
export type CommandResult =
  | { readonly accepted: true; readonly code: 'ok'; readonly message: string }
  | { readonly accepted: false; readonly code: RefusalCode; readonly message: string };

const COMMANDS = ['pause', 'resume', 'cancel', 'restart', 'job done', 'job failed'] as const;

export type Command =
  | { readonly name: (typeof COMMANDS)[number] }
  | { readonly name: 'set'; readonly variable: string; readonly value: number };

export function accepted(message: string): CommandResult {
  return { accepted: true, code: 'ok', message };
}

export function refused(code: RefusalCode, message: string): CommandResult {
  return { accepted: false, code, message };
}

/** NaN unless it is a truth value or a number. */
function valueOf(word: string): number {
  const truth = ['false', 'true'].indexOf(word.toLowerCase());
  return truth >= 0 ? truth : Number(word);
}

/** Blanks do not count, and letter case only in a variable's name. */
export function parseCommand(text: string): Command | CommandResult {
  const words = text.trim().split(/\s+/);
  if (words[0].toLowerCase() === 'set') {
    if (words.length === 3) return { name: 'set', variable: words[1], value: valueOf(words[2]) };
    return refused('bad_setting', `${quote(text)} needs a name and a value, as in "set load 1".`);
  }
  const name = COMMANDS.find((command) => command === words.join(' ').toLowerCase());
  const cure = `Use ${COMMANDS.join(', ')} or set NAME VALUE.`;
  return name ? { name } : refused('unknown_command', `Unknown command ${quote(text)}. ${cure}`);
}
