/** The equations of the states ranked `first` up to `last`, as two streams that a sweep reads straight through. */
export interface Block {
  first: number;
  last: number;
  /** Per state its number of choices; per choice its number of outcomes, then their ranks. */
  links: Int32Array;
  /** Per choice its constant term, then its outcomes' probabilities. */
  terms: Float64Array;
  /** The change per sweep below which the block has converged. */
  tolerance: number;
  /** Roughly how far it is out of balance, from its own last change and its neighbours' changes since. */
  pending: number;
  /** Its change when its choices were last pruned. */
  prunedAt: number;
  sweeps: number;
}

/** A block with room for `size` links and terms. It takes over the arrays of `spare` if they are large enough. */
export function newBlock(first: number, last: number, size: number, spare?: Block): Block {
  const fits = spare !== undefined && spare.links.length >= size;
  const links = fits ? spare.links : new Int32Array(Math.ceil(1.25 * size));
  const terms = fits ? spare.terms : new Float64Array(links.length);
  return { first, last, links, terms, tolerance: NaN, pending: Infinity, prunedAt: Infinity, sweeps: 0 };
}

/** The Bellman kernel: gives each state of the block its least correction, and returns the largest change. */
export function sweep({ first, last, links, terms }: Block, correction: Float64Array): number {
  let change = 0;
  for (let rank = first, link = 0, term = 0; rank < last; rank++) {
    let least = Infinity;
    for (let choices = links[link++]; choices > 0; choices--) {
      let sum = terms[term++];
      for (let outcomes = links[link++]; outcomes > 0; outcomes--) sum += terms[term++] * correction[links[link++]];
      if (sum < least) least = sum;
    }
    const moved = Math.abs(least - correction[rank]);
    if (moved > change) change = moved;
    correction[rank] = least;
  }
  return change;
}

/** Removes the choices that are worse than the best by more than `margin`. */
export function prune({ first, last, links, terms }: Block, correction: Float64Array, margin: number): void {
  let [keptLink, keptTerm] = [0, 0];
  for (let rank = first, link = 0, term = 0; rank < last; rank++) {
    const head = keptLink++;
    const limit = correction[rank] + margin;
    let kept = 0;
    for (let choices = links[link++]; choices > 0; choices--) {
      const outcomes = (links[keptLink] = links[link++]);
      let sum = (terms[keptTerm] = terms[term++]);
      for (let i = 1; i <= outcomes; i++) {
        sum += (terms[keptTerm + i] = terms[term++]) * correction[(links[keptLink + i] = links[link++])];
      }
      if (sum <= limit || (choices === 1 && kept === 0)) {
        keptLink += outcomes + 1;
        keptTerm += outcomes + 1;
        kept++;
      }
    }
    links[head] = kept;
  }
}
