import type { ValueType } from '../../../expression/term.js';
import type { SiteScope } from '../../../site/variables/scope.js';
import { InputError } from '../../../util/errors.js';
import { attempt, type Problems } from '../../../util/problems.js';
import type { SourceText } from '../../../util/source.js';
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
  const check = (source: SourceText, type: ValueType): void => {
    const fault = attempt(() => scope.compile(source, type));
    if (fault instanceof InputError) problems.error(fault.message);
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
    check(value, variables[variable].isBoolean ? 'bool' : 'int');
  }
}
