// Which choices a state has. That depends only on which commands are enabled, so many states share one menu.
import { ActionNames } from '../../../model/builder.js';
import { LOOP_ACTION } from '../../checkers/settings.js';
import type { ProgramBudget } from '../limits.js';
import type { GuardedCommand, Program } from '../program.js';
import type { Synchronisation } from '../system.js';
import type { StateCursor } from './cursor.js';
import { ModuleGuards, type EnabledSet } from './enabled.js';

/** The one action of a Markov chain's state in which several commands are enabled. */
const CHAIN_ACTION = 'step';

const MENU_BYTES = 300;
const ITEM_BYTES = 200;
const GROUP_BYTES = 200;
const NODE_BYTES = 240;

/** A synchronisation that can happen. */
export interface MenuItem {
  /** Its place among the program's synchronisations. */
  readonly synchronisation: number;
  /** Per group: its enabled commands. Each way to pick one of every group is a choice. */
  readonly groups: readonly (readonly GuardedCommand[])[];
  /** The commands of the first choice. */
  readonly first: readonly GuardedCommand[];
  readonly choiceCount: number;
}

export interface Menu {
  readonly items: readonly MenuItem[];
  /** Of all the items. */
  readonly choiceCount: number;
  /** Per choice that the model gets: the number of its action. */
  readonly actions: readonly number[];
  /** What finding the items takes. */
  readonly operations: number;
}

/** A node of the tree that leads to a menu, by one module's enabled set after another. */
interface MenuNode {
  readonly next: (MenuNode | undefined)[];
  menu: Menu | undefined;
}

/** Numbers the actions of one menu after another. The second `go` of a menu is `go#2`. */
class ChoiceNames {
  private readonly byName = new Map<string, { menu: number; uses: number; readonly numbers: number[] }>();
  private menu = 0;

  constructor(private readonly actions: ActionNames) {}

  startMenu(): void {
    this.menu++;
  }

  numberOf(name: string): number {
    const { menu } = this;
    let entry = this.byName.get(name);
    if (!entry) this.byName.set(name, (entry = { menu, uses: 0, numbers: [] }));
    if (entry.menu !== menu) entry.uses = 0;
    entry.menu = menu;
    const use = entry.uses++;
    return (entry.numbers[use] ??= this.actions.numberOf(use === 0 ? name : `${name}#${use + 1}`));
  }
}

/** The most outcomes that an item's choices have together. */
function outcomeBoundOf({ groups }: MenuItem): number {
  let outcomes = 1;
  for (let turn = 0; turn < groups.length; turn++) {
    let updates = 0;
    for (let index = 0; index < groups[turn].length; index++) updates += groups[turn][index].updates.length;
    outcomes *= updates;
  }
  return outcomes;
}

export class Menus {
  readonly actions = new ActionNames();
  private readonly names = new ChoiceNames(this.actions);
  private readonly modules: ModuleGuards[];
  /** Per group: the places of the synchronisations in which it comes first. */
  private readonly led: number[][];
  private readonly root: MenuNode = { next: [], menu: undefined };
  /** Of the state at hand: the enabled commands of each module, and of each group while its menu is made. */
  private readonly sets: EnabledSet[] = [];
  private readonly enabledIn: (GuardedCommand[] | undefined)[];

  constructor(
    private readonly program: Program,
    private readonly loopsAtDeadEnds: boolean,
    cursor: StateCursor,
    private readonly budget: ProgramBudget,
  ) {
    this.modules = program.commands.map((commands) => new ModuleGuards(commands, cursor, budget));
    this.led = Array.from({ length: program.groupCount }, () => []);
    program.synchronisations.forEach(({ groups }, place) => this.led[groups[0]].push(place));
    this.enabledIn = this.led.map(() => undefined);
  }

  /** The menu of the state at hand. */
  current(): Menu {
    const { modules, sets } = this;
    let node: MenuNode | undefined = this.root;
    for (let module = 0; module < modules.length; module++) {
      const { id } = (sets[module] = modules[module].enabled());
      if (node === undefined || id < 0) node = undefined;
      else node = (id < node.next.length ? node.next[id] : undefined) ?? this.branch(node, id);
    }
    const known = node?.menu;
    if (known === undefined) return this.make(node);
    this.budget.spend(known.operations);
    return known;
  }

  private branch({ next }: MenuNode, id: number): MenuNode | undefined {
    if (!this.budget.mayRemember(NODE_BYTES + 12 * Math.max(0, id - next.length))) return undefined;
    while (next.length < id) next.push(undefined);
    return (next[id] = { next: [], menu: undefined });
  }

  private make(node: MenuNode | undefined): Menu {
    const { budget } = this;
    const before = budget.spent;
    const items = this.findItems();
    let [choiceCount, outcomeBound, bytes] = [0, 0, MENU_BYTES];
    for (const item of items) {
      choiceCount += item.choiceCount;
      outcomeBound += outcomeBoundOf(item);
      bytes += ITEM_BYTES + (GROUP_BYTES + 12 * item.choiceCount) * item.groups.length;
    }
    budget.check('outcomesOfState', outcomeBound);
    const menu = { items, choiceCount, actions: this.name(items, choiceCount), operations: budget.spent - before };
    if (node && budget.mayRemember(bytes)) node.menu = menu;
    return menu;
  }

  private findItems(): MenuItem[] {
    const { enabledIn, sets } = this;
    const groups: number[] = [];
    for (let module = 0; module < sets.length; module++) {
      const { commands } = sets[module];
      for (let index = 0; index < commands.length; index++) {
        const { group } = commands[index];
        if (enabledIn[group]?.push(commands[index])) continue;
        enabledIn[group] = [commands[index]];
        groups.push(group);
      }
    }
    const items: MenuItem[] = [];
    for (let index = 0; index < groups.length; index++) this.addItems(this.led[groups[index]], items);
    for (let index = 0; index < groups.length; index++) enabledIn[groups[index]] = undefined;
    return items;
  }

  private addItems(places: readonly number[], items: MenuItem[]): void {
    for (let index = 0; index < places.length; index++) {
      const synchronisation = this.program.synchronisations[places[index]];
      const choiceCount = this.choicesOf(synchronisation);
      if (choiceCount === 0) continue;
      this.budget.spend(synchronisation.groups.length);
      const groups = synchronisation.groups.map((group) => this.enabledIn[group]!);
      items.push({ synchronisation: places[index], groups, first: groups.map((group) => group[0]), choiceCount });
    }
  }

  private choicesOf({ groups }: Synchronisation): number {
    this.budget.spend(groups.length);
    let choices = 1;
    for (let turn = 0; turn < groups.length; turn++) {
      const commands = this.enabledIn[groups[turn]];
      if (!commands) return 0;
      choices *= commands.length;
    }
    return choices;
  }

  private name(items: readonly MenuItem[], choiceCount: number): number[] {
    const { names, program } = this;
    names.startMenu();
    if (choiceCount === 0) return this.loopsAtDeadEnds ? [names.numberOf(LOOP_ACTION)] : [];
    if (program.isChain && choiceCount > 1) return [names.numberOf(CHAIN_ACTION)];
    const actions: number[] = [];
    for (const { synchronisation, groups, choiceCount: count } of items) {
      const { action } = program.synchronisations[synchronisation];
      const choicesPerLeader = count / groups[0].length;
      for (let choice = 0; choice < count; choice++) {
        actions.push(names.numberOf(action || groups[0][Math.floor(choice / choicesPerLeader)].name));
      }
    }
    return actions;
  }
}
