import { quote } from '../util/text.js';

/** Why a command was refused. Programs may rely on these, so none is ever renamed. */
type RefusalCode = 'unknown_command' | 'checkpoint_in_the_way' | 'checkpoint_not_set_aside' | 'no_job_in_doubt';

/** The answer to a command: a stable code for programs, and a sentence for people. */
export type CommandResult =
  | { readonly accepted: true; readonly code: 'ok'; readonly message: string }
  | { readonly accepted: false; readonly code: RefusalCode; readonly message: string };

const COMMANDS = ['pause', 'resume', 'cancel', 'restart', 'job done', 'job failed'] as const;

export type CommandName = (typeof COMMANDS)[number];

export function accepted(message: string): CommandResult {
  return { accepted: true, code: 'ok', message };
}

export function refused(code: RefusalCode, message: string): CommandResult {
  return { accepted: false, code, message };
}

/** Letter case and blanks do not count. */
export function parseCommand(text: string): CommandName | CommandResult {
  const words = text.trim().toLowerCase().replace(/\s+/g, ' ');
  const cure = `Use ${COMMANDS.slice(0, -1).join(', ')} or ${COMMANDS.at(-1)}.`;
  return (
    COMMANDS.find((name) => name === words) ?? refused('unknown_command', `Unknown command ${quote(text)}. ${cure}`)
  );
}
