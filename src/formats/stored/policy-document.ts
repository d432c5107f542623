import { InputError } from '../../util/errors.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Schedule } from '../../verify/controller.js';
import type { Source } from '../text.js';
import { POLICY_FORMAT, POLICY_VERSION } from './policy.js';

interface PolicyTable {
  readonly stage: number;
  readonly routine?: number;
  readonly leg?: number;
  readonly actions: Readonly<Record<string, unknown>>;
}

/** A policy file that is consistent in itself. Its names are not yet matched with a model. */
export interface PolicyDocument {
  readonly propositions: readonly string[];
  readonly letters: readonly (readonly string[])[];
  readonly initial: number;
  readonly stages: readonly { readonly next: number[]; readonly marks: number[][] }[];
  readonly routines: readonly Schedule[];
  readonly tables: readonly PolicyTable[];
}

const WRITE_AGAIN = 'Write the policy again with `rondo plan MISSION --policy FILE`.';

/** A value of the file, with its path for messages. */
class Entry {
  constructor(
    private readonly file: string,
    private readonly path: string,
    readonly value: unknown,
  ) {}

  private refuse(expected: string): never {
    throw new InputError(
      `${this.file}: ${this.path} ${this.value === undefined ? 'is missing. It ' : ''}must be ${expected}.`,
    );
  }

  record(): Record<string, unknown> {
    const { value } = this;
    const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isRecord ? (value as Record<string, unknown>) : this.refuse('an object');
  }

  fields<Key extends string>(...keys: Key[]): Record<Key, Entry> {
    const record = this.record();
    const unknown = Object.keys(record).find((key) => !keys.includes(key as Key));
    if (unknown !== undefined) {
      const where = this.path && ` in ${this.path}`;
      throw new InputError(`${this.file}: unknown key ${quote(unknown)}${where}. ${suggestion(unknown, keys)}`);
    }
    const entry = (key: Key): Entry => new Entry(this.file, this.path ? `${this.path}.${key}` : key, record[key]);
    return Object.fromEntries(keys.map((key) => [key, entry(key)])) as Record<Key, Entry>;
  }

  list(length?: number): Entry[] {
    if (!Array.isArray(this.value)) this.refuse('a list');
    if (length !== undefined && this.value.length !== length) this.refuse(`a list of ${length}, one for each letter`);
    return this.value.map((item, index) => new Entry(this.file, `${this.path}[${index}]`, item));
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.refuse('a name in quotes');
  }

  flag(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.refuse('true or false');
  }

  whole(below = Infinity): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < below) return value;
    if (below === 0) this.refuse('left out, since there is none that it could refer to');
    return this.refuse(below === Infinity ? 'a whole number, 0 or more' : `a whole number from 0 to ${below - 1}`);
  }
}

function parseJson(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /end of JSON/.test(message) ? source.text.length : Number(/position (\d+)/.exec(message)?.[1]);
    const place = Number.isNaN(position) ? source.file : source.place(position);
    const reason = quote(message.replace(/ in JSON at .*/s, '').replaceAll(/\s+/g, ' '));
    throw new InputError(`${place}: this is not valid JSON: ${reason}. ${WRITE_AGAIN}`);
  }
}

function checkVersion(file: string, root: unknown): void {
  const { format, version } = (root ?? {}) as Record<string, unknown>;
  if (format !== POLICY_FORMAT)
    throw new InputError(`${file}: this is not one of Rondo's policy files. ${WRITE_AGAIN}`);
  if (typeof version === 'number' && version > POLICY_VERSION) {
    throw new InputError(
      `${file}: the policy has format version ${version}, and this Rondo reads up to version ${POLICY_VERSION}. ` +
        'Update Rondo.',
    );
  }
  if (version !== POLICY_VERSION) throw new InputError(`${file}: version must be ${POLICY_VERSION}. ${WRITE_AGAIN}`);
}

export function readPolicyDocument(source: Source): PolicyDocument {
  const json = parseJson(source);
  checkVersion(source.file, json);
  const root = new Entry(source.file, '', json).fields(
    'format',
    'version',
    'planned',
    'automaton',
    'routines',
    'tables',
  );
  const automaton = root.automaton.fields('propositions', 'letters', 'marks', 'initial', 'stages');
  const names = (entry: Entry): string[] => entry.list().map((name) => name.text());
  const letters = automaton.letters.list().map(names);
  const [markCount, stageCount] = [automaton.marks.list().length, automaton.stages.list().length];
  const marksIn = (entry: Entry): number[] => entry.list().map((mark) => mark.whole(markCount));

  const stages = automaton.stages.list().map((entry) => {
    const { next, marks } = entry.fields('remaining', 'next', 'marks');
    return {
      next: next.list(letters.length).map((stage) => stage.whole(stageCount)),
      marks: marks.list(letters.length).map(marksIn),
    };
  });
  const routines = root.routines.list().map((entry) => {
    const { interval, growing, legs } = entry.fields('interval', 'growing', 'legs');
    return { interval: interval.whole(), growing: growing.flag(), legs: marksIn(legs) };
  });
  const tables = root.tables.list().map((entry) => {
    const fields = entry.fields('stage', 'routine', 'leg', 'actions');
    const optional = (field: Entry, below: number): number | undefined =>
      field.value === undefined ? undefined : field.whole(below);
    const routine = optional(fields.routine, routines.length);
    const leg = optional(fields.leg, routine === undefined ? 0 : routines[routine].legs.length);
    return { stage: fields.stage.whole(stageCount), routine, leg, actions: fields.actions.record() };
  });
  const initial = automaton.initial.whole(stageCount);
  return { propositions: names(automaton.propositions), letters, initial, stages, routines, tables };
}
