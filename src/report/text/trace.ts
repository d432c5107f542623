// The files in which `rondo simulate` lists its steps.
import type { SimulatedStep } from '../../execution/simulation.js';
import { actionName, labelsAt, type Model } from '../../model/model.js';
import { stateName, valuesOfState } from '../../model/names.js';

/** A file with one line for each step. */
export interface TraceFormat {
  readonly header: string;
  line: (step: SimulatedStep) => string;
}

/** A last column with the variables' values, in a model whose states have values that their names do not show. */
function valuesColumn({ states }: Model, state: number): string[] {
  return states.places.valuations?.areNames === false ? [valuesOfState(states, state) ?? ''] : [];
}

/** The state, a tab and the action. */
export function plainTrace(model: Model): TraceFormat {
  return {
    header: '',
    line: ({ state, choice }) =>
      `${[stateName(model.states, state), actionName(model, choice), ...valuesColumn(model, state)].join('\t')}\n`,
  };
}

/**
 * A CSV field that a spreadsheet takes as text. It would run one that starts with `=`, `+`, `-` or `@`, so such a one
 * gets an apostrophe first, as does one that starts with an apostrophe itself.
 */
function textField(text: string): string {
  const safe = /^\s*[=+\-@＝＋－＠']|^[\t\r]/.test(text) ? `'${text}` : text;
  return `"${safe.replaceAll('"', '""')}"`;
}

/** Sums of many steps are rounded, so that 0.1 + 0.2 reads 0.3. */
function numberField(value: number): number {
  return Number(value.toPrecision(12));
}

/** The totals on entering a state, that state's labels, and the action then taken. */
export function csvTrace(model: Model): TraceFormat {
  const fields = new Map<number, string>();
  function stateFields(state: number, choice: number): string {
    let text = fields.get(choice);
    if (text === undefined) {
      const texts = [stateName(model.states, state), actionName(model, choice), labelsAt(model, state).join(' ')];
      fields.set(choice, (text = [...texts, ...valuesColumn(model, state)].map(textField).join(',')));
    }
    return text;
  }
  return {
    header: `time,cost,cycle,state,action,labels${valuesColumn(model, 0).length > 0 ? ',values' : ''}\n`,
    line: ({ state, choice, time, cost, cycles }) =>
      `${numberField(time)},${numberField(cost)},${cycles},${stateFields(state, choice)}\n`,
  };
}
