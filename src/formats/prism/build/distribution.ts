import { faultIn } from '../../../expression/term.js';
import { sumFault } from '../../../model/rules.js';
import type { PackedVariable } from '../../../model/valuations.js';
import { quote } from '../../../util/text.js';
import type { ProgramBudget } from '../limits.js';
import {
  evaluatorsOf,
  type CommandUpdate,
  type GuardedCommand,
  type Program,
  type VariableUpdate,
} from '../program.js';
import type { StateCursor } from './cursor.js';
import { StateMemo } from './memo.js';
import type { StateTable } from './state-table.js';
import { ROUNDING, type TransitionWriter } from './writer.js';

/** PRISM's own allowance, which lets three times 0.333333 pass. The probabilities are then scaled to sum to 1. */
const SUM_TOLERANCE = 1.00001e-5;

const BRANCH_BYTES = 100;
const PATCH_BYTES = 64;

/** New values for some bits of one word of a state. */
interface Patch {
  readonly word: number;
  mask: number;
  bits: number;
  readonly next: Patch | undefined;
}

/** One update of a command, evaluated in some state. A command's branches form a list. */
interface Branch {
  readonly chance: number;
  readonly patches: Patch | undefined;
  /** Its assignments to global variables, if it has any. */
  readonly globals: readonly VariableUpdate[] | undefined;
  next: Branch | undefined;
}

/** Finds the outcomes of a choice, from the commands that fire together in it. */
export class Distribution {
  /** Per command, by its order, once it has fired: its first branch. */
  private readonly memos: (StateMemo<Branch> | undefined)[];
  /** The state at hand, with the updates of the commands that have had their turn. */
  private readonly target: Int32Array;
  /** The global variables that those commands have set. */
  private readonly globalsSet: PackedVariable[] = [];

  constructor(
    program: Program,
    private readonly cursor: StateCursor,
    private readonly table: StateTable,
    private readonly writer: TransitionWriter,
    private readonly budget: ProgramBudget,
  ) {
    this.memos = program.commands.flat().map(() => undefined);
    this.target = new Int32Array(program.layout.width);
  }

  /** Writes the outcomes of the commands, with their probabilities times `weight`. */
  fire(commands: readonly GuardedCommand[], weight: number): void {
    const { target } = this;
    const { row } = this.cursor;
    for (let word = 0; word < row.length; word++) target[word] = row[word];
    this.fireFrom(commands, 0, weight);
  }

  private fireFrom(commands: readonly GuardedCommand[], turn: number, weight: number): void {
    const { target } = this;
    for (; turn < commands.length; turn++) {
      const command = commands[turn];
      this.budget.spend(command.size + 3 * target.length * command.updates.length);
      const branch = this.memos[command.order]?.get() ?? this.soleBranch(command);
      if (branch === undefined) return this.evaluate(commands, turn, weight);
      if (branch.next !== undefined || branch.globals !== undefined) return this.fork(branch, commands, turn, weight);
      // Most commands have one branch, which needs no recursion.
      apply(branch.patches, target);
      weight *= branch.chance;
    }
    this.writer.addOutcome(this.table.numberOf(target), weight);
  }

  /** Follows each branch of a list through the commands after this turn's. */
  private fork(first: Branch, commands: readonly GuardedCommand[], turn: number, weight: number): void {
    const { target, globalsSet } = this;
    const { row } = this.cursor;
    for (let branch: Branch | undefined = first; branch !== undefined; branch = branch.next) {
      const { patches, globals, chance } = branch;
      const globalCount = globalsSet.length;
      if (globals !== undefined && commands.length > 1) this.claim(globals);
      apply(patches, target);
      // A later command that has one branch sets the same bits each time, so it need not undo them.
      this.fireFrom(commands, turn + 1, weight * chance);
      undo(patches, target, row);
      while (globalsSet.length > globalCount) globalsSet.pop();
    }
  }

  /** Works out and remembers the branch of a command that has no probabilities. */
  private soleBranch(command: GuardedCommand): Branch | undefined {
    const { updates } = command;
    if (updates.length > 1 || updates[0].probability.value !== 1) return undefined;
    const branch = this.branchOf(updates[0], 1, this.cursor.values());
    const { patches } = branch;
    this.memoOf(command).set(branch, bytesOf(updates[0]), patches?.next ? undefined : patches?.bits);
    return branch;
  }

  /** Works out the branches of this turn's command, follows each as soon as it is known, and remembers them. */
  private evaluate(commands: readonly GuardedCommand[], turn: number, weight: number): void {
    const command = commands[turn];
    const { updates } = command;
    const values = this.cursor.values();
    let first: Branch | undefined;
    let last: Branch | undefined;
    let sum = 0;
    let bytes = 0;
    for (let index = 0; index < updates.length; index++) {
      const { probability } = updates[index];
      const chance = probability.value ?? probability.evaluate(values);
      if (!(chance >= -ROUNDING)) throw faultIn(command.effect, `Update ${index + 1} has the probability ${chance}.`);
      if (chance <= 0) continue;
      sum += chance;
      bytes += bytesOf(updates[index]);
      const branch = this.branchOf(updates[index], chance, values);
      this.fork(branch, commands, turn, weight);
      if (last) last.next = branch;
      else first = branch;
      last = branch;
    }
    if (!(Math.abs(sum - 1) <= SUM_TOLERANCE)) throw faultIn(command.effect, `These ${sumFault(sum)}`);
    this.memoOf(command).set(first!, bytes);
  }

  private memoOf({ order, updates }: GuardedCommand): StateMemo<Branch> {
    return (this.memos[order] ??= new StateMemo(evaluatorsOf(updates), this.cursor, this.budget));
  }

  private branchOf({ assignments }: CommandUpdate, chance: number, values: Int32Array): Branch {
    let patches: Patch | undefined;
    let globals: VariableUpdate[] | undefined;
    for (let index = 0; index < assignments.length; index++) {
      const assignment = assignments[index];
      const { word, shift, mask, low } = assignment.variable;
      const value = valueOf(assignment, values);
      if (patches?.word !== word) patches = { word, mask: 0, bits: 0, next: patches };
      patches.mask |= mask << shift;
      patches.bits |= (value - low) << shift;
      if (!assignment.isGlobal) continue;
      this.checkUnclaimed(assignment);
      (globals ??= []).push(assignment);
    }
    return { chance, patches, globals, next: undefined };
  }

  private claim(globals: readonly VariableUpdate[]): void {
    for (const assignment of globals) {
      this.checkUnclaimed(assignment);
      this.globalsSet.push(assignment.variable);
    }
  }

  private checkUnclaimed({ variable, where }: VariableUpdate): void {
    if (!this.globalsSet.includes(variable)) return;
    const name = quote(variable.name);
    throw faultIn(where, `Two modules set the global ${name} in one synchronised step. Let only one set it.`);
  }
}

function bytesOf({ assignments }: CommandUpdate): number {
  return BRANCH_BYTES + PATCH_BYTES * assignments.length;
}

function valueOf({ variable, value, where }: VariableUpdate, values: Int32Array): number {
  const { name, low, high } = variable;
  const next = value.value ?? value.evaluate(values);
  if (next >= low && next <= high) return next;
  const cure = 'Widen the range, or rule this out in the guard.';
  throw faultIn(where, `This sets ${quote(name)} to ${next}, outside its range [${low}..${high}]. ${cure}`);
}

function apply(patches: Patch | undefined, target: Int32Array): void {
  for (let patch = patches; patch !== undefined; patch = patch.next) {
    target[patch.word] = (target[patch.word] & ~patch.mask) | patch.bits;
  }
}

function undo(patches: Patch | undefined, target: Int32Array, original: Int32Array): void {
  for (let patch = patches; patch !== undefined; patch = patch.next) {
    target[patch.word] = (target[patch.word] & ~patch.mask) | (original[patch.word] & patch.mask);
  }
}
