import { quote } from '../util/text.js';

/** The numbers that a setting may take. */
export interface Range {
  readonly words: string;
  readonly holds: (value: number) => boolean;
}

export const ANY_NUMBER: Range = { words: 'a finite number', holds: Number.isFinite };
export const NOT_NEGATIVE: Range = { words: 'finite and at least 0', holds: (value) => value >= 0 && value < Infinity };
export const POSITIVE: Range = { words: 'finite and above 0', holds: (value) => value > 0 && value < Infinity };
export const PROBABILITY: Range = { words: 'between 0 and 1', holds: (value) => value >= 0 && value <= 1 };
/** One outcome's share. Rounding may put it just above 1, which the check of the sum allows for. */
export const SHARE: Range = { words: 'between 0 and 1', holds: (value) => value >= 0 && value <= 1 + 1e-6 };
export const COUNT: Range = {
  words: 'a whole number, 0 or more',
  holds: (value) => Number.isSafeInteger(value) && value >= 0,
};

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

function parseDecimal(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  const tidy = text.trim().replace(/^\u2212/, '-');
  return DECIMAL.test(tidy) ? Number(tidy) : NaN;
}

/** The value of a decimal number or of a fraction such as 1/3, or else NaN. */
export function parseNumber(text: string): number {
  const slash = text.indexOf('/');
  return slash < 0 ? parseDecimal(text) : parseDecimal(text.slice(0, slash)) / parseDecimal(text.slice(slash + 1));
}

export function decimalCommaFault(text: string): string {
  const cure = `Write decimals with a point (${text.replace(',', '.')}), and thousands with no separator.`;
  return `${quote(text)} seems to have a decimal comma. ${cure}`;
}

/** Why `text` is not a number in the range. */
export function numberFault(text: string, range: Range): string {
  const tidy = text.trim();
  if (/^[+-]?\d+,\d+([eE][+-]?\d+)?$/.test(tidy)) return decimalCommaFault(tidy);
  if (!Number.isNaN(parseNumber(tidy))) return `it is ${tidy.slice(0, 40)}, but must be ${range.words}.`;
  if (tidy.endsWith('%')) return `${quote(text)} is a percentage. Write a plain number, such as 0.9 for 90%.`;
  return `${quote(text)} is not a number. Write it like 2, 0.25, 1e-3 or 1/3, with no unit or separator.`;
}
