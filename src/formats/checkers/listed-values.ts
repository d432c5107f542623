// The values of variables in files that list every state: PRISM's .sta, and the comments of Storm's DRN.
import { INT_RANGE, layOut, packInto, type Valuations } from '../../model/valuations.js';
import { GrowingArray, shared } from '../../util/arrays.js';
import type { Problems } from '../../util/problems.js';
import type { Lines } from './lines.js';

type NamedValue = readonly [name: string, text: string];

/** Gathers the values of one state after another. They only add to a model, so a fault in them is a warning. */
class ValueTable {
  /** Why the values cannot be used. */
  private fault?: string;
  private variables?: { name: string; type: 'bool' | 'int'; low: number; high: number }[];
  private readonly values = new GrowingArray<Int32Array>(Int32Array);
  private count = 0;

  refuse(fault: string): void {
    this.fault ??= fault;
  }

  add(state: number, row: readonly NamedValue[]): void {
    const typeOf = (text: string): 'bool' | 'int' => (/^(true|false)$/i.test(text) ? 'bool' : 'int');
    const variables = (this.variables ??= row.map(([name, text]) => {
      return { name, type: typeOf(text), low: INT_RANGE.high, high: INT_RANGE.low };
    }));
    if (state !== this.count++) this.fault ??= `state ${this.count - 1} has no values`;
    if (row.length !== variables.length || row.some(([name], slot) => name !== variables[slot].name)) {
      this.fault ??= `state ${state} has other variables than state 0`;
    }
    if (this.fault) return;
    row.forEach(([, text], slot) => {
      const variable = variables[slot];
      const value = typeOf(text) === 'bool' ? +/^t/i.test(text) : Number(text || NaN);
      if (typeOf(text) !== variable.type || value !== (value | 0)) {
        this.fault ??= `a value of state ${state} is not of the type ${variable.type}`;
      }
      [variable.low, variable.high] = [Math.min(variable.low, value), Math.max(variable.high, value)];
      this.values.push(value);
    });
  }

  finish(states: number, place: string, problems: Problems): Valuations | undefined {
    if (!this.variables?.length && !this.fault) return undefined;
    if (this.count !== states) this.fault ??= `${this.count} states have values, but the model has ${states}`;
    if (this.fault) {
      problems.warnings.push(
        `${place}: the values of the variables are left out, since ${this.fault}. Export the model again.`,
      );
      return undefined;
    }
    const { variables, width } = layOut(this.variables!);
    const rows = shared<Int32Array>(Int32Array, states * width);
    for (let state = 0, at = 0; state < states; state++) {
      for (const variable of variables) packInto(rows, state * width, variable, this.values.values[at++]);
    }
    return { variables, width, rows, areNames: false, definitions: new Map() };
  }
}

/** `(x,full)`, and then a line such as `0:(1,true)` for each state. */
export function readStateFile(lines: Lines, states: number): Valuations | undefined {
  const table = new ValueTable();
  const itemsOf = (list: string): string[] => list.split(',').map((item) => item.trim());
  const header = lines.next() ? /^\((.*)\)$/.exec(lines.text) : null;
  if (!header) table.refuse('it does not start with their names, such as (x,y)');
  const names = itemsOf(header?.[1] ?? '');
  while (header && lines.next()) {
    const [, state, list] = /^(\d+)\s*:\s*\((.*)\)$/.exec(lines.text) ?? [];
    if (list === undefined) table.refuse('a line is not of the form 0:(1,2)');
    else
      table.add(
        Number(state),
        itemsOf(list).map((text, slot) => [names[slot], text]),
      );
  }
  return table.finish(states, lines.place, lines.problems);
}

/**
 * Storm writes a comment such as `//[x=1 & !full]` under the line of each state. Storm 2.0 leaves out the name of a
 * Boolean that is true, so names are taken from whichever state has them. One that is always true is lost.
 */
export function readStateComments({ source, problems }: Lines, states: number): Valuations | undefined {
  if (!source.text.includes('//[')) return undefined;
  const comments = (): Iterable<RegExpExecArray> =>
    source.text.matchAll(/^[ \t]*state[ \t]+(\d+).*\n\s*\/\/\[(.*)\][ \t]*$/gm);
  const itemsOf = (list: string): NamedValue[] =>
    list.split('&').map((item) => {
      const [name, text] = item.split('=').map((side) => side.trim());
      return text === undefined ? [name.replace(/^!/, ''), String(!name.startsWith('!'))] : [name, text];
    });
  const names: string[] = [];
  for (const [, , list] of comments()) {
    itemsOf(list).forEach(([name], slot) => (names[slot] ||= name));
    if (names.every(Boolean)) break;
  }
  const table = new ValueTable();
  for (const [, state, list] of comments()) {
    const row = itemsOf(list).map(([name, text], slot): NamedValue => [name || names[slot], text]);
    table.add(
      Number(state),
      row.filter(([name]) => name),
    );
  }
  return table.finish(states, source.file, problems);
}

/** That comment, for an export. */
export function stateComment({ variables }: Valuations, values: readonly number[]): string {
  const items = variables.map(({ name, type }, slot) =>
    type === 'bool' ? `${values[slot] ? '' : '!'}${name}` : `${name}=${values[slot]}`,
  );
  return `//[${items.join('\t& ')}]`;
}
