import type { ShownVariable } from '../page/data.js';
import { byId, element } from './dom.js';

/** A valuation is one number, with a digit for each variable. */
export function digitOf(valuation: number, { stride, texts }: ShownVariable): number {
  return Math.floor(valuation / stride) % texts.length;
}

/** The values in words. A Boolean that is false is left out. */
export function valuationTexts(variables: readonly ShownVariable[], valuation: number): string[] {
  return variables.flatMap((variable) => {
    const digit = digitOf(valuation, variable);
    if (variable.isBoolean) return digit === 1 ? variable.name : [];
    return `${variable.name} ${variable.texts[digit]}`;
  });
}

interface Control {
  readonly variable: ShownVariable;
  readonly input: HTMLInputElement;
  readonly reading: HTMLElement;
}

/** A check box or a slider for each variable. */
export class Picker {
  private readonly controls: readonly Control[];

  constructor(variables: readonly ShownVariable[], onChange: () => void) {
    this.controls = variables.map((variable) => {
      const kind = variable.isBoolean
        ? { type: 'checkbox' }
        : { type: 'range', min: 0, max: variable.texts.length - 1 };
      const input = Object.assign(document.createElement('input'), kind, { name: variable.name });
      const reading = element('b', '');
      input.addEventListener('input', () => {
        this.set(this.valuation);
        onChange();
      });
      const parts = variable.isBoolean ? [input, variable.name] : [variable.name, input, reading];
      byId('values').append(element('label', '', ...parts));
      return { variable, input, reading };
    });
    byId('values').hidden = false;
  }

  get valuation(): number {
    return this.controls.reduce(
      (sum, { variable, input }) => sum + variable.stride * (variable.isBoolean ? +input.checked : input.valueAsNumber),
      0,
    );
  }

  set(valuation: number): void {
    for (const { variable, input, reading } of this.controls) {
      const digit = digitOf(valuation, variable);
      if (variable.isBoolean) input.checked = digit === 1;
      else input.valueAsNumber = digit;
      reading.textContent = variable.texts[digit];
    }
  }
}
