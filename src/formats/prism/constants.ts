// The constants that a program leaves open, and the values that a mission gives them.
import { parseTerm } from '../../expression/parser.js';
import { namesIn, type Term, type ValueType } from '../../expression/term.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { listed } from '../../util/words.js';
import { decimalCommaFault } from '../numbers.js';
import type { Fields, Value } from '../yaml/value.js';
import type { ConstantSyntax, ModuleSyntax, ProgramSyntax, VariableSyntax } from './syntax.js';

/** A value of each type, for examples and starter missions. */
export const EXAMPLE_VALUES: Readonly<Record<ValueType, string>> = { int: '2', double: '0.5', bool: 'true' };

function termsOfVariable({ range, initial }: VariableSyntax): (Term | undefined)[] {
  return [...(range ?? []), initial];
}

function termsOfModule(module: ModuleSyntax): (Term | undefined)[] {
  if ('base' in module) return module.renamed.map(([, to]) => to);
  const updates = module.body.commands.flatMap((command) => command.updates);
  return [
    module.body.variables.flatMap(termsOfVariable),
    module.body.commands.map(({ guard }) => guard),
    updates.flatMap(({ probability, assignments }) => [probability, ...assignments.map(({ value }) => value)]),
  ].flat();
}

/** The constants without a value that the program uses. Others serve only its properties. */
export function openConstants(program: ProgramSyntax): ConstantSyntax[] {
  const open = program.constants.filter(({ value }) => !value);
  if (open.length === 0) return [];
  const terms = [
    [...program.constants, ...program.formulas, ...program.labels].map(({ value }) => value),
    program.globals.flatMap(termsOfVariable),
    program.modules.flatMap(termsOfModule),
    program.rewards.flatMap(({ items }) => items.flatMap(({ guard, value }) => [guard, value])),
    [program.initial],
  ].flat();
  const used = new Set(terms.flatMap((term) => (term ? namesIn(term).map(({ name }) => name) : [])));
  return open.filter(({ name }) => used.has(name.name));
}

/** The mission's `constants`. Each value is an expression. */
export function readConstants(settings: Fields, program: ProgramSyntax, file: string): Map<string, Term> {
  const declared = new Map(program.constants.map((constant) => [constant.name.name, constant]));
  const entries = settings.get('constants')?.entries('constant') ?? new Map<string, Value>();
  const given = new Map<string, Term>();
  for (const [name, value] of entries) {
    const text = value.text()?.trim();
    if (!declared.has(name)) {
      const open = [...declared].filter(([, constant]) => !constant.value).map(([other]) => other);
      value.error(`${file} leaves no such constant open. ${suggestion(name, open)}`);
    } else if (declared.get(name)!.value) {
      value.error(`${file} gives it a value already. Remove one of the two.`);
    } else if (text !== undefined && /^-?\d+,\d+$/.test(text)) value.error(decimalCommaFault(text));
    else if (text !== undefined) {
      const spelt = /^(true|false)$/i.test(text) ? text.toLowerCase() : text.replace(/^\+/, '').replace(/^\u2212/, '-');
      given.set(name, parseTerm({ text: spelt, place: `${value.place}: ${value.subject}` }));
    }
  }
  const missing = openConstants(program).filter(({ name }) => !entries.has(name.name));
  if (missing.length > 0) {
    const shown = missing.slice(0, 12);
    const example = shown.map(({ name, type }) => `${name.name}: ${EXAMPLE_VALUES[type]}`).join(', ');
    const names = listed(shown.map(({ name }) => quote(name.name)));
    const owner = settings.get('constants') ?? settings.owner;
    owner.error(`${file} needs a value for ${names}. Give it as in "constants: { ${example} }".`);
  }
  return given;
}
