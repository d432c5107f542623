import { closest } from 'fastest-levenshtein';
import { expression, folder, infinitelyOften, joined, type Expression } from '../expression.js';
import { shortened } from '../print.js';
import { errorAt, type SourceText } from '../../util/source.js';

interface Pattern {
  /** A call with its arguments named, for messages. */
  readonly usage: string;
  /** The number of arguments, where it is fixed. */
  readonly arity?: number;
  readonly expand: (operands: readonly Expression[]) => Expression;
}

const eventually = (operand: Expression): Expression => expression('F', [operand]);
const never = (operand: Expression): Expression => expression('G', [expression('!', [operand])]);
const patrol = (sites: readonly Expression[]): Expression => joined('&', sites.map(infinitelyOften));

function respond([trigger, action]: readonly Expression[]): Expression {
  return expression('G', [expression('->', [trigger, eventually(action)])]);
}

function sequence(stops: readonly Expression[]): Expression {
  return eventually(stops.reduceRight((later, stop) => expression('&', [stop, eventually(later)])));
}

/** Entering the pickup again is allowed: a robot that slips at a region's border cannot promise otherwise. */
function deliver(places: readonly Expression[]): Expression {
  return expression('&', [infinitelyOften(places[0]), respond(places)]);
}

/** None of them uses X, so each means the same however long the robot lingers in a region. */
const PATTERNS = new Map<string, Pattern>([
  ['patrol', { usage: 'patrol(a, b, ...)', expand: patrol }],
  ['tour', { usage: 'tour(a, b, ...)', expand: patrol }],
  ['visit', { usage: 'visit(a, b, ...)', expand: (sites) => joined('&', sites.map(eventually)) }],
  ['sequence', { usage: 'sequence(first, second, ...)', expand: sequence }],
  ['avoid', { usage: 'avoid(a, b, ...)', expand: (places) => joined('&', places.map(never)) }],
  ['deliver', { usage: 'deliver(pickup, dropoff)', arity: 2, expand: deliver }],
  ['respond', { usage: 'respond(trigger, action)', arity: 2, expand: respond }],
]);

export const ROUND_NAMES: readonly string[] = ['round', 'round_any_order'];

export function isPatternName(word: string): boolean {
  return PATTERNS.has(word);
}

function refusal({ name, operands }: Expression): string | undefined {
  if (ROUND_NAMES.includes(name)) {
    return `${name}(...) says what a cycle is, so it must be the whole of "optimize". In a formula, write patrol(...).`;
  }
  const pattern = PATTERNS.get(name);
  if (!pattern) {
    const nearest = closest(shortened(name).toLowerCase(), [...PATTERNS.keys(), ...ROUND_NAMES]);
    const choices = [...PATTERNS.keys()].join(', ');
    return `there is no pattern "${shortened(name)}". Did you mean "${nearest}"? The patterns are ${choices}.`;
  }
  const fits = pattern.arity === undefined ? operands.length > 0 : operands.length === pattern.arity;
  return fits ? undefined : `${name} does not take ${operands.length} arguments. Write ${pattern.usage}.`;
}

/** The formula with each pattern replaced by its LTL. */
export function expandPatterns(root: Expression, source: SourceText): Expression {
  return folder<Expression>((node, operands) => {
    if (node.op !== 'call') return expression(node.op, operands, node.name, node.bounds);
    const problem = refusal(node);
    if (problem) throw errorAt(source, node.span!, problem);
    return PATTERNS.get(node.name)!.expand(operands);
  })(root);
}
