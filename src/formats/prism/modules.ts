// A renamed module is the text of another one, read with other names.
import { faultIn, type NameTerm } from '../../expression/term.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { ProgramBudget } from './limits.js';
import { byName } from './names.js';
import type { ModuleBody, ModuleSyntax, ProgramSyntax, RenamedPair, VariableSyntax } from './syntax.js';

export interface ModuleInstance {
  readonly name: string;
  readonly body: ModuleBody;
  /** What each name in the body stands for, unless it stands for itself. */
  readonly renaming: ReadonlyMap<string, NameTerm>;
}

/** The module's variables, under their names in the program. */
export function variablesOf({ body, renaming }: ModuleInstance): VariableSyntax[] {
  return body.variables.map((variable) => ({ ...variable, name: renaming.get(variable.name.name) ?? variable.name }));
}

function renamingOf(pairs: readonly RenamedPair[], formulas: ReadonlySet<string>): Map<string, NameTerm> {
  const renaming = new Map<string, NameTerm>();
  for (const [from, to] of pairs) {
    if (renaming.has(from.name)) throw faultIn(from, `${quote(from.name)} is renamed twice. Keep one.`);
    if (formulas.has(from.name)) {
      throw faultIn(from, 'A formula is written out before a module is renamed. Rename the variables in it instead.');
    }
    renaming.set(from.name, to);
  }
  return renaming;
}

function copyOf(base: ModuleInstance, name: NameTerm, own: ReadonlyMap<string, NameTerm>): ModuleInstance {
  const kept = variablesOf(base).find((variable) => !own.has(variable.name.name))?.name.name;
  if (kept) {
    throw faultIn(name, `This copy must rename each variable of ${quote(base.name)}. Add ${kept}=<a new name>.`);
  }
  const inherited = [...base.renaming].map(([from, to]) => [from, own.get(to.name) ?? to] as const);
  return { name: name.name, body: base.body, renaming: new Map([...own, ...inherited]) };
}

/** The modules in the order of the file. */
export function instantiate({ modules, formulas }: ProgramSyntax, budget: ProgramBudget): ModuleInstance[] {
  const written = byName(modules);
  const formulaNames = new Set(formulas.map(({ name }) => name.name));
  const known = new Map<string, ModuleInstance>();
  const instanceOf = (module: ModuleSyntax): ModuleInstance => {
    if ('body' in module) return { name: module.name.name, body: module.body, renaming: new Map() };
    const { name } = module.base;
    const base = known.get(name);
    if (base) return copyOf(base, module.name, renamingOf(module.renamed, formulaNames));
    if (written.has(name)) throw faultIn(module.base, `${quote(name)} is itself a copy. Define it before this one.`);
    throw faultIn(module.base, `There is no module ${quote(name)}. ${suggestion(name, [...written.keys()])}`);
  };
  for (const module of [...modules.filter((one) => 'body' in one), ...modules.filter((one) => 'base' in one)]) {
    const instance = instanceOf(module);
    budget.compile(instance.body.length + 4 * instance.renaming.size);
    known.set(instance.name, instance);
  }
  return modules.map(({ name }) => known.get(name.name)!);
}
