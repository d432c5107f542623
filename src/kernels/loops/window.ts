// The loops of src/solver/value-iteration/window.ts. A block's equations are two streams, which a sweep reads straight
// through. `links` has per state its number of choices, and per choice its number of outcomes and then their ranks.
// `terms` has per choice its constant term, and then its outcomes' probabilities.
import type { int } from './int.js';

const FETCHED = 32;

/** Reads a little of the next states' rows. These reads wait for memory together, and not one after another. */
function fetch(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  order: Uint32Array,
  first: int,
  last: int,
): number {
  let sum: number = 0;
  for (let rank = first; rank < first + FETCHED && rank < last; rank++) {
    const choice = choiceStart[order[rank]];
    const outcome = outcomeStart[choice];
    const final = outcomeStart[choiceStart[order[rank] + 1]] - 1;
    sum +=
      choiceCost[choice] +
      outcomeProbability[outcome] +
      outcomeProbability[final] +
      (outcomeState[outcome] ^ outcomeState[final]);
  }
  return sum;
}

export function rankStates(order: Uint32Array, size: int, rankOf: Int32Array): void {
  for (let rank = 0; rank < size; rank++) rankOf[order[rank]] = rank;
}

export function addCorrections(order: Uint32Array, size: int, correction: Float64Array, value: Float64Array): void {
  for (let rank = 0; rank < size; rank++) value[order[rank]] += correction[rank];
}

/**
 * Writes down the equations of the ranks from `first` on, in terms of corrections, with each chance of staying put
 * solved for. Each state starts from the mean correction of the earlier ones that its best choice leads to. The block
 * ends at `last`, or from `least` on at a state that depends mainly on the block itself. Returns where.
 *
 * `cursor` holds the ends of the two streams and the size of the `fringe`: the later ranks that they name, each of
 * which borrows from a `lender`. `found` gets the least cost of a best choice, the mean leap of its bad luck, and a sum
 * that only keeps the compiler from dropping `fetch`.
 */
export function packBlock(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  value: Float64Array,
  arrival: Float64Array,
  order: Uint32Array,
  rankOf: Int32Array,
  first: int,
  least: int,
  last: int,
  correction: Float64Array,
  lender: Int32Array,
  fringe: Int32Array,
  links: Int32Array,
  terms: Float64Array,
  cursor: Int32Array,
  found: Float64Array,
): int {
  let link = cursor[0];
  let term = cursor[1];
  let fringeSize = cursor[2];
  let lightest: number = Infinity;
  let allAhead: number = 0;
  let leaps: number = 0;
  let rank = first;
  for (; rank < last; rank++) {
    if (((rank - first) & (FETCHED - 1)) === 0) {
      found[2] = fetch(choiceStart, outcomeStart, outcomeState, outcomeProbability, choiceCost, order, rank, last);
    }
    const state = order[rank];
    const here = value[state];
    const head = link++;
    const firstTerm = term;
    let choices = 0;
    let lowest: number = Infinity;
    let best = choiceStart[state];
    let bestLink = link;
    let bestTerm = term;
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (allowed[choice] === 0) continue;
      let constant = choiceCost[choice];
      let staying: number = 0;
      let count = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const next = outcomeState[outcome];
        const probability = outcomeProbability[outcome];
        if (ends[outcome] === 1) constant += probability * (arrival[next] - here);
        else if (next === state) staying += probability;
        else {
          const target = rankOf[next];
          constant += probability * (value[next] - here);
          count++;
          links[link + count] = target;
          terms[term + count] = probability;
          if (lender[target] < 0) {
            lender[target] = rank;
            fringe[fringeSize++] = target;
          }
        }
      }
      links[link] = count;
      terms[term] = constant;
      if (staying > 0) {
        const tries = 1 / Math.max(1 - staying, 1e-15);
        for (let i = 0; i <= count; i++) terms[term + i] *= tries;
      }
      if (terms[term] < lowest) {
        lowest = terms[term];
        best = choice;
        bestLink = link;
        bestTerm = term;
      }
      link += count + 1;
      term += count + 1;
      choices++;
    }
    links[head] = choices;

    let sum: number = 0;
    let ahead: number = 0;
    let inner: number = 0;
    for (let i = links[bestLink]; i > 0; i--) {
      const target = links[bestLink + i];
      const probability = terms[bestTerm + i];
      if (target > rank) {
        ahead += probability;
        leaps += probability * (target - rank);
      } else {
        sum += probability * correction[target];
        if (target >= first) inner += probability;
      }
    }
    allAhead += ahead;
    if (2 * inner > 1 - ahead && rank >= least) {
      link = head;
      term = firstTerm;
      break;
    }
    correction[rank] = ahead < 0.999999 ? sum / (1 - ahead) : rank > 0 ? correction[rank - 1] : 0;
    if (choiceCost[best] < lightest) lightest = choiceCost[best];
  }
  cursor[0] = link;
  cursor[1] = term;
  cursor[2] = fringeSize;
  found[0] = lightest;
  found[1] = allAhead > 0 ? leaps / allAhead : 0;
  return rank;
}

/** Gives the fringe from `front` on its lenders' corrections, and forgets the rest. Returns its new size. */
export function lend(fringe: Int32Array, size: int, front: int, lender: Int32Array, correction: Float64Array): int {
  let kept = 0;
  for (let i = 0; i < size; i++) {
    const rank = fringe[i];
    if (rank < front) continue;
    // The state that ended a block was written down and taken back, and may be a lender all the same.
    correction[rank] = correction[lender[rank] < front ? lender[rank] : front - 1];
    fringe[kept++] = rank;
  }
  return kept;
}

/** The Bellman kernel: gives each state of a block its least correction, and returns the largest change. */
export function sweepBlock(
  first: int,
  last: int,
  links: Int32Array,
  link: int,
  terms: Float64Array,
  term: int,
  correction: Float64Array,
): number {
  let change: number = 0;
  for (let rank = first; rank < last; rank++) {
    let least: number = Infinity;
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

/** Removes a block's choices that are worse than the best by more than `margin`. Returns how many terms are left. */
export function pruneBlock(
  first: int,
  last: int,
  links: Int32Array,
  link: int,
  terms: Float64Array,
  term: int,
  correction: Float64Array,
  margin: number,
): int {
  const firstTerm = term;
  let keptLink = link;
  let keptTerm = term;
  for (let rank = first; rank < last; rank++) {
    const head = keptLink++;
    const limit = correction[rank] + margin;
    let kept = 0;
    for (let choices = links[link++]; choices > 0; choices--) {
      const outcomes = links[link++];
      let sum = terms[term++];
      links[keptLink] = outcomes;
      terms[keptTerm] = sum;
      for (let i = 1; i <= outcomes; i++) {
        const target = links[link++];
        const probability = terms[term++];
        links[keptLink + i] = target;
        terms[keptTerm + i] = probability;
        sum += probability * correction[target];
      }
      if (sum <= limit || (choices === 1 && kept === 0)) {
        keptLink += outcomes + 1;
        keptTerm += outcomes + 1;
        kept++;
      }
    }
    links[head] = kept;
  }
  return keptTerm - firstTerm;
}
