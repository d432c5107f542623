import { InputError } from './errors.js';

const MOST_ERRORS = 20;
/** An error may come again in the same words, as in a file of one long line. */
const MOST_REPEATS = 100;

/** The result, or else the complaint about the input. */
export function attempt<T>(action: () => T): T | InputError {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Gathers the errors of an input, so that the user sees them all at once, and its warnings. */
export class Problems {
  readonly warnings: string[] = [];
  /** How often `error` was called. A reader compares it to keep quiet about what only follows from an error. */
  reported = 0;
  private readonly errors = new Set<string>();
  private readonly hints = new Set<string>();

  /** A warning that may be the real cause of an error, and so is shown with any. */
  hint(message: string): void {
    this.warnings.push(message);
    this.hints.add(message);
  }

  /** Records an error and returns, unless there are too many by now. */
  error(message: string): void {
    this.reported++;
    if (this.reported > MOST_REPEATS) this.abort();
    if (this.errors.size < MOST_ERRORS) this.errors.add(message);
    else if (!this.errors.has(message)) this.stop(`Only the first ${MOST_ERRORS} errors are shown.`);
  }

  /** Throws the errors so far, and this one, after which reading cannot go on. */
  stop(message: string): never {
    throw new InputError([...this.errors, message, ...this.hints].join('\n'));
  }

  get failed(): boolean {
    return this.errors.size > 0;
  }

  /** Throws the errors so far, if there are any. */
  check(): void {
    if (this.failed) this.abort();
  }

  /** Runs a reader. If it throws an InputError of its own, the errors so far are put before that one. */
  during<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const earlier = [...this.errors].filter((message) => !error.message.includes(message));
      error.message = [...earlier, error.message].join('\n');
      throw error;
    }
  }

  /** Throws the errors so far. There must be one. */
  abort(): never {
    throw new InputError([...this.errors, ...this.hints].join('\n'));
  }
}
