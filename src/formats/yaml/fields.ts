import { nearest, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Value } from './value.js';

function cureFor(key: string, value: Value, known: readonly string[]): string {
  if (/:\S/.test(key)) return 'Put a space after the colon.';
  const mayBeSplitOff = value.scalar === '' && nearest(key, known) === undefined;
  return suggestion(key, known) + (mayBeSplitOff ? ' Inside braces, text that has a comma needs quotes.' : '');
}

/** The settings in a map, by key. */
export class Fields {
  /** The keys that were probably meant by unknown ones. Their absence has been reported with those. */
  private readonly misspelt = new Set<string>();

  /** Among known keys, one with nothing after it is not absent: it may be where the file was cut short. */
  private isStrict = false;

  constructor(
    readonly owner: Value,
    private readonly values: Map<string, Value>,
  ) {}

  get keys(): string[] {
    return [...this.values.keys()];
  }

  /** An optional setting. One that is null counts as absent. */
  get(key: string): Value | undefined {
    const value = this.getName(key);
    return value?.isNull && value.scalar !== '' ? undefined : value;
  }

  /** An optional name, for which `null` is as good as any other word. */
  getName(key: string): Value | undefined {
    const value = this.values.get(key);
    return value?.scalar === '' && !(this.isStrict && value.isNull) ? undefined : value;
  }

  /** A setting that must be there. `example` shows a value for it. */
  need(key: string, example = '...'): Value | undefined {
    const value = this.values.get(key);
    if (value || this.misspelt.has(key) || !(this.owner.isMap || this.owner.isNull)) return value;
    return this.owner.error(`"${key}" is missing. Add "${key}: ${example}".`);
  }

  allowOnly(known: readonly string[], where = ''): void {
    this.isStrict = true;
    const allowed = new Set(known);
    for (const [key, value] of this.values) {
      if (allowed.has(key)) continue;
      const cure = cureFor(key, value, known);
      value.called(this.owner.subject).error(`unknown key ${quote(key)}${where}. ${cure}`);
      this.misspelt.add(nearest(key.split(':')[0], known) ?? key);
      this.values.delete(key);
    }
  }
}
