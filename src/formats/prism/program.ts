// A program with its names looked up and its expressions compiled: all that is needed to take a step.
import { compileTerm, constantValue, type Scope } from '../../expression/compile.js';
import { constant, type Evaluator } from '../../expression/evaluator.js';
import { faultIn, type Excerpt, type NameTerm, type Term } from '../../expression/term.js';
import { INT_RANGE, layOut, type PackedVariable, type ValuationLayout } from '../../model/valuations.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { ProgramBudget } from './limits.js';
import { instantiate, variablesOf, type ModuleInstance } from './modules.js';
import { byName } from './names.js';
import { ProgramScopes } from './scopes.js';
import type { CommandSyntax, ProgramSyntax, RewardsSyntax, UpdateSyntax, VariableSyntax } from './syntax.js';
import { synchronisationsOf, type Synchronisation } from './system.js';

export interface VariableUpdate {
  readonly variable: PackedVariable;
  readonly isGlobal: boolean;
  readonly value: Evaluator;
  readonly where: Excerpt;
}

export interface CommandUpdate {
  readonly probability: Evaluator;
  readonly assignments: readonly VariableUpdate[];
}

export interface GuardedCommand {
  /** Its place among all the program's commands. */
  readonly order: number;
  /** `robot.3` for the third command of the module `robot`. */
  readonly name: string;
  /** See `Synchronisation.groups`. */
  readonly group: number;
  readonly guard: Evaluator;
  readonly updates: readonly CommandUpdate[];
  readonly effect: Excerpt;
  /** What evaluating all its updates can take. */
  readonly size: number;
}

export interface RewardItem {
  /** Absent for a state reward. */
  readonly action?: NameTerm;
  readonly guard: Evaluator;
  readonly value: Evaluator;
  readonly where: Excerpt;
}

export interface Program {
  readonly isChain: boolean;
  readonly layout: ValuationLayout;
  readonly scope: Scope;
  /** The start, unless the program has an `init` block. */
  readonly initialValues: readonly number[];
  readonly initial?: Term;
  /** Per module. */
  readonly commands: readonly (readonly GuardedCommand[])[];
  readonly groupCount: number;
  readonly synchronisations: readonly Synchronisation[];
  readonly labels: ReadonlyMap<string, Evaluator>;
  readonly rewards: readonly (readonly RewardItem[])[];
  readonly definitions: ReadonlyMap<string, string>;
}

/** The labels that PRISM defines itself. */
export const BUILT_IN_LABELS = { start: 'init', deadEnd: 'deadlock' } as const;

type DeclaredVariable = Parameters<typeof layOut>[0][number] & { readonly initial: number };

function declare({ name, type, range, initial }: VariableSyntax, scope: Scope): DeclaredVariable {
  const unbounded = type === 'bool' ? [0, 1] : [INT_RANGE.low, INT_RANGE.high];
  const [low, high] = range?.map((end) => constantValue(end, scope, 'int')) ?? unbounded;
  const told = `The range of ${quote(name.name)} is [${low}..${high}]`;
  if (low > high) throw faultIn(name, `${told}, which is empty. Put the lower end first.`);
  if (low < INT_RANGE.low || high > INT_RANGE.high) throw faultIn(name, `${told}. Keep it within 32 bits.`);
  const start = initial ? constantValue(initial, scope, type) : range ? low : 0;
  if (initial && (start < low || start > high)) throw faultIn(initial, `${told}, so it cannot start at ${start}.`);
  return { name: name.name, type, low, high, initial: start };
}

/** The probabilities and the assigned values of a command's updates. */
export function evaluatorsOf(updates: readonly CommandUpdate[]): Evaluator[] {
  return updates.flatMap(({ probability, assignments }) => [probability, ...assignments.map(({ value }) => value)]);
}

/** Compiles the commands of one module after another. */
class CommandCompiler {
  /** Per module: its group for each of its actions. */
  readonly groups = new Map<string, Map<string, number>>();
  groupCount = 0;
  private commandCount = 0;
  private readonly variables: Map<string, PackedVariable>;

  /** `owners` has the module of each variable that is not global. */
  constructor(
    layout: ValuationLayout,
    private readonly owners: ReadonlyMap<string, string>,
  ) {
    this.variables = new Map(layout.variables.map((variable) => [variable.name, variable]));
  }

  compile(module: ModuleInstance, scope: Scope): GuardedCommand[] {
    const groups = new Map<string, number>();
    this.groups.set(module.name, groups);
    return module.body.commands.map((command: CommandSyntax, index) => {
      const action = module.renaming.get(command.action)?.name ?? command.action;
      if (!groups.has(action)) groups.set(action, this.groupCount++);
      const guard = compileTerm(command.guard, scope, 'bool');
      const updates = command.updates.map((update) => this.update(update, module, scope));
      const size = evaluatorsOf(updates).reduce((sum, part) => sum + part.size, 0);
      const name = `${module.name}.${index + 1}`;
      // A spread here would give the commands many shapes, and make every step slower.
      return {
        order: this.commandCount++,
        name,
        group: groups.get(action)!,
        guard,
        updates,
        effect: command.effect,
        size,
      };
    });
  }

  private update(update: UpdateSyntax, module: ModuleInstance, scope: Scope): CommandUpdate {
    const probability = update.probability ? compileTerm(update.probability, scope, 'double') : constant('int', 1);
    const assigned = new Set<PackedVariable>();
    const assignments = update.assignments.map(({ name: where, value }) => {
      const variable = this.target(where, module);
      if (assigned.has(variable)) throw faultIn(where, `This update sets ${quote(variable.name)} twice. Keep one.`);
      assigned.add(variable);
      const isGlobal = !this.owners.has(variable.name);
      return { variable, isGlobal, value: compileTerm(value, scope, variable.type), where };
    });
    return { probability, assignments };
  }

  private target(term: NameTerm, module: ModuleInstance): PackedVariable {
    const { name } = module.renaming.get(term.name) ?? term;
    const variable = this.variables.get(name);
    if (!variable) {
      throw faultIn(term, `There is no variable ${quote(name)}. ${suggestion(name, [...this.variables.keys()])}`);
    }
    const owner = this.owners.get(name) ?? module.name;
    if (owner === module.name) return variable;
    const fault = `${quote(name)} belongs to the module ${quote(owner)}, so ${quote(module.name)} cannot set it.`;
    throw faultIn(term, `${fault} Make it global, or synchronise the two.`);
  }
}

function compileLabels({ labels }: ProgramSyntax, scope: Scope): Map<string, Evaluator> {
  const taken = labels.find(({ name }) => Object.values<string>(BUILT_IN_LABELS).includes(name.name))?.name;
  if (taken) throw faultIn(taken, `PRISM defines the label ${quote(taken.name)} itself. Rename this one.`);
  return new Map([...byName(labels)].map(([name, { value }]) => [name, compileTerm(value, scope, 'bool')]));
}

function compileRewards({ items }: RewardsSyntax, scope: Scope): RewardItem[] {
  return items.map(({ action, guard, value }) => ({
    action,
    guard: compileTerm(guard, scope, 'bool'),
    value: compileTerm(value, scope, 'double'),
    where: value,
  }));
}

/** `given` has the values of the constants that the program leaves open. */
export function compileProgram(
  syntax: ProgramSyntax,
  given: ReadonlyMap<string, Term>,
  budget: ProgramBudget,
): Program {
  const modules = instantiate(syntax, budget);
  const locals = modules.map(variablesOf);
  const variables = [...syntax.globals, ...locals.flat()];
  budget.check('variables', variables.length);
  const ownStart = syntax.initial && variables.find(({ initial }) => initial)?.initial;
  if (ownStart) throw faultIn(ownStart, 'The program has an init block, so a variable cannot have its own start.');

  const scopes = new ProgramScopes(syntax, variables, given, budget);
  const definitions = scopes.definitionTexts();
  const moduleScopes = modules.map(({ renaming }) => scopes.renamed(renaming));
  const declared = [
    ...syntax.globals.map((variable) => declare(variable, scopes.plain)),
    ...locals.flatMap((own, index) => own.map((variable) => declare(variable, moduleScopes[index]))),
  ];
  const layout = layOut(declared);
  const owners = locals.flatMap((own, index) => own.map(({ name }) => [name.name, modules[index].name] as const));
  const compiler = new CommandCompiler(layout, new Map(owners));
  const commands = modules.map((module, index) => compiler.compile(module, moduleScopes[index]));
  return {
    ...{ isChain: syntax.isChain, layout, scope: scopes.plain, definitions },
    ...{ initialValues: declared.map(({ initial }) => initial), initial: syntax.initial },
    ...{ commands, groupCount: compiler.groupCount },
    synchronisations: synchronisationsOf(syntax, compiler.groups, budget),
    labels: compileLabels(syntax, scopes.plain),
    rewards: [...byName(syntax.rewards).values()].map((rewards) => compileRewards(rewards, scopes.plain)),
  };
}
