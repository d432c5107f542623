// One pass of the fast solver. A state's value depends on cheaper states and, through bad luck, on slightly dearer
// ones; that influence dies off geometrically. So the states are visited once, from cheap to dear, in blocks about one
// step wide, and Gauss-Seidel sweeps run only over a window of the newest blocks, packed so that it stays in the cache.
// The pass computes a correction to the given values. States ahead of the window borrow a neighbour's.
import { workspaceOf, type Workspace } from '../../kernels/host/workspace.js';
import { rowsOf, type Problem, type Ticker } from '../problem.js';
import { Anderson } from './anderson.js';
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
/**
 * A block is pruned after a few sweeps, and each time that its change has shrunk by a factor, with a margin of changes.
 */
const PRUNING = { after: 2, every: 100, margin: 10 };
/** The blocks are moved together once the streams have this many unused terms, and more than used ones. */
const LEAST_WASTE = 20_000;

/** A pass corrects `value` in place. */
interface Pass extends Worths {
  /** The states by rising value. */
  readonly order: Uint32Array;
  /** Rising ranks that no block may span, since the states before each can be finished first. */
  readonly cuts: readonly number[];
  /** The largest change of a converged state, relative to the cost of its choice. */
  readonly tolerance: number;
  /** What a free choice counts as costing there. */
  readonly freeWeight: number;
  /** Once it has swept each state this often on average, the window waits for no block. */
  readonly budget: number;
}

/** The equations of the states ranked `first` up to `last`. See src/kernels/loops/window.ts. */
interface Block {
  readonly first: number;
  readonly last: number;
  /** Where it starts in the two streams, and its number of terms. It has one more link for each state. */
  link: number;
  term: number;
  terms: number;
  /** The change per sweep below which the block has converged. */
  readonly tolerance: number;
  /** Roughly how far it is out of balance, from its own last change and its neighbours' changes since. */
  pending: number;
  /** Its change when its choices were last pruned. */
  prunedAt: number;
  sweeps: number;
}

class WindowSweeper {
  /** How often this pass has swept a state, on average. */
  private work = 0;
  private readonly space: Workspace;
  private readonly rankOf: Int32Array;
  /** Per rank. */
  private readonly correction: Float64Array;
  /** Per rank: the state in the window whose correction it borrows, or -1. */
  private readonly lender: Int32Array;
  /** The ranks ahead of the window that it depends on. */
  private readonly fringe: Int32Array;
  private readonly links: Int32Array;
  private readonly terms: Float64Array;
  /** As `packBlock` has them. */
  private readonly cursor: Int32Array;
  private readonly found: Float64Array;
  private readonly window: Block[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly pass: Pass,
  ) {
    const { stateCount, choiceCost, outcomeState } = problem.mdp;
    const space = (this.space = workspaceOf(problem.mdp));
    this.cursor = space.zeros(Int32Array, 3);
    this.found = space.zeros(Float64Array, 3);
    this.rankOf = space.zeros(Int32Array, stateCount);
    this.correction = space.take(Float64Array, stateCount);
    this.lender = space.take<Int32Array>(Int32Array, stateCount).fill(-1);
    this.fringe = space.take(Int32Array, stateCount);
    this.links = space.take(Int32Array, stateCount + choiceCost.length + outcomeState.length);
    this.terms = space.take(Float64Array, choiceCost.length + outcomeState.length);
  }

  run(tick?: Ticker): number {
    const { order, value, budget } = this.pass;
    const { correction, window, cursor } = this;
    const { kernels } = this.space;
    kernels.rankStates(order, order.length, this.rankOf);
    let [front, stalled] = [0, 0];
    let anderson: Anderson | undefined;
    for (let round = 0; ; round++, stalled++) {
      const isImpatient = stalled >= MAX_STALL || this.work >= budget;
      const isSettled = (block: Block): boolean => block.pending <= block.tolerance || isImpatient;
      // Where nothing ahead matters to the window, it is finished first.
      const closed = cursor[2] === 0;
      if (closed && window.every(isSettled)) {
        if (front === order.length) break;
        window.length = 0;
      }
      if (window.length === DEPTH && isSettled(window[0]) && !closed) window.shift();
      if (window.length === 0 || (window.length < DEPTH && !closed)) {
        [front, stalled, anderson] = [this.addBlock(front), 0, undefined];
      }
      cursor[2] = kernels.lend(this.fringe, cursor[2], front, this.lender, correction);
      this.work += this.relax(stalled >= STALLED) / order.length;
      if (stalled >= STALLED && stalled % EXTRAPOLATE_EVERY === 0 && !window.every(isSettled)) {
        (anderson ??= new Anderson(correction.subarray(window[0].first, front))).step();
      }
      if (round % 64 === 0) tick?.(front / order.length);
    }
    kernels.addCorrections(order, order.length, correction, value);
    return this.work;
  }

  /** Sweeps the blocks that need it, and returns how many states that was. A change unsettles the blocks around it. */
  private relax(all: boolean): number {
    const { window, correction, links, terms } = this;
    const { sweepBlock, pruneBlock } = this.space.kernels;
    let swept = 0;
    for (let i = 0; i < window.length; i++) {
      const block = window[i];
      if (block.pending <= block.tolerance && !all) continue;
      const { first, last, link, term } = block;
      const change = sweepBlock(first, last, links, link, terms, term, correction);
      swept += last - first;
      block.pending = all ? change : change / 2;
      if (i + 1 < window.length) window[i + 1].pending += change / 2;
      if (i >= 1) window[i - 1].pending += change / 2;
      if (i >= 2) window[i - 2].pending += change / 8;
      if (++block.sweeps > PRUNING.after && change < block.prunedAt / PRUNING.every) {
        block.prunedAt = change;
        block.terms = pruneBlock(
          first,
          last,
          links,
          link,
          terms,
          term,
          correction,
          PRUNING.margin * Math.max(change, block.tolerance),
        );
      }
    }
    return swept;
  }

  /** Returns where the new block ends. It is at least as wide as the last one's bad luck leads ahead. */
  private addBlock(first: number): number {
    const { rankOf, correction, lender, fringe, links, terms, cursor, found } = this;
    const { order, cuts, value, arrival, tolerance, freeWeight } = this.pass;
    this.compact();
    const [link, term] = cursor;
    const least = first + Math.max(MIN_BLOCK, Math.ceil(0.75 * found[1]));
    const ranks = [order, rankOf, first, least, cuts.find((cut) => cut > first) ?? order.length] as const;
    const streams = [correction, lender, fringe, links, terms, cursor, found] as const;
    const last = this.space.kernels.packBlock(...rowsOf(this.problem), value, arrival, ...ranks, ...streams);
    const untouched = {
      tolerance: tolerance * (found[0] || freeWeight),
      pending: Infinity,
      prunedAt: Infinity,
      sweeps: 0,
    };
    this.window.push({ first, last, link, term, terms: cursor[1] - term, ...untouched });
    return last;
  }

  /** Keeps the window at the start of the streams, and so in the cache. */
  private compact(): void {
    const { window, links, terms, cursor } = this;
    const used = window.reduce((sum, block) => sum + block.terms, 0);
    if (cursor[1] - used < Math.max(used, LEAST_WASTE)) return;
    let [link, term] = [0, 0];
    for (const block of window) {
      const size = block.terms + block.last - block.first;
      links.copyWithin(link, block.link, block.link + size);
      terms.copyWithin(term, block.term, block.term + block.terms);
      [block.link, block.term, link, term] = [link, term, link + size, term + block.terms];
    }
    cursor.set([link, term]);
  }
}

/** Makes one pass, and returns how often it has swept a state, on average. */
export function sweepInWindow(problem: Problem, pass: Pass, tick?: Ticker): number {
  return workspaceOf(problem.mdp).during(() => new WindowSweeper(problem, pass).run(tick));
}
