import type { Command } from 'commander';
import { translateToHoa } from '../../formats/automata/translation.js';
import { guardMemory } from '../memory/guard.js';
import { printWarnings } from '../warnings.js';

export function define(program: Command): void {
  program
    .command('translate')
    .description('print a formula as a deterministic Rabin automaton in HOA')
    .argument('<formula>', "an LTL formula, which may use patterns, such as 'G F a & avoid(b)'")
    .option('--syntax <name>', 'spot (the default), ltl2ba, prism or prefix')
    .hook('preAction', guardMemory)
    .action((formula: string, options: { syntax?: string }) => {
      const { hoa, warnings } = translateToHoa(formula, options.syntax);
      printWarnings(warnings);
      process.stdout.write(hoa);
    });
}
