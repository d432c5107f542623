// The state of a task as a string. Checkpoints store it, so every later release must read this format.
import * as v from 'valibot';
import type { Formulas } from '../ltl/formula.js';
import type { Formula, FormulaOperator } from '../ltl/nnf.js';
import { InputError } from '../util/errors.js';
import { resumedPosition, roundStart, type RoundPosition } from './rounds.js';
import type { Task } from './task.js';

/** The exact state of a task. It depends on no model, and on no numbering of Rondo's own. */
export type Progress = string;

/** An operator, then its name if it has one, and the positions of its operands, which come earlier in the list. */
type StoredNode = readonly [FormulaOperator, ...(string | number)[]];

/** What is left of a conjunct: null for all of it, a formula with its root last, or a given automaton's state. */
export type Remainder = null | readonly StoredNode[] | number;

export interface Standing {
  /** Per conjunct. */
  readonly rest: readonly Remainder[];
  readonly round: RoundPosition;
}

const VERSION = 1;
const POSITION = v.pipe(v.number(), v.integer(), v.minValue(0));
const STEPS = v.pipe(v.string(), v.regex(/^\d{1,5}$/));
const MEMORY = v.picklist(['0', '1']);
const NODE = v.union([
  v.strictTuple([v.picklist(['holds', 'fails']), v.string()]),
  v.strictTuple([v.picklist(['true', 'false'])]),
  v.strictTuple([v.literal('X'), POSITION]),
  v.strictTuple([v.picklist(['U', 'W', 'R', 'M']), POSITION, POSITION]),
  v.strictTuple([v.literal('X='), STEPS, POSITION]),
  v.strictTuple([v.picklist(['U<=', 'R<=']), STEPS, POSITION, POSITION]),
  v.strictTuple([v.literal('Y'), MEMORY, POSITION]),
  v.strictTuple([v.picklist(['S', 'T']), MEMORY, POSITION, POSITION]),
  v.tupleWithRest([v.picklist(['&', '|'])], POSITION),
]);
const STORED = v.object({
  version: v.literal(VERSION),
  rest: v.array(v.nullable(v.union([v.pipe(v.number(), v.integer()), v.pipe(v.array(NODE), v.nonEmpty())]))),
  round: v.pipe(v.array(v.pipe(v.string(), v.regex(/^1*0[01]*$/))), v.nonEmpty()),
});

export function startOf(task: Task): Standing {
  return { rest: task.conjuncts.map(() => null), round: roundStart(task.round) };
}

export function storedFormula(root: Formula): StoredNode[] {
  const nodes: StoredNode[] = [];
  const positions = new Map<Formula, number>();
  const store = (formula: Formula): number => {
    if (!positions.has(formula)) {
      const { op, name, operands } = formula;
      const node: StoredNode =
        name || op === 'holds' || op === 'fails' ? [op, name, ...operands.map(store)] : [op, ...operands.map(store)];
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
    const operands = rest.flatMap((at) => (typeof at === 'number' ? made[at] : []));
    made.push(formulas.make(op, operands, typeof rest[0] === 'string' ? rest[0] : ''));
  }
  return made[made.length - 1];
}

/** Whether a standing of the right shape is one of this task. */
function belongsTo({ rest, round }: Standing, task: Task): boolean {
  const pointsBack = ([, ...operands]: StoredNode, position: number): boolean =>
    operands.every((at) => typeof at === 'string' || at < position);
  const isRemainder = (remainder: Remainder, index: number): boolean => {
    if (remainder === null) return true;
    if ('automaton' in task.conjuncts[index]) return typeof remainder === 'number';
    return typeof remainder !== 'number' && remainder.every(pointsBack);
  };
  const hasAllSites = round.every((visited) => visited.length === roundStart(task.round)[0].length);
  return hasAllSites && rest.length === task.conjuncts.length && rest.every(isRemainder);
}

export function encoded({ rest, round }: Standing): Progress {
  return JSON.stringify({ version: VERSION, rest, round });
}

export function decoded(progress: Progress, task: Task): Standing {
  let stored: { version: number } | null;
  try {
    stored = JSON.parse(progress) as typeof stored;
  } catch {
    stored = null;
  }
  if (stored && stored.version > VERSION) throw new InputError("the task's progress was saved by a newer Rondo.");
  if (v.is(STORED, stored) && belongsTo(stored, task))
    return { rest: stored.rest, round: resumedPosition(task.round, stored.round) };
  throw new InputError("the task's saved progress is damaged, or belongs to another task.");
}
