import type { Schedule } from './controller.js';

/** Stands for a pause that grows without bound. */
export const ENDLESS = 1e100;

/** How finely a long pause is modelled: in `blocks` blocks of `period` cycles each. */
export interface Resolution {
  readonly blocks: number;
  readonly period: number;
}

/**
 * A routine's counter as positions of a Markov chain. A short pause has one position per cycle. In a long one the
 * first half of the blocks is counted exactly, and each of the others repeats at random, so that the mean is still N.
 * That changes nothing once the loop of the pause has forgotten where the pause began, except its phase; and the phase
 * is kept, since a block is a whole number of the loop's periods.
 */
export interface CounterChain {
  /** The positions of the pause. Leg k is at position `length + k`. */
  readonly length: number;
  /** Blocks that end after this position repeat. */
  readonly exactLength: number;
  readonly blockLength: number;
  /** The probability of going on at the end of a repeating block. */
  readonly goOn: number;
  /** Whether more blocks would model it better. */
  readonly coarse: boolean;
}

export function greatestCommonDivisor(one: number, other: number): number {
  while (other !== 0) [one, other] = [other, one % other];
  return Math.abs(one);
}

export function counterFor({ interval, growing }: Schedule, { blocks, period }: Resolution): CounterChain {
  if (growing && interval > 0) {
    const blockLength = greatestCommonDivisor(interval, period);
    return { length: blockLength, exactLength: 0, blockLength, goOn: 1 / ENDLESS, coarse: false };
  }
  const needed = Math.floor(interval / period);
  if (needed <= blocks) return { length: interval, exactLength: interval, blockLength: 1, goOn: 1, coarse: false };
  const exact = Math.floor(blocks / 2);
  const rest = interval % period;
  return {
    length: rest + blocks * period,
    exactLength: rest + exact * period,
    blockLength: period,
    goOn: (blocks - exact) / (needed - exact),
    coarse: true,
  };
}

export function endsRepeatingBlock({ exactLength, blockLength }: CounterChain, position: number): boolean {
  return position > exactLength && (position - exactLength) % blockLength === 0;
}
