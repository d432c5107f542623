// What passing time does to a state: Booleans change by themselves, and clocks run.
import type { Evaluate } from '../../expression/evaluator.js';
import { changesByItself, snapped, type Dynamics } from '../../model/dynamics.js';
import type { StateSpace } from '../../model/states.js';
import { KeyTable } from './key-table.js';
import { decode, keyCountOf, newValuation } from './layout.js';
import type { SiteScope } from './scope.js';

/** A distribution over what is added to a key. It is built one independent digit at a time. */
export class KeyShifts {
  count = 1;
  readonly shift: Float64Array;
  readonly probability: Float64Array;

  constructor(digits: number) {
    this.shift = new Float64Array(2 ** digits);
    this.probability = new Float64Array(2 ** digits);
  }

  /** Starts again from a shift that is certain. */
  reset(shift: number): void {
    this.count = 1;
    this.shift[0] = shift;
    this.probability[0] = 1;
  }

  /** A digit adds `amount` with probability `changes`. `stays` is the rest, given apart because it may be tiny. */
  split(amount: number, changes: number, stays: number): void {
    const { count, shift, probability } = this;
    if (changes === 0) return;
    for (let index = 0; index < count; index++) {
      shift[count + index] = shift[index] + amount;
      probability[count + index] = probability[index] * changes;
      probability[index] *= stays;
    }
    this.count = 2 * count;
  }
}

/** The Booleans that change by themselves, each as a Markov chain of two states in continuous time. */
export class Flips {
  private readonly shifts: KeyShifts;
  private readonly chains: { slot: number; stride: number; up: number; down: number }[];
  /** Per duration and chain: the chances that it changes and that it stays, from false and then from true. */
  private readonly odds = new Map<number, Float64Array>();

  constructor(states: StateSpace, { variables }: Dynamics) {
    this.chains = variables.flatMap((rule, slot) => {
      const [up, down] = [1 / (rule.rises ?? Infinity), 1 / (rule.falls ?? Infinity)];
      return changesByItself(rule) ? { slot, stride: states.variables[slot].stride, up, down } : [];
    });
    this.shifts = new KeyShifts(this.chains.length);
  }

  /** How the values change over a duration, except in the slots that are `held`. It is valid until the next call. */
  over(duration: number, values: Float64Array, held?: Uint8Array): KeyShifts {
    const { chains, shifts } = this;
    const odds = this.odds.get(duration) ?? this.oddsOver(duration);
    shifts.reset(0);
    for (let index = 0; index < chains.length; index++) {
      const { slot, stride } = chains[index];
      const at = 4 * index + 2 * values[slot];
      if (!held?.[slot]) shifts.split(values[slot] ? -stride : stride, odds[at], odds[at + 1]);
    }
    return shifts;
  }

  private oddsOver(duration: number): Float64Array {
    const odds = Float64Array.from(
      this.chains.flatMap(({ up, down }) => {
        const rate = up + down;
        const [mixed, unmixed] = [-Math.expm1(-rate * duration), Math.exp(-rate * duration)];
        const from = (away: number, back: number): number[] => [(away * mixed) / rate, (back + away * unmixed) / rate];
        return [...from(up, down), ...from(down, up)];
      }),
    );
    this.odds.set(duration, odds);
    return odds;
  }
}

/** The deadlines' clocks during one step. */
export class Clocks {
  private readonly shifts: KeyShifts;
  private readonly firstSlot: number;
  private readonly reaches: Evaluate[];
  /** Per key without clocks: 1 more than the set of deadlines that are met there. */
  private readonly met: KeyTable;
  private readonly entered: Float64Array;
  /** Per deadline: its ticks after the step, unless it is met. The fraction is the chance of one more. */
  private readonly ticks: Float64Array;

  constructor(
    private readonly states: StateSpace,
    private readonly deadlines: Dynamics['deadlines'],
    scope: SiteScope,
  ) {
    this.shifts = new KeyShifts(deadlines.length);
    this.firstSlot = states.variables.length - deadlines.length;
    this.reaches = deadlines.map(({ reach }) => scope.compile(reach, 'bool'));
    this.met = new KeyTable(deadlines.length > 0 ? keyCountOf(states) : 0);
    this.entered = newValuation(states);
    this.ticks = new Float64Array(deadlines.length);
  }

  /** Begins a step from these values. Returns its price for being late, which is Infinity if it breaks a ban. */
  begin(values: Float64Array, duration: number): number {
    const { deadlines, firstSlot, ticks } = this;
    let price = 0;
    for (let index = 0; index < deadlines.length; index++) {
      const { within, step, late = Infinity } = deadlines[index];
      const before = values[firstSlot + index];
      const last = this.states.variables[firstSlot + index].values.length - 1;
      const beyond = before + duration - within;
      if (beyond > 1e-9 * within) price += late * beyond;
      ticks[index] = before === within ? last : Math.min(last, Math.round(before / step) + snapped(duration / step));
    }
    return price;
  }

  /** What the clocks add to the key of the state entered. It is valid until the next call. */
  into(key: number): KeyShifts {
    const { shifts, ticks, firstSlot } = this;
    const { variables } = this.states;
    const met = (this.met.get(key) || this.judge(key)) - 1;
    let sure = 0;
    for (let index = 0; index < ticks.length; index++) {
      if (((met >> index) & 1) === 0) sure += Math.floor(ticks[index]) * variables[firstSlot + index].stride;
    }
    shifts.reset(sure);
    for (let index = 0; index < ticks.length; index++) {
      const fraction = ticks[index] - Math.floor(ticks[index]);
      if (((met >> index) & 1) === 0) shifts.split(variables[firstSlot + index].stride, fraction, 1 - fraction);
    }
    return shifts;
  }

  private judge(key: number): number {
    decode(this.states, key, this.entered);
    const met = this.reaches.reduce((set, reach, index) => set | (reach(this.entered) << index), 0);
    this.met.set(key, met + 1);
    return met + 1;
  }
}
