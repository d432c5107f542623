// The state of a task as a string. Checkpoints store it, so every later release must read this format.
import type { Formulas } from '../ltl/formula.js';
import type { Formula, FormulaOperator } from '../ltl/nnf.js';
import { InputError } from '../util/errors.js';
import { roundStart, type RoundPosition } from './rounds.js';
import type { Task } from './task.js';

/** The exact state of a task. It depends on no model, and on no numbering of Rondo's own. */
export type Progress = string;

/** An operator, then its name or the positions of its operands, which come earlier in the list. */
type StoredNode = readonly [FormulaOperator, ...(string | number)[]];

/** What is left of a conjunct: null for all of it, a formula with its root last, or a given automaton's state. */
export type Remainder = null | readonly StoredNode[] | number;

export interface Standing {
  /** Per conjunct. */
  readonly rest: readonly Remainder[];
  readonly round: RoundPosition;
}

const VERSION = 1;
const ARITIES = new Map(Object.entries({ true: 0, false: 0, X: 1, U: 2, W: 2, R: 2, M: 2 }));

export function startOf(task: Task): Standing {
  return { rest: task.conjuncts.map(() => null), round: roundStart(task.round) };
}

export function storedFormula(root: Formula): StoredNode[] {
  const nodes: StoredNode[] = [];
  const positions = new Map<Formula, number>();
  const store = (formula: Formula): number => {
    if (!positions.has(formula)) {
      const { op, name, operands } = formula;
      const node: StoredNode = op === 'holds' || op === 'fails' ? [op, name] : [op, ...operands.map(store)];
      positions.set(formula, nodes.push(node) - 1);
    }
    return positions.get(formula)!;
  };
  store(root);
  return nodes;
}

export function restoredFormula(formulas: Formulas, nodes: readonly StoredNode[]): Formula {
  const made: Formula[] = [];
  for (const [op, ...rest] of nodes) {
    const isLiteral = typeof rest[0] === 'string';
    made.push(
      isLiteral
        ? formulas.make(op, [], String(rest[0]))
        : formulas.make(
            op,
            rest.map((at) => made[Number(at)]),
          ),
    );
  }
  return made[made.length - 1];
}

function isNode(node: unknown, position: number): boolean {
  if (!Array.isArray(node)) return false;
  const [op, ...rest] = node as [string, ...number[]];
  if (op === 'holds' || op === 'fails') return rest.length === 1 && typeof rest[0] === 'string';
  const hasArity = op === '&' || op === '|' || ARITIES.get(op) === rest.length;
  return hasArity && rest.every((at) => Number.isInteger(at) && at >= 0 && at < position);
}

function fits({ rest, round }: Standing, task: Task): boolean {
  const isRemainder = (remainder: Remainder, index: number): boolean => {
    if (remainder === null) return true;
    if ('automaton' in task.conjuncts[index]) return Number.isInteger(remainder);
    return Array.isArray(remainder) && remainder.length > 0 && remainder.every(isNode);
  };
  const isVisited = (visited: string): boolean =>
    /^1*0[01]*$/.test(visited) && visited.length === task.round.sites.length;
  if (!Array.isArray(rest) || rest.length !== task.conjuncts.length || !rest.every(isRemainder)) return false;
  return Array.isArray(round) && round.length > 0 && round.every(isVisited);
}

export function encoded({ rest, round }: Standing): Progress {
  return JSON.stringify({ version: VERSION, rest, round });
}

export function decoded(progress: Progress, task: Task): Standing {
  let stored: (Standing & { version: number }) | null;
  try {
    stored = JSON.parse(progress) as typeof stored;
  } catch {
    stored = null;
  }
  if (stored && stored.version > VERSION) throw new InputError("the task's progress was saved by a newer Rondo.");
  if (stored?.version === VERSION && fits(stored, task)) return stored;
  throw new InputError("the task's saved progress is damaged, or belongs to another task.");
}
