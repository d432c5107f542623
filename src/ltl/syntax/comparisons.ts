// Finds where a comparison ends within a formula, whose own `+`, `*` and `^` are Boolean operators.
import { FUNCTIONS } from '../../expression/operators.js';
import type { StateScope } from '../comparison.js';

const PIECE = /\s*(<-+>|<=>|<>|-+>|=>|[<>!=]=|[\p{L}_][\p{L}\p{M}\p{N}_]*|\d*\.?\d+(?:[eE][-+]?\d+)?|\S)/uy;
const RELATION = /^([<>!=]=|[<>=])$/;
const LONGEST = 200;

/**
 * The longest comparison that starts at an offset, as it was typed: arithmetic on variables and numbers, one relation
 * outside all brackets, and more arithmetic. It names at least one variable or constant.
 */
export function comparisonAt(text: string, start: number, variables: StateScope): string | undefined {
  let [depth, end] = [0, start];
  let [wantsOperand, hasRelation, hasName] = [true, false, false];
  PIECE.lastIndex = start;
  for (let count = 0; count < LONGEST; count++) {
    const piece = PIECE.exec(text)?.[1];
    if (piece === undefined) break;
    if (wantsOperand) {
      if (piece === '(') depth++;
      else if (variables.get(piece)) [wantsOperand, hasName] = [false, true];
      else if (/^(\.?\d|true$|false$)/.test(piece)) wantsOperand = false;
      else if (piece !== '-' && !FUNCTIONS.has(piece)) break;
    } else if (piece === ')' && depth > 0) depth--;
    else if (RELATION.test(piece) && depth === 0 && !hasRelation) wantsOperand = hasRelation = true;
    else if ('+-*/^'.includes(piece) || (piece === ',' && depth > 0)) wantsOperand = true;
    else break;
    if (hasRelation && hasName && !wantsOperand && depth === 0) end = PIECE.lastIndex;
  }
  return end > start ? text.slice(start, end) : undefined;
}
