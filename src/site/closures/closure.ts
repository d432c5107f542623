import type { Box } from '../../util/geometry.js';

/** Something that the robot is kept out of. It uses the user's names and metres, so it outlives a model. */
export type Closure =
  | { readonly place: string }
  | { readonly from: string; readonly to: string }
  | { readonly box: Box }
  /** One action at a place, which has failed too often. `aim` is the place that it leads to. */
  | { readonly at: string; readonly action: string; readonly aim: string };

/** A name as one word of a command. */
export function asWord(name: string): string {
  return /^[^\s"']+$/.test(name) && !/^(all|box|wait)$/i.test(name) ? name : JSON.stringify(name);
}

/** One place, the two ends of an edge, or none for a box. */
export function namesIn(closure: Closure): string[] {
  if ('box' in closure) return [];
  if ('place' in closure) return [closure.place];
  return 'from' in closure ? [closure.from, closure.to] : [...new Set([closure.at, closure.aim])];
}

/** The words that follow "close" or "open". */
export function wordsOf(closure: Closure): string {
  return 'box' in closure ? `box ${closure.box.join(' ')}` : namesIn(closure).map(asWord).join(' ');
}

/** Whether the same command opens both. An edge is the same either way round. */
export function isSameGround(a: Closure, b: Closure): boolean {
  const keyOf = (closure: Closure): string =>
    'box' in closure ? wordsOf(closure) : JSON.stringify(namesIn(closure).sort());
  return keyOf(a) === keyOf(b);
}
