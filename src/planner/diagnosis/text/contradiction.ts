import { printName } from '../../../ltl/print.js';
import type { FailedProduct } from '../obstacles.js';

/** Why no sequence of the model's label combinations meets a task, whatever the routes; and the cure. */
export function contradictionText({ model, product, labels }: FailedProduct): string {
  const { letters } = product.automaton;
  const empty = labels.filter((label) => model.labels.get(label)?.length === 0).map(printName);
  if (empty.length > 0) {
    const hint = model.grid ? ' On a map, a shape must hold the centre of a free cell.' : '';
    return `No state has the label ${empty.join(' or ')}. Give it some states, or take it out of the task.${hint}`;
  }
  const facts = labels.flatMap((label, index) => {
    const name = printName(label);
    const own = letters.filter((holding) => holding.includes(label));
    if (own.length === letters.length) return [`Every state has the label ${name}.`];
    const others = labels.filter((other) => other !== label);
    const implied = others.filter((other) => own.every((holding) => holding.includes(other)));
    const apart = labels.slice(index + 1).filter((other) => !own.some((holding) => holding.includes(other)));
    return [
      ...implied.map((other) => `Every state with the label ${name} also has ${printName(other)}.`),
      ...apart.map((other) => `No state has both ${name} and ${printName(other)}.`),
    ];
  });
  const relevant = facts.length <= 3 ? facts : facts.filter((fact) => fact.startsWith('Every')).slice(0, 3);
  const cure = relevant.length > 0 ? 'Change the labels, or relax the task.' : 'Relax the task.';
  return ["No order of visits to the model's states would do, whatever the routes.", ...relevant, cure].join(' ');
}
