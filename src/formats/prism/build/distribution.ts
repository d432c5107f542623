import type { Valuation } from '../../../expression/evaluator.js';
import { faultIn } from '../../../expression/term.js';
import type { ChoiceSink } from '../../../model/explorer.js';
import { sumFault } from '../../../model/rules.js';
import { packInto, type PackedVariable } from '../../../model/valuations.js';
import { GrowingArray } from '../../../util/arrays.js';
import { quote } from '../../../util/text.js';
import type { ProgramBudget } from '../limits.js';
import type { GuardedCommand, VariableUpdate } from '../program.js';
import type { StateTable } from './state-table.js';

/** PRISM's own allowance, which lets three times 0.333333 pass. The probabilities are then scaled to sum to 1. */
const SUM_TOLERANCE = 1.00001e-5;
/** A probability such as 1 - 0.9 - 0.1 misses 0 by no more than this. */
const ROUNDING = 1e-15;

/** Gathers the outcomes of one choice, from the commands that fire together in it. */
export class Distribution {
  private readonly targets = new GrowingArray<Uint32Array>(Uint32Array);
  /** Per state: its probability so far. */
  private mass = new Float64Array(1024);
  /** One row for each command that has had its turn, after the row of the state left. */
  private readonly rows: Int32Array;
  /** The global variables that the commands so far have set. */
  private readonly globalsSet: PackedVariable[] = [];

  constructor(
    private readonly table: StateTable,
    private readonly width: number,
    mostCommands: number,
    private readonly values: Valuation,
    private readonly budget: ProgramBudget,
  ) {
    this.rows = new Int32Array((mostCommands + 1) * width);
  }

  get size(): number {
    return this.targets.length;
  }

  /** `values` must hold this state's. */
  leave(state: number): void {
    const { width, table } = this;
    for (let word = 0; word < width; word++) this.rows[word] = table.rows[state * width + word];
  }

  /** Adds the outcomes of the commands from `turn` up to `count`, with their probabilities times `weight`. */
  fire(commands: readonly GuardedCommand[], count: number, weight: number, turn = 0): void {
    const { rows, width, values, globalsSet } = this;
    if (turn === count) return this.add(this.table.numberOf(rows, turn * width), weight);
    const command = commands[turn];
    const { updates } = command;
    const [from, to, globals] = [turn * width, (turn + 1) * width, globalsSet.length];
    this.budget.spend(command.size + 3 * width * updates.length);
    let sum = 0;
    for (let index = 0; index < updates.length; index++) {
      const { probability, assignments } = updates[index];
      const chance = probability.value ?? probability.evaluate(values);
      if (!(chance >= -ROUNDING)) throw faultIn(command.effect, `Update ${index + 1} has the probability ${chance}.`);
      if (chance <= 0) continue;
      sum += chance;
      for (let word = 0; word < width; word++) rows[to + word] = rows[from + word];
      for (let assignment = 0; assignment < assignments.length; assignment++) this.assign(assignments[assignment], to);
      this.fire(commands, count, weight * chance, turn + 1);
      while (globalsSet.length > globals) globalsSet.pop();
    }
    if (!(Math.abs(sum - 1) <= SUM_TOLERANCE)) throw faultIn(command.effect, `These ${sumFault(sum)}`);
  }

  add(state: number, probability: number): void {
    if (state >= this.mass.length) {
      const larger = new Float64Array(2 * state);
      larger.set(this.mass);
      this.mass = larger;
    }
    if (this.mass[state] === 0) this.targets.push(state);
    this.mass[state] += Math.max(probability, Number.MIN_VALUE);
  }

  /** The likeliest outcome that leaves the state, if any does. */
  intended(state: number): number {
    const { targets, mass } = this;
    let intended = state;
    for (let index = 0; index < targets.length; index++) {
      const target = targets.values[index];
      if (target !== state && (intended === state || mass[target] > mass[intended])) intended = target;
    }
    return intended;
  }

  /** Hands over the outcomes, and starts afresh. */
  flush(sink: ChoiceSink): void {
    const { mass } = this;
    const targets = this.targets.values;
    let sum = 0;
    for (let index = 0; index < this.targets.length; index++) sum += mass[targets[index]];
    if (Math.abs(sum - 1) < ROUNDING) sum = 1;
    for (let index = 0; index < this.targets.length; index++) {
      sink.addOutcome(targets[index], Math.min(1, mass[targets[index]] / sum));
      mass[targets[index]] = 0;
    }
    this.targets.clear();
  }

  private assign({ variable, isGlobal, value, where }: VariableUpdate, row: number): void {
    const { name, low, high } = variable;
    const next = value.value ?? value.evaluate(this.values);
    if (!(next >= low && next <= high)) {
      const cure = 'Widen the range, or rule this out in the guard.';
      throw faultIn(where, `This sets ${quote(name)} to ${next}, outside its range [${low}..${high}]. ${cure}`);
    }
    if (isGlobal && this.globalsSet.includes(variable)) {
      throw faultIn(where, `Two modules set the global ${quote(name)} in one synchronised step. Let only one set it.`);
    }
    if (isGlobal) this.globalsSet.push(variable);
    packInto(this.rows, row, variable, next);
  }
}
