// What ends a cycle: the task's `optimize`, or else what its formula suggests.
import { requireCondition } from '../ltl/condition.js';
import { flattened, folder, proposition, type Expression } from '../ltl/expression.js';
import { LIMITS } from '../ltl/limits.js';
import { distinct, print, shortened } from '../ltl/print.js';
import { PREFIX, type Dialect } from '../ltl/syntax/dialects.js';
import { ROUND_NAMES } from '../ltl/syntax/patterns.js';
import { readFormula, type Reading } from '../ltl/syntax/read.js';
import { errorAt, placed, type SourceText } from '../util/source.js';
import { CONSTANT_WORDS } from '../ltl/syntax/tokens.js';
import type { Labels } from '../ltl/syntax/words.js';
import { InputError, LimitError } from '../util/errors.js';
import { printRound, type Round } from './task.js';

const NO_TEMPORAL = 'a cycle ends at a label, a Boolean formula or a round(a, b, ...), without temporal operators.';
const PER_STEP = 'For the least cost per step, set it to true.';

/** Beside a formula in prefix notation, `optimize` may be in either notation. */
function readEitherWay(source: SourceText, dialect: Dialect | undefined, labels: Labels): Reading {
  try {
    return readFormula(source, dialect, labels);
  } catch (error) {
    if (dialect !== PREFIX || !(error instanceof InputError)) throw error;
    return readFormula(source, undefined, labels);
  }
}

function tourOf({ operands: sites, span }: Expression, source: SourceText): Round {
  if (sites.length > LIMITS.tourSites) {
    const problem = `a tour has at most ${LIMITS.tourSites} sites, and this has ${sites.length}.`;
    throw new LimitError(placed(source, `${problem} Write patrol(...), with the sites in an order of your own.`));
  }
  const seen = new Set<string>();
  for (const site of sites) {
    requireCondition(site, source, 'the sites of a tour are names or Boolean formulas, without temporal operators.');
    if (seen.has(print(site))) {
      const cure = 'To visit a site twice in a round, write patrol(...) in an order of your own.';
      throw errorAt(source, site.span ?? span!, `the tour has this site already. ${cure}`);
    }
    seen.add(print(site));
  }
  return { sites, anyOrder: false, isTour: true };
}

/** The tours among a formula's top-level conjuncts. Anywhere else, a tour could not say what a cycle is. */
export function toursIn(written: Expression, source: SourceText): Round[] {
  const isTour = ({ op, name }: Expression): boolean => op === 'call' && name === 'tour';
  const tours = flattened('&', written).filter(isTour);
  folder((node) => {
    if (!isTour(node) || tours.includes(node)) return;
    throw errorAt(source, node.span!, 'a tour can only be joined to the rest of a task by &. Here, write patrol(...).');
  })(written);
  return tours.map((tour) => tourOf(tour, source));
}

export function readOptimize(
  source: SourceText,
  dialect: Dialect | undefined,
  labels: Labels,
): { round: Round; warnings: string[] } {
  const bare = source.text.trim();
  const isName = labels.has(bare) || (!CONSTANT_WORDS.has(bare) && labels.places?.has(bare));
  if (isName) return { round: { sites: [proposition(bare)], anyOrder: false }, warnings: [] };
  const { written, warnings } = readEitherWay(source, dialect, labels);
  const isRound = written.op === 'call' && [...ROUND_NAMES, 'tour'].includes(written.name);
  const sites = isRound ? written.operands : [written];
  if (sites.length === 0) throw errorAt(source, written.span!, `name the sites, as in ${written.name}(a, b, c).`);
  for (const site of sites) requireCondition(site, source, NO_TEMPORAL);
  if (isRound && written.name === 'tour') return { round: tourOf(written, source), warnings };
  return { round: { sites, anyOrder: isRound && written.name === 'round_any_order' }, warnings };
}

/** The conditions p for which the formula plainly demands `G F p`. */
export function recurringConditions({ op, operands }: Expression, isUnderG = false): Expression[] {
  if (op === '&') return operands.flatMap((operand) => recurringConditions(operand, isUnderG));
  if (op === 'G') return recurringConditions(operands[0], true);
  return op === 'F' && isUnderG && operands[0].isCondition ? [operands[0]] : [];
}

/** The rounds that the top-level calls of a pattern stand for. */
export function patternRounds(written: Expression, pattern: 'patrol' | 'deliver'): Round[] {
  return flattened('&', written)
    .filter(({ op, name, operands }) => op === 'call' && name === pattern && operands.every((site) => site.isCondition))
    .map(({ operands }) => ({ sites: operands, anyOrder: false }));
}

function ambiguity(rounds: readonly Round[]): string {
  const choices = rounds.map((round) => shortened(printRound(round), 60)).slice(0, 8);
  const sites = distinct(rounds.flatMap((round) => round.sites));
  const whole = shortened(printRound({ sites, anyOrder: false, isTour: rounds[0].isTour }));
  return (
    `several things recur, so say which ends a cycle. For the cheapest round of all, set "optimize" to ${whole}. ` +
    `To do one cheaply and the others rarely, set it to one of: ${choices.join('; ')}.`
  );
}

/** The round of the one tour, else of the one patrol, else of the one delivery, else the p of the one `G F p`. */
export function defaultRound(written: Expression, ltl: Expression, source: SourceText): Round {
  const singles = recurringConditions(ltl).map((site) => ({ sites: [site], anyOrder: false }));
  const patterns = [toursIn(written, source), patternRounds(written, 'patrol'), patternRounds(written, 'deliver')];
  for (const candidates of [...patterns, singles]) {
    const rounds = [...new Map(candidates.map((round) => [printRound(round), round])).values()];
    if (rounds.length > 1) throw new InputError(placed(source, ambiguity(rounds)));
    if (rounds.length === 1) return rounds[0];
  }
  const problem = 'nothing says what ends a cycle: there is no "G F label", patrol(...) or deliver(...).';
  throw new InputError(placed(source, `${problem} Set "optimize" to a label or a round(a, b, ...). ${PER_STEP}`));
}

export function missingOptimize(source: SourceText): InputError {
  const problem = 'an automaton does not say what ends a cycle.';
  return new InputError(placed(source, `${problem} Set "optimize" to a label or a round(a, b, ...). ${PER_STEP}`));
}
