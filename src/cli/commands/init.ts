import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { starterMission } from '../../formats/starter/starter.js';
import { InputError } from '../../util/errors.js';
import { guardMemory } from '../memory/guard.js';
import { printWarnings } from '../warnings.js';

function writeNewFile(file: string, text: string): void {
  try {
    writeFileSync(file, text, { flag: 'wx' });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'EEXIST' ? 'it exists already, and was left as it is' : `it cannot be written (${code})`;
    throw new InputError(`${file}: ${cause}. Give --output another path.`);
  }
}

function init(file: string, { output }: { output?: string }): void {
  const { text, warnings } = starterMission(file, output === undefined ? '.' : dirname(output));
  printWarnings(warnings);
  if (output === undefined) process.stdout.write(text);
  else {
    writeNewFile(output, text);
    process.stderr.write(`Wrote ${output}. It plans as it stands: give it to "rondo plan".\n`);
  }
}

export function define(program: Command): void {
  program
    .command('init')
    .description('print a commented starter mission for a map, a route graph or a model')
    .argument(
      '<file>',
      'a map YAML, a route graph, a KTH transition system or task, a PRISM program, or a .drn or .tra file',
    )
    .option('-o, --output <file>', 'write the mission to this new file instead')
    .hook('preAction', guardMemory)
    .action(init);
}
