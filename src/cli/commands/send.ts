import type { Command } from 'commander';
import { sendCommand } from '../../ros/nodes/send-command.js';
import { enterRos } from '../../ros/setup/enter.js';
import { printable } from '../../util/text.js';
import { EXIT_REFUSED } from '../exit.js';
import { positiveNumber } from '../number-options.js';
import { rosCommand } from '../ros-command.js';

/** A name with blanks has lost its quotes to the shell. A single argument is the whole command. */
function joined(words: readonly string[]): string {
  const needsQuotes = (word: string): boolean => words.length > 1 && /\s/.test(word) && !/^["']/.test(word);
  return words.map((word) => (needsQuotes(word) ? JSON.stringify(word) : word)).join(' ');
}

export function define(program: Command): void {
  rosCommand(program, 'send')
    .description('give a running planner node a command, such as "goto dock" or "close box 1 2 3 4"')
    .argument('<command...>', 'pause, resume, cancel, restart, goto, close, open, set, job done or job failed')
    .option('--timeout <seconds>', 'how long to wait for a planner and its answer', positiveNumber, 30)
    .option('--json', 'print the answer as JSON')
    // A point such as -1.5,2 is no option.
    .allowUnknownOption()
    .action(async (words: string[], { timeout, json }: { timeout: number; json?: boolean }) => {
      await enterRos();
      const { accepted, code, message } = await sendCommand(joined(words), timeout);
      if (json) console.log(JSON.stringify({ accepted, code, message }));
      else console.log(printable(accepted ? message : `Refused (${code}): ${message}`));
      if (!accepted) process.exitCode = EXIT_REFUSED;
    });
}
