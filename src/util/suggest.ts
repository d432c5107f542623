import { distance } from 'fastest-levenshtein';
import { quote } from './text.js';

const MOST_LISTED = 12;
const LONGEST_WORD = 200;

/** The candidate that `word` is probably a slip for. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  let least = Math.min(4, Math.max(2, word.length / 2.5 + 1));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart < least) [best, least] = [candidate, apart];
  }
  return best;
}

export function listOf(names: readonly string[]): string {
  const rest = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '';
  return names.slice(0, MOST_LISTED).map(quote).join(', ') + rest;
}

/** The cure for an unknown name: the nearest known one, or else some of them. */
export function suggestion(word: string, candidates: readonly string[]): string {
  const near = nearest(word, candidates);
  if (near !== undefined) return `Did you mean ${quote(near)}?`;
  return candidates.length > 0 ? `Use one of ${listOf(candidates)}.` : 'There are none.';
}
