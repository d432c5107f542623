import * as v from 'valibot';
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
  /** What ended a cycle when it was planned, if the file says. */
  readonly optimize?: string;
  readonly propositions: readonly string[];
  readonly letters: readonly (readonly string[])[];
  readonly initial: number;
  readonly stages: readonly { readonly next: number[]; readonly marks: number[][] }[];
  readonly routines: readonly Schedule[];
  readonly tables: readonly PolicyTable[];
}

const WRITE_AGAIN = 'Write the policy again with `rondo plan MISSION --policy FILE`.';

/** An object with these keys and no others. */
function fields<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(entries, ({ expected, input }) =>
    expected === 'never' ? suggestion(String(input), Object.keys(entries)) : 'an object',
  );
}

function listOf<Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> {
  return v.array(item, 'a list');
}

/** A whole number, which may have to be an index into a list of `below` entries. */
function whole(below = Infinity): v.GenericSchema<unknown, number> {
  const range = below === Infinity ? ', 0 or more' : ` from 0 to ${below - 1}`;
  const expected = below === 0 ? 'left out, since there is none that it could refer to' : `a whole number${range}`;
  return v.pipe(v.number(expected), v.integer(expected), v.minValue(0, expected), v.ltValue(below, expected));
}

const NAMES = listOf(v.string('a name in quotes'));
const ANY_LIST = listOf(v.unknown());
const UNREAD = v.optional(v.unknown());
/** Taken as it is: a copy of a million actions would be slow, and would lose a state named `__proto__`. */
const ACTIONS = v.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'an object',
);

const PLANNED = v.object({ optimize: v.string() });

/** The lists of the file. Their lengths bound the numbers in their entries, so those are checked afterwards. */
const OUTLINE = fields({
  format: UNREAD,
  version: UNREAD,
  planned: UNREAD,
  automaton: fields({
    propositions: NAMES,
    letters: listOf(NAMES),
    marks: ANY_LIST,
    initial: UNREAD,
    stages: ANY_LIST,
  }),
  routines: ANY_LIST,
  tables: ANY_LIST,
  values: UNREAD,
});

/** Each schema's message says what the value must be. `at` is the path of `value` in the file. */
function checked<T>(file: string, at: string, schema: v.GenericSchema<unknown, T>, value: unknown): T {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], expected, input, message }] = result.issues;
  const pathOf = (items: readonly v.IssuePathItem[]): string =>
    (at + items.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('')).replace(
      /^\./,
      '',
    );
  if (expected === 'never') {
    const owner = pathOf(path.slice(0, -1));
    throw new InputError(`${file}: unknown key ${quote(String(input))}${owner && ` in ${owner}`}. ${message}`);
  }
  throw new InputError(
    `${file}: ${pathOf(path)} ${input === undefined ? `is missing. ${WRITE_AGAIN}` : `must be ${message}.`}`,
  );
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
  const { file } = source;
  const outline = checked(file, '', OUTLINE, json);
  const { propositions, letters, marks, stages, initial } = outline.automaton;
  const [stage, markList] = [whole(stages.length), listOf(whole(marks.length))];
  const perLetter = <Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> =>
    v.pipe(listOf(item), v.length(letters.length, `a list of ${letters.length}, one for each letter`));
  const stageSchema = fields({ remaining: UNREAD, next: perLetter(stage), marks: perLetter(markList) });
  const flag = v.boolean('true or false');
  const routineSchema = fields({ interval: whole(), growing: flag, timed: v.optional(flag), legs: markList });
  const routines = checked(file, 'routines', listOf(routineSchema), outline.routines);
  const tableSchema = fields({
    stage,
    routine: v.optional(whole(routines.length)),
    leg: v.optional(whole()),
    actions: ACTIONS,
  });
  const tables = checked(file, 'tables', listOf(tableSchema), outline.tables);
  tables.forEach(({ routine = -1, leg }, index) => {
    checked(file, `tables[${index}].leg`, v.optional(whole(routines[routine]?.legs.length ?? 0)), leg);
  });
  return {
    optimize: v.is(PLANNED, outline.planned) ? outline.planned.optimize : undefined,
    propositions,
    letters,
    initial: checked(file, 'automaton.initial', stage, initial),
    stages: checked(file, 'automaton.stages', listOf(stageSchema), stages),
    routines,
    tables,
  };
}
