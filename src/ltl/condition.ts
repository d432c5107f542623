import { GrowingArray } from '../util/arrays.js';
import { holdsIn, propositionsOf, type Expression } from './expression.js';
import { labelSets, type LabelledStates } from './label-sets.js';
import { namesOf, statesNamed } from './named-states.js';
import { readFormula } from './syntax/read.js';
import { errorAt, type SourceText } from '../util/source.js';

/** Refuses a formula that one state cannot decide, pointing at its first temporal part. */
export function requireCondition(root: Expression, source: SourceText, message: string): void {
  if (root.isCondition) return;
  let culprit = root;
  while (['!', '&', '|', 'xor', '->', '<->'].includes(culprit.op)) {
    culprit = culprit.operands.find((operand) => !operand.isCondition)!;
  }
  throw errorAt(source, culprit.span ?? root.span!, message);
}

/** The states, ascending, where a Boolean formula over labels and places holds. A bare name needs no quotes. */
export function statesWhere(model: LabelledStates, text: string, place?: string): Uint32Array {
  const labelled = statesNamed(model, text.trim());
  if (labelled) return labelled;
  const source = { text, place };
  const condition = readFormula(source, undefined, namesOf(model)).written;
  requireCondition(condition, source, 'a place is described by labels with !, & and |, without temporal operators.');
  const { letters, letterOf } = labelSets(model, propositionsOf([condition]));
  const holds = letters.map((letter) => holdsIn(condition, new Set(letter)));
  const states = new GrowingArray<Uint32Array>(Uint32Array);
  letterOf.forEach((letter, state) => holds[letter] && states.push(state));
  return states.finish();
}
