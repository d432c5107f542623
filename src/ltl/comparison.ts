// Comparisons in formulas, such as `load >= 2`. Each is a proposition whose name is its text without blanks.
import { valueOf, type StateSpace } from '../model/states.js';

const RELATIONS: Record<string, (left: number, right: number) => boolean> = {
  '=': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

/** A variable, a number or a truth value, as a function of the state. */
function operandNamed(states: StateSpace, word: string): ((state: number) => number) | undefined {
  const variable = states.variables.find(({ name, numbers }) => numbers && name === word);
  if (variable) return (state) => variable.numbers![valueOf(states, state, variable)];
  const number = word === 'true' ? 1 : word === 'false' ? 0 : Number(word);
  return Number.isFinite(number) ? () => number : undefined;
}

/** Whether a comparison holds in a state. Undefined unless the name compares a variable. */
export function comparisonNamed(states: StateSpace, name: string): ((state: number) => boolean) | undefined {
  const [, first, relation, second] = /^([^<>=!\s]+)([<>!]=|[<>=])([^<>=!\s]+)$/.exec(name) ?? [];
  if (!states.variables.some((variable) => variable.name === first || variable.name === second)) return undefined;
  const [left, right] = [operandNamed(states, first), operandNamed(states, second)];
  return left && right && ((state) => RELATIONS[relation](left(state), right(state)));
}
