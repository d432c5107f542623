// The steps of a program, state by state, as Storm's `PrismNextStateGenerator` gives them.
import { ActionNames } from '../../../model/builder.js';
import type { ChoiceSink, StateGenerator } from '../../../model/explorer.js';
import { CHOICE_KIND } from '../../../model/model.js';
import { packInto, unpack, valuesText } from '../../../model/valuations.js';
import { GrowingArray } from '../../../util/arrays.js';
import { InputError, LimitError } from '../../../util/errors.js';
import { LOOP_ACTION } from '../../checkers/settings.js';
import type { ProgramBudget } from '../limits.js';
import { BUILT_IN_LABELS, type GuardedCommand, type Program } from '../program.js';
import type { Synchronisation } from '../system.js';
import { Distribution } from './distribution.js';
import { GuardIndex } from './guard-index.js';
import type { RewardMeter } from './rewards.js';
import { forEachStart } from './starts.js';
import { StateTable } from './state-table.js';

/** The one action of a Markov chain's state in which several commands are enabled. */
const CHAIN_ACTION = 'step';
const LONGEST_STATE_TEXT = 400;

export interface StepSettings {
  /** Without it, each step costs 1. */
  readonly cost?: RewardMeter;
  /** Without it, a step lasts as long as it costs. */
  readonly duration?: RewardMeter | 'steps';
  readonly loopsAtDeadEnds: boolean;
}

/** Numbers the actions of one state after another. The second `go` of a state is `go#2`. */
class ChoiceNames {
  private readonly byName = new Map<string, { state: number; uses: number; readonly numbers: number[] }>();

  constructor(private readonly actions: ActionNames) {}

  numberOf(name: string, state: number): number {
    let entry = this.byName.get(name);
    if (!entry) this.byName.set(name, (entry = { state, uses: 0, numbers: [] }));
    if (entry.state !== state) entry.uses = 0;
    entry.state = state;
    const use = entry.uses++;
    return (entry.numbers[use] ??= this.actions.numberOf(use === 0 ? name : `${name}#${use + 1}`));
  }
}

export class ProgramGenerator implements StateGenerator {
  readonly bounds = { states: 1024, actions: 1024, outcomes: 1024 };
  readonly actions = new ActionNames();
  readonly table: StateTable;
  /** Per label: its states so far. */
  readonly labelled = new Map<string, GrowingArray<Uint32Array>>();

  private readonly values: Int32Array;
  private readonly indexes: GuardIndex<GuardedCommand>[];
  private readonly distribution: Distribution;
  private readonly names = new ChoiceNames(this.actions);
  private readonly labels: { evaluate: (values: Int32Array) => number; states: GrowingArray<Uint32Array> }[];
  private readonly operationsPerState: number;
  /** Per group: the synchronisations in which it comes first. */
  private readonly led: Synchronisation[][];
  private outcomes = 0;

  /** Of the state at hand: its enabled commands, the same by group with their counts, and what they allow. */
  private readonly enabled: GuardedCommand[] = [];
  private readonly enabledIn: GuardedCommand[][];
  private readonly countIn: Int32Array;
  private readonly possible: Synchronisation[] = [];
  private readonly firing: GuardedCommand[] = [];

  constructor(
    private readonly program: Program,
    private readonly settings: StepSettings,
    private readonly budget: ProgramBudget,
  ) {
    const { variables, width } = program.layout;
    this.values = new Int32Array(variables.length);
    this.table = new StateTable(width, budget);
    this.distribution = new Distribution(this.table, width, program.commands.length, this.values, budget);
    this.indexes = program.commands.map((commands) => new GuardIndex(commands, budget));
    this.led = Array.from({ length: program.groupCount }, () => []);
    for (const synchronisation of program.synchronisations) this.led[synchronisation.groups[0]].push(synchronisation);
    this.enabledIn = this.led.map(() => []);
    this.countIn = new Int32Array(program.groupCount);
    for (const label of [...program.labels.keys(), ...Object.values(BUILT_IN_LABELS)]) {
      this.labelled.set(label, new GrowingArray<Uint32Array>(Uint32Array));
    }
    this.labels = [...program.labels].map(([name, { evaluate }]) => ({ evaluate, states: this.labelled.get(name)! }));
    this.operationsPerState = [...program.labels.values()].reduce((sum, { size }) => sum + size + 10, variables.length);
    const row = new Int32Array(width);
    forEachStart(program, budget, (values) => {
      budget.spend(variables.length);
      variables.forEach((variable, slot) => packInto(row, 0, variable, values[slot]));
      this.labelled.get(BUILT_IN_LABELS.start)!.push(this.table.numberOf(row, 0));
    });
  }

  get denseCount(): number {
    return this.table.count;
  }

  /** Each state must be expanded once, in order. */
  expand(state: number, sink: ChoiceSink): void {
    try {
      this.enter(state);
      this.addChoices(state, sink);
    } catch (error) {
      if (error instanceof InputError && !(error instanceof LimitError)) {
        const text = valuesText(this.program.layout.variables, this.values);
        const cut = text.length > LONGEST_STATE_TEXT ? '...' : '.';
        error.message += `\nThis happens in the state ${text.slice(0, LONGEST_STATE_TEXT)}${cut}`;
      }
      throw error;
    }
  }

  private enter(state: number): void {
    const { values, settings } = this;
    const { variables, width } = this.program.layout;
    this.budget.spend(this.operationsPerState);
    for (let slot = 0; slot < values.length; slot++)
      values[slot] = unpack(this.table.rows, state * width, variables[slot]);
    for (const { evaluate, states } of this.labels) if (evaluate(values) === 1) states.push(state);
    this.distribution.leave(state);
    settings.cost?.enter(values);
    if (typeof settings.duration === 'object') settings.duration.enter(values);
  }

  private addChoices(state: number, sink: ChoiceSink): void {
    const { enabled, countIn, possible } = this;
    const enabledCount = this.findEnabled();
    let [possibleCount, choiceCount, outcomeBound] = [0, 0, 0];
    for (let index = 0; index < enabledCount; index++) {
      const command = enabled[index];
      if (this.enabledIn[command.group][0] !== command) continue;
      for (const synchronisation of this.led[command.group]) {
        const choices = this.choicesOf(synchronisation);
        if (choices === 0) continue;
        possible[possibleCount++] = synchronisation;
        choiceCount += choices;
        outcomeBound += this.outcomesOf(synchronisation);
      }
    }
    this.budget.check('outcomesOfState', outcomeBound);
    if (choiceCount === 0) this.addDeadEnd(state, sink);
    else if (this.program.isChain && choiceCount > 1) this.addMixture(state, possibleCount, choiceCount, sink);
    else for (let index = 0; index < possibleCount; index++) this.addEach(state, possible[index], sink);
    for (let index = 0; index < enabledCount; index++) countIn[enabled[index].group] = 0;
  }

  /** Fills `enabled` in the order of the file, and `enabledIn`. Returns how many there are. */
  private findEnabled(): number {
    const { enabled, enabledIn, countIn } = this;
    let count = 0;
    for (const index of this.indexes) count = index.collect(this.values, enabled, count);
    for (let index = 1; index < count; index++) {
      if (enabled[index - 1].order < enabled[index].order) continue;
      enabled.length = count;
      enabled.sort((a, b) => a.order - b.order);
      break;
    }
    for (let index = 0; index < count; index++) {
      const { group } = enabled[index];
      enabledIn[group][countIn[group]++] = enabled[index];
    }
    return count;
  }

  private choicesOf({ groups }: Synchronisation): number {
    this.budget.spend(groups.length);
    let choices = 1;
    for (const group of groups) {
      if (this.countIn[group] === 0) return 0;
      choices *= this.countIn[group];
    }
    return choices;
  }

  private outcomesOf({ groups }: Synchronisation): number {
    let outcomes = 1;
    for (const group of groups) {
      let updates = 0;
      for (let index = 0; index < this.countIn[group]; index++) updates += this.enabledIn[group][index].updates.length;
      outcomes *= updates;
    }
    return outcomes;
  }

  /** Fires one of a synchronisation's choices. The digits of `choice` pick a command of each group. */
  private fire({ groups }: Synchronisation, choice: number, weight: number): void {
    for (let turn = groups.length - 1; turn >= 0; turn--) {
      const count = this.countIn[groups[turn]];
      this.firing[turn] = this.enabledIn[groups[turn]][choice % count];
      choice = (choice / count) | 0;
    }
    this.distribution.fire(this.firing, groups.length, weight);
  }

  private addEach(state: number, synchronisation: Synchronisation, sink: ChoiceSink): void {
    const { action } = synchronisation;
    const cost = this.costOf(action);
    const duration = this.durationOf(action);
    for (let choice = 0, count = this.choicesOf(synchronisation); choice < count; choice++) {
      this.fire(synchronisation, choice, 1);
      this.addChoice(state, action || this.firing[0].name, cost, duration, sink);
    }
  }

  /** A Markov chain takes each of its enabled choices with the same probability. */
  private addMixture(state: number, possibleCount: number, choiceCount: number, sink: ChoiceSink): void {
    let [cost, duration] = [0, 0];
    for (const synchronisation of this.possible.slice(0, possibleCount)) {
      const count = this.choicesOf(synchronisation);
      for (let choice = 0; choice < count; choice++) this.fire(synchronisation, choice, 1 / choiceCount);
      cost += count * this.costOf(synchronisation.action);
      duration += count * this.durationOf(synchronisation.action);
    }
    this.addChoice(state, CHAIN_ACTION, cost / choiceCount, duration / choiceCount, sink);
  }

  private addDeadEnd(state: number, sink: ChoiceSink): void {
    this.labelled.get(BUILT_IN_LABELS.deadEnd)!.push(state);
    if (!this.settings.loopsAtDeadEnds) return;
    this.distribution.add(state, 1);
    this.addChoice(state, LOOP_ACTION, this.costOf(undefined), this.durationOf(undefined), sink);
  }

  private costOf(action: string | undefined): number {
    return this.settings.cost?.of(action, this.values) ?? 1;
  }

  private durationOf(action: string | undefined): number {
    const { duration } = this.settings;
    return duration === 'steps' ? 1 : (duration?.of(action, this.values) ?? 0);
  }

  private addChoice(state: number, name: string, cost: number, duration: number, sink: ChoiceSink): void {
    const { distribution } = this;
    this.budget.check('outcomes', (this.outcomes += distribution.size));
    const [action, intended] = [this.names.numberOf(name, state), distribution.intended(state)];
    sink.addChoice(action, cost, intended, CHOICE_KIND.move, this.settings.duration ? duration : cost);
    distribution.flush(sink);
  }
}
