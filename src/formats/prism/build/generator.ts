// The steps of a program, state by state, as Storm's `PrismNextStateGenerator` gives them.
import type { NamedTransitions } from '../../../model/model.js';
import { packInto, valuesText } from '../../../model/valuations.js';
import { InputError, LimitError } from '../../../util/errors.js';
import type { ProgramBudget } from '../limits.js';
import { BUILT_IN_LABELS, type GuardedCommand, type Program } from '../program.js';
import { StateCursor } from './cursor.js';
import { Distribution } from './distribution.js';
import { LabelLists } from './labels.js';
import { Menus, type Menu, type MenuItem } from './menus.js';
import { RewardMeter, type RewardStructure } from './rewards.js';
import { forEachStart } from './starts.js';
import { StateTable } from './state-table.js';
import { TransitionWriter } from './writer.js';

const LONGEST_STATE_TEXT = 400;
/** What a dead end's loop has for a synchronisation. */
const NO_SYNCHRONISATION = -1;

export interface StepSettings {
  /** Without it, each step costs 1. */
  readonly cost?: RewardStructure;
  /** Without it, a step lasts as long as it costs. */
  readonly duration?: RewardStructure | 'steps';
  readonly loopsAtDeadEnds: boolean;
}

export interface BuiltProgram {
  readonly transitions: NamedTransitions;
  /** The packed values of each state. */
  readonly rows: Int32Array;
  readonly labels: Map<string, Uint32Array>;
}

/** The commands of one of an item's choices. The digits of `choice` pick a command of each group. */
function commandsOf({ groups, first }: MenuItem, choice: number): readonly GuardedCommand[] {
  if (choice === 0) return first;
  const commands = first.slice();
  for (let turn = groups.length - 1; choice > 0; turn--) {
    const count = groups[turn].length;
    commands[turn] = groups[turn][choice % count];
    choice = (choice / count) | 0;
  }
  return commands;
}

class ProgramGenerator {
  private readonly cursor: StateCursor;
  private readonly table: StateTable;
  private readonly writer: TransitionWriter;
  private readonly distribution: Distribution;
  private readonly menus: Menus;
  private readonly labels: LabelLists;
  private readonly cost: RewardMeter | undefined;
  private readonly duration: RewardMeter | undefined;
  private readonly isTimed: boolean;
  private readonly operationsPerState: number;

  constructor(
    private readonly program: Program,
    { cost, duration, loopsAtDeadEnds }: StepSettings,
    private readonly budget: ProgramBudget,
  ) {
    const { layout, synchronisations } = program;
    const cursor = (this.cursor = new StateCursor(layout));
    this.table = new StateTable(layout.width, budget);
    this.writer = new TransitionWriter(budget);
    this.distribution = new Distribution(program, cursor, this.table, this.writer, budget);
    this.menus = new Menus(program, loopsAtDeadEnds, cursor, budget);
    this.labels = new LabelLists(program, cursor, budget);
    this.cost = cost && new RewardMeter(cost, synchronisations, cursor, budget);
    this.duration =
      typeof duration === 'object' ? new RewardMeter(duration, synchronisations, cursor, budget) : undefined;
    this.isTimed = duration !== undefined;
    this.operationsPerState = layout.variables.length + this.labels.size;
  }

  run(): BuiltProgram {
    const { table } = this;
    this.addStarts();
    try {
      for (let state = 0; state < table.count; state++) this.expand(state);
    } catch (error) {
      if (error instanceof InputError && !(error instanceof LimitError)) {
        const text = valuesText(this.program.layout.variables, this.cursor.values());
        const cut = text.length > LONGEST_STATE_TEXT ? '...' : '.';
        error.message += `\nThis happens in the state ${text.slice(0, LONGEST_STATE_TEXT)}${cut}`;
      }
      throw error;
    }
    return {
      transitions: this.writer.finish(this.menus.actions.list()),
      rows: table.rows.subarray(0, table.count * this.program.layout.width),
      labels: this.labels.finish(),
    };
  }

  private addStarts(): void {
    const { program, budget } = this;
    const { variables, width } = program.layout;
    const row = new Int32Array(width);
    forEachStart(program, budget, (values) => {
      budget.spend(variables.length);
      variables.forEach((variable, slot) => packInto(row, 0, variable, values[slot]));
      this.labels.add(BUILT_IN_LABELS.start, this.table.numberOf(row));
    });
  }

  private expand(state: number): void {
    this.budget.spend(this.operationsPerState);
    this.cursor.moveTo(this.table.rows, state);
    this.labels.addCurrent(state);
    this.cost?.enter();
    this.duration?.enter();
    const menu = this.menus.current();
    if (menu.choiceCount === 0) this.addDeadEnd(state, menu);
    else if (this.program.isChain && menu.choiceCount > 1) this.addMixture(menu);
    else this.addEach(menu);
    this.writer.endState();
  }

  private addEach({ items, actions }: Menu): void {
    let added = 0;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const cost = this.costOf(item.synchronisation);
      const duration = this.durationOf(item.synchronisation, cost);
      for (let choice = 0; choice < item.choiceCount; choice++) {
        this.distribution.fire(commandsOf(item, choice), 1);
        this.writer.endChoice(actions[added++], cost, duration);
      }
    }
  }

  /** A Markov chain takes each of its enabled choices with the same probability. */
  private addMixture({ items, choiceCount, actions }: Menu): void {
    let costs = 0;
    let durations = 0;
    for (const item of items) {
      for (let choice = 0; choice < item.choiceCount; choice++) {
        this.distribution.fire(commandsOf(item, choice), 1 / choiceCount);
      }
      const cost = this.costOf(item.synchronisation);
      costs += item.choiceCount * cost;
      durations += item.choiceCount * this.durationOf(item.synchronisation, cost);
    }
    this.writer.endChoice(actions[0], costs / choiceCount, durations / choiceCount);
  }

  /** The menu has an action only if dead ends loop. */
  private addDeadEnd(state: number, { actions }: Menu): void {
    this.labels.add(BUILT_IN_LABELS.deadEnd, state);
    if (actions.length === 0) return;
    const cost = this.costOf(NO_SYNCHRONISATION);
    this.writer.addOutcome(state, 1);
    this.writer.endChoice(actions[0], cost, this.durationOf(NO_SYNCHRONISATION, cost));
  }

  private costOf(synchronisation: number): number {
    return this.cost === undefined ? 1 : this.cost.of(synchronisation);
  }

  private durationOf(synchronisation: number, cost: number): number {
    if (!this.isTimed) return cost;
    return this.duration === undefined ? 1 : this.duration.of(synchronisation);
  }
}

/** Builds the states that a program can reach, breadth first. */
export function buildProgram(program: Program, settings: StepSettings, budget: ProgramBudget): BuiltProgram {
  return new ProgramGenerator(program, settings, budget).run();
}
