import { LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';

/** The limits on a program, which keep a refusal quick. docs/reference/prism.md lists them. */
const PROGRAM_LIMITS = {
  /** Of the file, and again of its modules with their formulas once every renamed copy is written out. */
  characters: 8_000_000,
  variables: 2_000,
  states: 5_000_000,
  outcomes: 20_000_000,
  outcomesOfState: 1_000_000,
  /** The ways in which modules can take part in actions. */
  synchronisations: 200_000,
  /** Operators and names evaluated, and words of states written, while the model is built. */
  operations: 1_000_000_000,
  /** The table of all states' values. */
  bytes: 256_000_000,
} as const;

const NOUNS: Record<keyof typeof PROGRAM_LIMITS, string> = {
  characters: 'characters, with its renamed modules written out',
  variables: 'variables',
  states: 'reachable states',
  outcomes: 'transitions',
  outcomesOfState: 'transitions from one state',
  synchronisations: 'ways for modules to synchronise',
  operations: 'steps of evaluation in building it',
  bytes: "bytes of variables' values",
};

/** What building may keep of results that it could work out again. Past this it is only slower. */
const REMEMBERED_BYTES = 32_000_000;

/** Counts what one program uses, and refuses it at the first limit that it passes. */
export class ProgramBudget {
  private operations = 0;
  private characters = 0;

  /** `room` is the number of bytes for remembered results. */
  constructor(
    private readonly file: string,
    private room = REMEMBERED_BYTES,
  ) {}

  /** The steps of evaluation so far. A result that is remembered counts as if it were worked out again. */
  get spent(): number {
    return this.operations;
  }

  check(kind: keyof typeof PROGRAM_LIMITS, count: number): void {
    if (count <= PROGRAM_LIMITS[kind]) return;
    const fault = `the program is past the limit of ${withCommas(PROGRAM_LIMITS[kind])} ${NOUNS[kind]}`;
    throw new LimitError(`${this.file}: ${fault}. Use smaller constants, narrower ranges or fewer modules.`);
  }

  spend(operations: number): void {
    this.operations += operations;
    if (this.operations > PROGRAM_LIMITS.operations) this.check('operations', this.operations);
  }

  /** The same as `check`, without its look-up by name. */
  checkOutcomes(count: number): void {
    if (count > PROGRAM_LIMITS.outcomes) this.check('outcomes', count);
  }

  /** The most states of this size that pass both the limit on states and that on bytes. */
  mostStates(bytesEach: number): number {
    return Math.min(PROGRAM_LIMITS.states, Math.floor(PROGRAM_LIMITS.bytes / bytesEach));
  }

  /** Takes room for a result of about this size, if there is any left. */
  mayRemember(bytes: number): boolean {
    if (bytes > this.room) return false;
    this.room -= bytes;
    return true;
  }

  /** Gives back room that `mayRemember` took. */
  forget(bytes: number): void {
    this.room += bytes;
  }

  compile(characters: number): void {
    this.check('characters', (this.characters += characters));
  }
}
