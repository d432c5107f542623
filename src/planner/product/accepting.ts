import { accepts, type Acceptance } from '../../automata/task-automaton.js';
import type { EndComponent, EndComponentSearch } from '../../graph/end-components.js';
import type { Product } from './product.js';

type Marked = Pick<Product, 'choiceMarks' | 'markSets'>;

/** The marks that a run sees infinitely often if it takes each of these choices infinitely often. */
export function marksOf({ choiceMarks, markSets }: Marked, choices: Uint32Array): Set<number> {
  const sets = new Set<number>();
  for (let i = 0, last = -1; i < choices.length; i++) {
    if (choiceMarks[choices[i]] !== last) sets.add((last = choiceMarks[choices[i]]));
  }
  return new Set([...sets].flatMap((set) => markSets[set]));
}

function conjunctsOf(acceptance: Acceptance): Acceptance[] {
  return acceptance.op === 'and' ? acceptance.parts.flatMap(conjunctsOf) : [acceptance];
}

/** Whether a run that sees no marks but these could be accepted, if it were free to avoid any of them. */
function isWithinReach(acceptance: Acceptance, present: Set<number>): boolean {
  switch (acceptance.op) {
    case 'inf':
      return present.has(acceptance.mark);
    case 'fin':
      return true;
    case 'and':
      return acceptance.parts.every((part) => isWithinReach(part, present));
    case 'or':
      return acceptance.parts.some((part) => isWithinReach(part, present));
  }
}

/**
 * The accepting end components inside `component`, such that every other one lies within one of them. They may overlap.
 * It splits on the acceptance condition only where a component violates it, so a Streett condition is never expanded
 * into Rabin pairs (Baier et al., "Generic emptiness check for fun and profit", 2019).
 */
export function acceptingComponents(
  product: Marked,
  search: EndComponentSearch,
  component: EndComponent,
  acceptance: Acceptance,
): EndComponent[] {
  const found = new Map<string, EndComponent[]>();
  const pending = [{ component, conjuncts: conjunctsOf(acceptance) }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { component, conjuncts } = item;
    const present = marksOf(product, component.choices);
    const violated = conjuncts.filter((part) => !accepts(part, (mark) => present.has(mark)));
    if (violated.length === 0) addOnce(found, component);
    if (violated.length === 0 || !violated.every((part) => isWithinReach(part, present))) continue;

    const avoided = violated.flatMap((part) => (part.op === 'fin' ? [part.mark] : []));
    if (avoided.length > 0) {
      const isClean = product.markSets.map((set) => !set.some((mark) => avoided.includes(mark)));
      for (const smaller of search.within(component, (choice) => isClean[product.choiceMarks[choice]])) {
        pending.push({ component: smaller, conjuncts });
      }
    } else {
      const others = conjuncts.filter((part) => part !== violated[0]);
      for (const option of 'parts' in violated[0] ? violated[0].parts : []) {
        pending.push({ component, conjuncts: [...others, ...conjunctsOf(option)] });
      }
    }
  }
  return [...found.values()].flat();
}

function addOnce(found: Map<string, EndComponent[]>, component: EndComponent): void {
  const { choices } = component;
  const key = `${choices[0]} ${choices.length}`;
  const alike = found.get(key) ?? [];
  if (alike.some((other) => other.choices.every((choice, i) => choice === choices[i]))) return;
  found.set(key, [...alike, component]);
}

/**
 * The cheapest marks to keep visiting, so that a run which sees no marks beyond `present` is accepted whichever others
 * it sees. The condition must accept `present` itself.
 */
export function neededMarks(acceptance: Acceptance, present: Set<number>, price: (mark: number) => number): number[] {
  if ('mark' in acceptance) return acceptance.op === 'inf' ? [acceptance.mark] : [];
  const options = acceptance.parts
    .filter((part) => accepts(part, (mark) => present.has(mark)))
    .map((part) => neededMarks(part, present, price));
  if (acceptance.op === 'and') return [...new Set(options.flat())];
  const total = (marks: number[]): number => marks.reduce((sum, mark) => sum + price(mark), 0);
  return options.reduce((best, marks) => (total(marks) < total(best) ? marks : best));
}
