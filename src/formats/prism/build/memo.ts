// Most of a program's expressions read few of its variables, so they give the same result in many states.
import type { Evaluator } from '../../../expression/evaluator.js';
import type { ValuationLayout } from '../../../model/valuations.js';
import type { ProgramBudget } from '../limits.js';
import type { StateCursor } from './cursor.js';

/** A digit is the bits that are read among eight neighbours. It is given by three numbers: word, shift and mask. */
const DIGIT_MASK = 0xff;
const MOST_DIGITS = 12;
/** A memo that has taken this much room is given up if it has had fewer hits than misses. */
const TRIAL_BYTES = 2 ** 21;
/** What a result takes beside its own bytes. */
const RESULT_BYTES = 64;

/** The digits of a state that the evaluators read. Undefined if they are unknown, or too many. */
function digitsRead(evaluators: readonly Evaluator[], { variables }: ValuationLayout): number[] | undefined {
  const bitsOfWord = new Map<number, number>();
  for (const { reads } of evaluators) {
    if (!reads) return undefined;
    for (const slot of reads) {
      const { word, mask, shift } = variables[slot];
      bitsOfWord.set(word, (bitsOfWord.get(word) ?? 0) | (mask << shift));
    }
  }
  const digits: number[] = [];
  for (const [word, bits] of bitsOfWord) {
    for (let rest = bits; rest !== 0;) {
      const shift = 31 - Math.clz32(rest & -rest);
      digits.push(word, shift, (rest >>> shift) & DIGIT_MASK);
      rest &= ~(DIGIT_MASK << shift);
    }
  }
  return digits.length <= 3 * MOST_DIGITS ? digits : undefined;
}

/** Remembers what some evaluators gave, in a trie over the bits of the state that they read. It is free to forget. */
export class StateMemo<T extends object> {
  private readonly row: Int32Array;
  private readonly digits: readonly number[];
  /**
   * A node has a link for each value of its digit. A link is where the next node starts, or after the last digit the
   * position of a result, or 0. The first entry is the link to the root.
   */
  private links = new Int32Array(1);
  private linkCount = 1;
  private results: (T | undefined)[] = [undefined];
  private positionOfTag: Map<number, number> | undefined = undefined;
  private bytes = 0;
  /** Hits less misses. */
  private score = 0;
  private isOpen: boolean;

  constructor(
    evaluators: readonly Evaluator[],
    { row, layout }: StateCursor,
    private readonly budget: ProgramBudget,
  ) {
    const digits = digitsRead(evaluators, layout);
    this.row = row;
    this.digits = digits ?? [];
    this.isOpen = digits !== undefined;
  }

  /** The result for the state at hand, if it is known. */
  get(): T | undefined {
    const { row, links, digits } = this;
    let link = links[0];
    for (let at = 0; at < digits.length && link !== 0; at += 3) {
      link = links[link + ((row[digits[at]] >>> digits[at + 1]) & digits[at + 2])];
    }
    if (link !== 0) this.score++;
    return this.results[link];
  }

  /**
   * Offers the result for the state at hand, which takes about this many bytes. Results with the same tag must be
   * equal. Only the first is kept, so that the processor's cache holds more of them.
   */
  set(result: T, bytes: number, tag?: number): void {
    if (!this.isOpen) return;
    if (--this.score < 0 && this.bytes > TRIAL_BYTES) return this.giveUp();
    const { row, digits } = this;
    let link = 0;
    for (let at = 0; at < digits.length; at += 3) {
      if (this.links[link] === 0 && !this.addNode(link, digits[at + 2] + 1)) return;
      link = this.links[link] + ((row[digits[at]] >>> digits[at + 1]) & digits[at + 2]);
    }
    const known = tag === undefined ? undefined : this.positionOfTag?.get(tag);
    this.links[link] = known ?? this.addResult(result, bytes, tag);
  }

  /** False if there is no room. */
  private addNode(link: number, size: number): boolean {
    const { links, linkCount } = this;
    if (linkCount + size > links.length) {
      const length = Math.max(linkCount + size, 2 * links.length);
      if (!this.takeRoom(4 * (length - links.length))) return false;
      this.links = new Int32Array(length);
      this.links.set(links);
    }
    this.links[link] = linkCount;
    this.linkCount += size;
    return true;
  }

  /** Returns its position, or 0 if there is no room. */
  private addResult(result: T, bytes: number, tag: number | undefined): number {
    if (!this.takeRoom(RESULT_BYTES + bytes)) return 0;
    const position = this.results.push(result) - 1;
    if (tag !== undefined) (this.positionOfTag ??= new Map()).set(tag, position);
    return position;
  }

  private takeRoom(bytes: number): boolean {
    if (!this.budget.mayRemember(bytes)) return false;
    this.bytes += bytes;
    return true;
  }

  private giveUp(): void {
    this.budget.forget(this.bytes);
    this.isOpen = false;
    this.links = new Int32Array(1);
    this.results = [undefined];
    this.positionOfTag = undefined;
  }
}
