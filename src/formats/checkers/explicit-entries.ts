// The lines of a .tra file and of its transition rewards, which have one form: a value per transition.
import { checkModelSize, MODEL_LIMITS } from '../../model/limits.js';
import { nameFault } from '../../model/rules.js';
import { GrowingArray } from '../../util/arrays.js';
import { quote } from '../../util/text.js';
import type { Range } from '../numbers.js';
import { REFUSALS, type Lines } from './lines.js';

export interface Layout {
  /** The number of states, or the limit on it where the file does not say. */
  readonly states: number;
  /** False for a Markov chain, whose lines give no choice. */
  readonly hasChoices: boolean;
}

/** One slot per transition in each array, in the order of the file. */
export class Entries {
  readonly state = new GrowingArray<Uint32Array>(Uint32Array);
  /** Counted within the state. */
  readonly choice = new GrowingArray<Uint32Array>(Uint32Array);
  readonly target = new GrowingArray<Uint32Array>(Uint32Array);
  readonly value = new GrowingArray<Float64Array>(Float64Array);
  /** An index into actionNames, where 0 is no name. */
  readonly action = new GrowingArray<Uint32Array>(Uint32Array);
  /** Where its line starts. */
  readonly offset = new GrowingArray<Uint32Array>(Uint32Array);
  readonly actionNames = [''];
  private readonly actionIndex = new Map([['', 0]]);
  /** In PRISM's row form, each line is the next choice of its state. */
  private readonly rowsOfState = new Map<number, number>();

  /** `what` names the values in messages. */
  constructor(
    private readonly lines: Lines,
    private readonly layout: Layout,
    private readonly range: Range,
    private readonly what: string,
  ) {}

  get length(): number {
    return this.state.length;
  }

  /** Reads the current line, if there is one, and all that follow. */
  read(): this {
    const { lines } = this;
    for (; lines.text !== ''; lines.next()) {
      if (lines.text.includes('[')) lines.stop(REFUSALS.interval);
      const { words } = lines;
      if (words[0] === '-') lines.stop(REFUSALS.partial);
      const state = lines.index(words[0], this.layout.states, 'state');
      if (state === undefined) continue;
      if (words.length === 1 || words[1].includes(':')) this.readRow(state, words);
      else this.readTransition(state, words);
    }
    checkModelSize({ outcomes: this.length }, lines.place);
    return this;
  }

  /** The entries' numbers, sorted by state and choice. The formats do not demand that the lines are. */
  sorted(): Uint32Array {
    const [state, choice] = [this.state.values, this.choice.values];
    const compare = (a: number, b: number): number => state[a] - state[b] || choice[a] - choice[b] || a - b;
    const order = new Uint32Array(this.length).map((_, entry) => entry);
    return order.every((entry) => entry === 0 || compare(entry - 1, entry) < 0) ? order : order.sort(compare);
  }

  private readRow(state: number, words: string[]): void {
    const choice = this.rowsOfState.get(state) ?? 0;
    this.rowsOfState.set(state, choice + 1);
    const action = words.length > 1 && !words.at(-1)!.includes(':') ? words.pop()! : '';
    for (const word of words.slice(1)) {
      const [value, target, ...extra] = word.split(':');
      if (target === undefined || extra.length > 0) this.lines.unexpected('"state value:target ... [action]"');
      else this.add(state, choice, target, value, action);
    }
  }

  private readTransition(state: number, words: string[]): void {
    const { hasChoices } = this.layout;
    const [target, value, action = '', ...extra] = words.slice(hasChoices ? 2 : 1);
    if (value === undefined || extra.length > 0) {
      this.lines.unexpected(`"state ${hasChoices ? 'choice ' : ''}target value [action]"`);
      return;
    }
    const choice = hasChoices ? this.lines.index(words[1], MODEL_LIMITS.actions, 'choice') : 0;
    if (choice !== undefined) this.add(state, choice, target, value, action);
  }

  private add(state: number, choice: number, target: string, value: string, action: string): void {
    const { lines } = this;
    if (!this.actionIndex.has(action)) {
      const fault = nameFault(action);
      if (fault) lines.error(`action ${quote(action)}: ${fault}`);
      this.actionIndex.set(action, this.actionNames.push(action) - 1);
    }
    this.state.push(state);
    this.choice.push(choice);
    this.target.push(lines.index(target, this.layout.states, 'state') ?? 0);
    this.value.push(lines.number(value, this.range, this.what) ?? NaN);
    this.action.push(this.actionIndex.get(action)!);
    this.offset.push(lines.offset);
  }
}
