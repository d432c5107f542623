/** A number for a person: at most `digits` significant digits, but whole numbers in full. */
export function figure(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return 'none';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-5 || size >= 1e15)) return Number(value.toPrecision(digits)).toExponential();
  const significant = Math.max(digits, Math.ceil(Math.log10(size + 1)));
  return value.toLocaleString('en-US', { maximumSignificantDigits: significant });
}

/** A share as a percentage that never rounds up to 100%. */
export function percent(share: number, digits = 3): string {
  while (share < 1 && digits < 17 && figure(100 * share, digits) === '100') digits++;
  return `${figure(100 * share, digits)}%`;
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

/** Breaks text at spaces into lines of at most `width` characters. A longer word stays whole. */
export function wrapWords(text: string, width: number, spaces: RegExp = / /): string[] {
  const [first, ...words] = text.split(spaces);
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
