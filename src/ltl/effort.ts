import { LimitError } from '../util/errors.js';
import { noteFootprint } from '../util/footprint.js';
import { shortened } from './print.js';

/** Roughly what one step leaves on the heap. */
const BYTES_PER_STEP = 8;

/** A translation outgrew a limit. `blaming` turns it into a message that names the part. */
export class Overgrown extends LimitError {}

/**
 * Counts the steps of a translation, so that the same task gets the same automaton or refusal on every machine.
 * A step is about one operation on a decision diagram.
 */
export class Effort {
  constructor(
    private left = 50_000_000,
    /** A separate store for work that only makes the result smaller. */
    private spare = 20_000_000,
  ) {}

  spend(steps: number): void {
    noteFootprint(BYTES_PER_STEP * steps);
    if ((this.left -= steps) < 0) throw new Overgrown('takes too much work to translate');
  }

  /** The result of work that can be done without, or undefined if it needs more than a share of the spare steps. */
  attempt<T>(share: number, work: () => T): T | undefined {
    const { left } = this;
    const allowance = Math.floor(this.spare * share);
    this.left = allowance;
    this.spare -= allowance;
    try {
      return work();
    } catch (error) {
      if (error instanceof Overgrown) return undefined;
      throw error;
    } finally {
      this.spare += Math.max(0, this.left);
      this.left = left;
    }
  }
}

const CURE =
  'Each open obligation can double the automaton: use fewer of them, or fix their order with sequence or round.';

/** Runs one part of a translation, and names that part if it outgrows a limit. */
export function blaming<T>(part: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Overgrown)) throw error;
    throw new LimitError(`this part of the task ${error.message}:\n  ${shortened(part, 300)}\n${CURE}`);
  }
}
