import { translateToRabin } from '../../automata/translation/standalone.js';
import { blaming } from '../../ltl/effort.js';
import { print } from '../../ltl/print.js';
import { dialectNamed } from '../../ltl/syntax/dialects.js';
import { conjunctsOf, expanded, readFormula } from '../../ltl/syntax/read.js';
import { hoaText } from './hoa-writer.js';

/** A formula, just as it is given, as a deterministic Rabin automaton in HOA. */
export function translateToHoa(formula: string, syntax = ''): { hoa: string; warnings: string[] } {
  const source = { text: formula, place: 'formula' };
  const { written, warnings } = readFormula(source, dialectNamed({ text: syntax, place: '--syntax' }));
  const name = print(expanded(written, source));
  const conjuncts = conjunctsOf(written, source);
  return { hoa: blaming(formula, () => hoaText(translateToRabin(conjuncts), name)), warnings };
}
