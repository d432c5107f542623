// One pass of the fast solver. A state's value depends on cheaper states and, through bad luck, on slightly dearer
// ones; that influence dies off geometrically. So the states are visited once, from cheap to dear, in blocks about one
// step wide, and Gauss-Seidel sweeps run only over a window of the newest blocks, packed so that it stays in the cache.
// The pass computes a correction to the given values. States ahead of the window borrow a neighbour's.
import type { Problem, Ticker } from '../problem.js';
import { Anderson } from './anderson.js';
import { type Block, newBlock, prune, sweep } from './block.js';
import type { Worths } from './greedy.js';

/** The window holds this many blocks. */
export const DEPTH = 40;
/** A block has at least this many states, so that its bookkeeping is negligible. */
const MIN_BLOCK = 24;
/** The window moves on after this many rounds at the latest. The next pass takes up what it has left. */
const MAX_STALL = 300;
/** A window that has stood still for this many rounds has a slow mode, and is extrapolated every few rounds. */
const STALLED = 6;
const EXTRAPOLATE_EVERY = 2;
/** A free choice is solved to this share of the tolerance of a paid one. */
const FREE_SHARE = 0.02;

/** A pass corrects `value` in place. */
interface Pass extends Worths {
  /** The states by rising value. */
  readonly order: Uint32Array;
  /** Rising ranks that no block may span, since the states before each can be finished first. */
  readonly cuts: readonly number[];
  /** Per state: a choice that is nearly the best. */
  readonly policy: Int32Array;
  /** The largest change of a converged state, relative to the cost of its choice. */
  readonly tolerance: number;
  /** Once `work` has reached this, the window waits for no block. */
  readonly budget: number;
}

export class WindowSweeper {
  /** How often all passes together have swept a state, on average. */
  work = 0;
  private readonly rankOf: Int32Array;
  /** Per rank. */
  private readonly correction: Float64Array;
  /** Per rank: the state in the window whose correction it borrows, or -1. */
  private readonly lender: Int32Array;
  /** The ranks ahead of the window that it depends on. */
  private readonly fringe: Int32Array;
  private fringeSize = 0;
  /** How many ranks ahead the last block's bad luck leads, on average. The next block is at least that wide. */
  private reach = 0;
  private readonly window: Block[] = [];
  private readonly spare: Block[] = [];
  private readonly freeWeight: number;

  constructor(private readonly problem: Problem) {
    const { stateCount, choiceCost } = problem.mdp;
    this.rankOf = new Int32Array(stateCount);
    this.correction = new Float64Array(stateCount);
    this.lender = new Int32Array(stateCount);
    this.fringe = new Int32Array(stateCount);
    let least = Infinity;
    for (let choice = 0; choice < choiceCost.length; choice++) {
      if (choiceCost[choice] < least && choiceCost[choice] > 0 && problem.allowed[choice] === 1)
        least = choiceCost[choice];
    }
    this.freeWeight = FREE_SHARE * least;
  }

  /** What a choice's residual is judged against. */
  weightOf(choice: number): number {
    return this.problem.mdp.choiceCost[choice] || this.freeWeight;
  }

  pass(pass: Pass, tick?: Ticker): void {
    const { order, value, budget } = pass;
    const { rankOf, correction, window } = this;
    for (let rank = 0; rank < order.length; rank++) rankOf[order[rank]] = rank;
    this.lender.fill(-1);
    this.fringeSize = this.reach = 0;
    let [front, stalled] = [0, 0];
    let anderson: Anderson | undefined;
    for (let round = 0; ; round++, stalled++) {
      const isImpatient = stalled >= MAX_STALL || this.work >= budget;
      const isSettled = (block: Block): boolean => block.pending <= block.tolerance || isImpatient;
      // Where nothing ahead matters to the window, it is finished first.
      const closed = this.fringeSize === 0;
      if (closed && window.every(isSettled)) {
        if (front === order.length) break;
        this.spare.push(...window.splice(0));
      }
      if (window.length === DEPTH && isSettled(window[0]) && !closed) this.spare.push(window.shift()!);
      if (window.length === 0 || (window.length < DEPTH && !closed)) {
        const last = this.predictBlock(pass, front);
        window.push(this.pack(pass, front, last));
        [front, stalled, anderson] = [last, 0, undefined];
      }
      this.lend(front);
      this.work += this.relax(stalled >= STALLED) / order.length;
      if (stalled >= STALLED && stalled % EXTRAPOLATE_EVERY === 0 && !window.every(isSettled)) {
        (anderson ??= new Anderson(correction.subarray(window[0].first, front))).step();
      }
      if (round % 64 === 0) tick?.(front / order.length);
    }
    this.spare.push(...window.splice(0));
    for (let rank = 0; rank < order.length; rank++) value[order[rank]] += correction[rank];
  }

  /** Sweeps the blocks that need it, and returns how many states that was. A change unsettles the blocks around it. */
  private relax(all: boolean): number {
    const { window, correction } = this;
    let swept = 0;
    for (let i = 0; i < window.length; i++) {
      const block = window[i];
      if (block.pending <= block.tolerance && !all) continue;
      const change = sweep(block, correction);
      swept += block.last - block.first;
      block.pending = all ? change : change / 2;
      if (i + 1 < window.length) window[i + 1].pending += change / 2;
      if (i >= 1) window[i - 1].pending += change / 2;
      if (i >= 2) window[i - 2].pending += change / 8;
      if (++block.sweeps > 2 && change < block.prunedAt / 100) {
        block.prunedAt = change;
        prune(block, correction, 20 * Math.max(change, block.tolerance));
      }
    }
    return swept;
  }

  /**
   * Gives each state from `first` on the mean correction of the earlier states that its choice leads to, until one
   * depends mainly on this block itself. Returns where the block ends.
   */
  private predictBlock({ order, cuts, policy }: Pass, first: number): number {
    const { outcomeStart, outcomeState, outcomeProbability } = this.problem.mdp;
    const { ends } = this.problem;
    const { rankOf, correction } = this;
    const least = first + Math.max(MIN_BLOCK, this.reach);
    let [rank, ahead, leaps] = [first, 0, 0];
    for (const last = cuts.find((cut) => cut > first) ?? order.length; rank < last; rank++) {
      const choice = policy[order[rank]];
      let sum = 0;
      let known = 0;
      let inner = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const probability = outcomeProbability[outcome];
        const target = rankOf[outcomeState[outcome]];
        if (ends[outcome] === 1) known += probability;
        else if (target < rank) {
          sum += probability * correction[target];
          known += probability;
          if (target >= first) inner += probability;
        } else if (target > rank) {
          ahead += probability;
          leaps += probability * (target - rank);
        }
      }
      if (2 * inner > known && rank >= least) break;
      correction[rank] = known > 0 ? sum / known : rank > 0 ? correction[rank - 1] : 0;
    }
    this.reach = ahead > 0 ? (0.75 * leaps) / ahead : 0;
    return rank;
  }

  /** Writes down a block's equations in terms of corrections, with each chance of staying put solved for. */
  private pack({ order, value, arrival, policy, tolerance }: Pass, first: number, last: number): Block {
    const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = this.problem.mdp;
    const { allowed, ends } = this.problem;
    const { rankOf, lender, fringe } = this;
    const block = this.emptyBlock(order, first, last);
    const { links, terms } = block;
    let [link, term, fringeSize, lightest] = [0, 0, this.fringeSize, Infinity];
    for (let rank = first; rank < last; rank++) {
      const state = order[rank];
      const here = value[state];
      const head = link++;
      let choices = 0;
      for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
        if (allowed[choice] === 0) continue;
        let constant = choiceCost[choice];
        let staying = 0;
        let count = 0;
        for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
          const next = outcomeState[outcome];
          const probability = outcomeProbability[outcome];
          if (ends[outcome] === 1) constant += probability * (arrival[next] - here);
          else if (next === state) staying += probability;
          else {
            const target = rankOf[next];
            constant += probability * (value[next] - here);
            links[link + ++count] = target;
            terms[term + count] = probability;
            if (target >= last && lender[target] < 0) {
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
        link += count + 1;
        term += count + 1;
        choices++;
      }
      links[head] = choices;
      lightest = Math.min(lightest, this.weightOf(policy[state]));
    }
    this.fringeSize = fringeSize;
    block.tolerance = tolerance * lightest;
    return block;
  }

  private emptyBlock(order: Uint32Array, first: number, last: number): Block {
    const { choiceStart, outcomeStart } = this.problem.mdp;
    let size = last - first;
    for (let rank = first; rank < last; rank++) {
      const from = choiceStart[order[rank]];
      const to = choiceStart[order[rank] + 1];
      size += to - from + outcomeStart[to] - outcomeStart[from];
    }
    return newBlock(first, last, size, this.spare.pop());
  }

  private lend(front: number): void {
    const { fringe, lender, correction } = this;
    let size = 0;
    for (let i = 0; i < this.fringeSize; i++) {
      const rank = fringe[i];
      if (rank < front) continue;
      correction[rank] = correction[lender[rank]];
      fringe[size++] = rank;
    }
    this.fringeSize = size;
  }
}
