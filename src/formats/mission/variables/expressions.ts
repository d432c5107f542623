import type { ValueType } from '../../../expression/term.js';
import type { SiteScope } from '../../../site/variables/scope.js';
import { InputError } from '../../../util/errors.js';
import { attempt, type Problems } from '../../../util/problems.js';
import { placed, type SourceText } from '../../../util/source.js';
import type { Dynamics } from '../../../model/dynamics.js';
import type { Value } from '../../yaml/value.js';

/** The text of an expression, with its place. It is parsed once all names are known. */
export function readExpression(value: Value | undefined): SourceText | undefined {
  const text = value?.text();
  return value && text !== undefined ? { text, place: `${value.place}: ${value.subject}` } : undefined;
}

/** Whether an entry of `labels` holds by a condition, and not at places. */
export function isConditional(label: Value): boolean {
  return label.peek('if') !== undefined;
}

/** Reports the faults of all the expressions at once. `others` are conditions that no move may need. */
export function checkExpressions(
  dynamics: Dynamics,
  others: readonly SourceText[],
  scope: SiteScope,
  problems: Problems,
): void {
  const check = (source: SourceText, type: ValueType): boolean => {
    const fault = attempt(() => scope.compile(source, type));
    if (fault instanceof InputError) problems.error(fault.message);
    return !(fault instanceof InputError);
  };
  const { variables, labels, moves, jobs, penalties, deadlines } = dynamics;
  const conditions = [
    ...labels.values(),
    ...new Set([...others, ...moves.guards.flat()]),
    ...jobs.flatMap((job) => job.conditions),
    ...penalties.map(({ condition }) => condition),
    ...deadlines.map(({ reach }) => reach),
  ];
  for (const condition of conditions) check(condition, 'bool');
  for (const { variable, value } of jobs.flatMap(({ sets }) => sets)) {
    const { name, isBoolean, low, high } = variables[variable];
    const fixed = check(value, isBoolean ? 'bool' : 'int') ? scope.constantValue(value) : undefined;
    if (fixed === undefined || (fixed >= low && fixed <= high)) continue;
    const change = `${name} ${fixed < 0 ? '-' : '+'} ${Math.abs(fixed)}`;
    const fault = `${fixed} is outside the range from ${low} to ${high}, so the job could never be done.`;
    problems.error(placed(value, `${fault} To change the old value, write "${change}".`));
  }
}
