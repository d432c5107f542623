import { closest } from 'fastest-levenshtein';
import { InputError } from '../../util/errors.js';
import type { BinaryOperator } from '../expression.js';
import { shortened } from '../print.js';
import { placed, type SourceText } from '../../util/source.js';

interface PrecedenceLevel {
  readonly operators: readonly BinaryOperator[];
  /** With `none`, a chain needs brackets. */
  readonly groups: 'left' | 'right' | 'none';
}

/** How one family of tools reads a formula. Every dialect takes the symbols of all of them. */
export interface Dialect {
  readonly title: string;
  /** The binary operators, from the loosest to the tightest. Prefix notation has none. */
  readonly levels: readonly PrecedenceLevel[];
  /** The operand of X, F and G takes in the levels from this one on. */
  readonly temporalReach: number;
  /** Whether `Fa` is `F a` where no model says which names there are. */
  readonly splitsWords: boolean;
}

const TEMPORAL: readonly BinaryOperator[] = ['U', 'W', 'R', 'M', 'S'];

export const SPOT: Dialect = {
  title: 'Spot',
  levels: [
    { operators: ['->', '<->'], groups: 'right' },
    { operators: ['|'], groups: 'left' },
    { operators: ['xor'], groups: 'left' },
    { operators: ['&'], groups: 'left' },
    { operators: TEMPORAL, groups: 'right' },
  ],
  temporalReach: 5,
  splitsWords: true,
};

/** From the table `prec` in ltl2ba's parse.c, which it shares with Spin's `-f`. */
export const LTL2BA: Dialect = {
  title: 'ltl2ba',
  levels: [
    { operators: ['->', '<->', '|', 'xor', '&'], groups: 'left' },
    { operators: TEMPORAL, groups: 'left' },
  ],
  temporalReach: 2,
  splitsWords: true,
};

/** From PrismParser.jj: the temporal operators are the loosest of all. */
export const PRISM: Dialect = {
  title: 'PRISM',
  levels: [
    { operators: TEMPORAL, groups: 'none' },
    { operators: ['->'], groups: 'left' },
    { operators: ['<->', 'xor'], groups: 'left' },
    { operators: ['|'], groups: 'left' },
    { operators: ['&'], groups: 'left' },
  ],
  temporalReach: 1,
  splitsWords: false,
};

export const PREFIX: Dialect = { title: 'prefix notation', levels: [], temporalReach: 0, splitsWords: false };

const DIALECTS = new Map([
  ['default', SPOT],
  ['spot', SPOT],
  ['owl', SPOT],
  ['unicode', SPOT],
  ['ltl2ba', LTL2BA],
  ['prism', PRISM],
  ['prefix', PREFIX],
  ['ltl2dstar', PREFIX],
]);

/** The dialect that `syntax` names, or undefined if it is blank. */
export function dialectNamed(source: SourceText): Dialect | undefined {
  const name = source.text.trim().toLowerCase();
  if (name === '' || DIALECTS.has(name)) return DIALECTS.get(name);
  const nearest = closest(shortened(name), [...DIALECTS.keys()]);
  const advice = `Did you mean "${nearest}"? The choices are spot (the default), ltl2ba, prism and prefix.`;
  throw new InputError(placed(source, `unknown syntax "${shortened(source.text)}". ${advice}`));
}
