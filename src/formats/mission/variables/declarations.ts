// Reads `variables`, `battery`, `penalties`, `wait` and `deadlines`, each by itself.
import type { Battery, Deadline, Dynamics, PlainAction, VariableRule } from '../../../model/dynamics.js';
import { reserveLevel } from '../../../model/dynamics.js';
import { withCommas } from '../../../util/text.js';
import { NOT_NEGATIVE, parseNumber, POSITIVE, type Range } from '../../numbers.js';
import type { Fields, Value } from '../../yaml/value.js';
import { readExpression } from './expressions.js';

export const VARIABLE_KEYS = ['range', 'initial', 'rises', 'falls'];
export const BATTERY_KEYS = ['lasts', 'reserve', 'levels'];
export const PENALTY_KEYS = ['while', 'rate'];
export const WAIT_KEYS = ['cost', 'time'];
export const DEADLINE_KEYS = ['reach', 'within', 'step', 'late'];

/** The most values of a variable, levels of a battery and ticks of a clock. */
const MOST_VALUES = 1_000_000;
const MOST_DEADLINES = 16;
const BATTERY_DEFAULTS = { reserve: 0.1, levels: 100 };

const WHOLE: Range = {
  words: 'a whole number between -2,000,000,000 and 2,000,000,000',
  holds: (value) => Number.isInteger(value) && Math.abs(value) <= 2e9,
};
const LEVELS: Range = {
  words: `a whole number from 1 to ${withCommas(MOST_VALUES)}`,
  holds: (value) => Number.isInteger(value) && value >= 1 && value <= MOST_VALUES,
};
const RESERVE: Range = { words: 'a share of at least 0 and below 1', holds: (value) => value >= 0 && value < 1 };
const MEAN_TIME: Range = { words: 'a mean time between 1e-9 and 1e15', holds: (time) => time >= 1e-9 && time <= 1e15 };

function readBoolean(name: string, fields: Fields): VariableRule {
  const given = fields.need('initial', 'false');
  const isNumber = !Number.isNaN(parseNumber(given?.scalar ?? ''));
  if (isNumber) given?.error('a number needs a range, as in "range: [0, 2]". For a Boolean, write true or false.');
  const [rises, falls] = ['rises', 'falls'].map((key) => fields.get(key)?.number(MEAN_TIME));
  return { name, isBoolean: true, low: 0, high: 1, initial: Number(!isNumber && given?.flag() === true), rises, falls };
}

function readWhole(name: string, fields: Fields, range: Value): VariableRule {
  for (const key of ['rises', 'falls']) {
    fields.get(key)?.error('only a Boolean changes by itself. Remove this, or remove "range".');
  }
  const ends = range.numbers('[least, greatest]', 2) && range.items().map((item) => item.number(WHOLE));
  const [low, high] = ends ?? [];
  const faulty = { name, isBoolean: false, low: 0, high: 0, initial: 0 };
  if (low === undefined || high === undefined) return faulty;
  if (low > high) return range.error(`it is empty. Write the lesser number first: [${high}, ${low}].`) ?? faulty;
  if (high - low >= MOST_VALUES) {
    return range.error(`it has more than the limit of ${withCommas(MOST_VALUES)} values. Narrow it.`) ?? faulty;
  }
  const inRange: Range = {
    words: `a whole number from ${low} to ${high}`,
    holds: (value) => Number.isInteger(value) && value >= low && value <= high,
  };
  return { name, isBoolean: false, low, high, initial: fields.get('initial')?.number(inRange) ?? low };
}

export function readVariable(name: string, entry: Value): VariableRule {
  // It is also the last part of a topic's name.
  if (!/^[A-Za-z_]\w*$/.test(name) || /^(true|false)$/i.test(name)) {
    entry.error('a variable\'s name has letters from a to z, digits and "_", and starts with a letter. Rename it.');
  }
  const fields = entry.fields(VARIABLE_KEYS);
  const range = fields.get('range');
  return range ? readWhole(name, fields, range) : readBoolean(name, fields);
}

export function readBattery(value: Value): Battery {
  const fields = value.fields(BATTERY_KEYS);
  const battery = {
    lasts: fields.need('lasts', '<the duration from full to empty>')?.number(POSITIVE) ?? 1,
    levels: fields.get('levels')?.number(LEVELS) ?? BATTERY_DEFAULTS.levels,
    reserve: fields.get('reserve')?.number(RESERVE) ?? BATTERY_DEFAULTS.reserve,
  };
  if (reserveLevel(battery) >= battery.levels) value.warn('no level lies between full and the reserve. Add "levels".');
  return battery;
}

export function readPenalties(list: Value | undefined): Dynamics['penalties'] {
  return (list?.oneOrMore() ?? []).flatMap((item, index) => {
    const fields = item.called(`penalty ${index + 1}`).fields(PENALTY_KEYS);
    const condition = readExpression(fields.need('while', '<condition>'));
    const rate = fields.need('rate', '1')?.number(NOT_NEGATIVE);
    return condition && rate !== undefined ? { condition, rate } : [];
  });
}

/** One number is both the cost and the duration. */
export function readWait(value: Value): PlainAction {
  const fields = value.isMap ? value.fields(WAIT_KEYS) : undefined;
  const time = (fields ? fields.need('time', '10') : value)?.number(POSITIVE) ?? 1;
  return { cost: fields?.get('cost')?.number(NOT_NEGATIVE) ?? time, time };
}

/** `stepFor` gives the step of a clock that has none, from its `within` and the number of deadlines. */
export function readDeadlines(
  list: Value | undefined,
  stepFor: (within: number, count: number) => Pick<Deadline, 'step' | 'scales'>,
): Deadline[] {
  const items = list?.oneOrMore() ?? [];
  if (items.length > MOST_DEADLINES) {
    list?.error(`there are more than the limit of ${MOST_DEADLINES}. To see many sites evenly, use tour(...).`);
    return [];
  }
  return items.flatMap((item, index) => {
    const fields = item.called(`deadline ${index + 1}`).fields(DEADLINE_KEYS);
    const reach = readExpression(fields.need('reach', '<label>'));
    const within = fields.need('within', '600')?.number(POSITIVE);
    const late = fields.get('late')?.number(NOT_NEGATIVE);
    if (!reach || within === undefined) return [];
    const fitting: Range = {
      words: `between ${+(within / MOST_VALUES).toPrecision(6)} and "within"`,
      holds: (step) => step > 0 && step <= within && within / step <= MOST_VALUES,
    };
    const step = fields.get('step')?.number(fitting);
    return { reach, within, late, ...(step === undefined ? stepFor(within, items.length) : { step }) };
  });
}
