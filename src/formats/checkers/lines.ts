import type { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { numberFault, parseNumber, type Range } from '../numbers.js';
import type { Source } from '../text.js';

export const REFUSALS = {
  interval: 'this is an interval model, and Rondo needs one probability per outcome. Export it with fixed values.',
  parametric: 'this is a parametric model, and Rondo needs numbers. Give the parameters values and export it again.',
  continuous: 'this is a continuous-time model, and Rondo plans in steps. Export an MDP with times as costs.',
  partial: 'this is a partially observable model, and Rondo needs the robot to know its state. Export it as an MDP.',
};

/** Why Rondo cannot plan on a model of this type, if it cannot. */
export function typeFault(type: string): string | undefined {
  if (/^(mdp|dtmc)$/i.test(type)) return undefined;
  const named = `its type is ${quote(type)}:`;
  if (/^(ctmc|ctmdp|ma|markov ?automat\w+)$/i.test(type)) return `${named} ${REFUSALS.continuous}`;
  if (/^(i|u|interval ?)(mdp|dtmc|pomdp)$/i.test(type)) return `${named} ${REFUSALS.interval}`;
  if (/^pomdp$/i.test(type)) return `${named} ${REFUSALS.partial}`;
  return `${named} Rondo reads only MDPs and DTMCs. Export one of those.`;
}

/** A cursor over the lines of a model checker's file, or of a stretch of it, without blank lines and comments. */
export class Lines {
  /** The current line, trimmed. */
  text = '';
  /** Where it starts. */
  offset: number;
  private following: number;

  constructor(
    readonly source: Source,
    readonly problems: Problems,
    private readonly comment: RegExp,
    start = 0,
    private readonly end = source.text.length,
  ) {
    this.offset = this.following = start;
  }

  next(): boolean {
    const all = this.source.text;
    while (this.following < this.end) {
      const start = this.following;
      const lineEnd = all.indexOf('\n', start);
      this.following = lineEnd < 0 ? all.length : lineEnd + 1;
      const text = all.slice(start, this.following).trim();
      if (text === '' || this.comment.test(text)) continue;
      this.text = text;
      this.offset = start;
      return true;
    }
    this.text = '';
    return false;
  }

  get words(): string[] {
    return this.text.split(/\s+/);
  }

  get place(): string {
    return this.source.place(this.offset);
  }

  error(message: string, offset = this.offset): undefined {
    this.problems.error(`${this.source.place(offset)}: ${message}`);
    return undefined;
  }

  stop(message: string): never {
    return this.problems.stop(`${this.place}: ${message}`);
  }

  unexpected(form: string): undefined {
    const cure = this.following >= this.source.text.length ? 'The file may be cut short.' : 'Correct the line.';
    return this.error(`expected ${form}, but found ${quote(this.text)}. ${cure}`);
  }

  /** A probability or a reward, which `what` names. */
  number(word: string, range: Range, what: string): number | undefined {
    const value = parseNumber(unquoted(word));
    if (range.holds(value)) return value;
    if (word.startsWith('[')) this.stop(REFUSALS.interval);
    if (/^[\w\s.+*/^()-]+$/.test(word) && /(?<![\w.])(?!nan|inf)[a-z_]/i.test(word)) {
      this.stop(`${what} is ${quote(word)}: ${REFUSALS.parametric}`);
    }
    return this.error(`${what}: ${numberFault(unquoted(word), range)}`);
  }

  /** The number of one of `count` things, such as a state. */
  index(word: string, count: number, noun: string): number | undefined {
    const value = parseNumber(unquoted(word));
    if (Number.isInteger(value) && value >= 0 && value < count) return value;
    return this.error(`there is no ${noun} ${quote(word)}. Give a whole number from 0 to ${count - 1}.`);
  }
}

function unquoted(word: string): string {
  return word.length > 2 && word[0] === word.at(-1) && (word[0] === '"' || word[0] === "'") ? word.slice(1, -1) : word;
}
