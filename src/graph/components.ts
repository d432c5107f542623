import type { Mdp } from '../model/mdp.js';
import { range } from '../util/arrays.js';

const FINISHED = 0x7fffffff;

/** Tarjan's algorithm without recursion. Its arrays per state are reused, so a search costs only what it visits. */
export class ComponentSearch {
  /** Per state of the last search: its component. A component's successors have lower numbers. */
  readonly componentOf: Int32Array;
  count = 0;
  /** Per state: 0 before its visit, then its visiting number, then FINISHED. */
  private readonly index: Int32Array;

  constructor(private readonly mdp: Mdp) {
    this.componentOf = new Int32Array(mdp.stateCount);
    this.index = new Int32Array(mdp.stateCount);
  }

  /** Finds the components of `states`, which no allowed choice of theirs may leave. */
  search(states: Uint32Array, allowed: Uint8Array): void {
    const { index } = this;
    const open = new Uint32Array(states.length);
    // Four slots per depth: state, choice, outcome and lowest number reached.
    const frames = new Int32Array(4 * states.length);
    this.count = 0;
    for (let i = 0; i < states.length; i++) index[states[i]] = 0;
    for (let i = 0; i < states.length; i++) if (index[states[i]] === 0) this.visit(states[i], allowed, open, frames);
  }

  private visit(root: number, allowed: Uint8Array, open: Uint32Array, frames: Int32Array): void {
    const { choiceStart, outcomeStart, outcomeState } = this.mdp;
    const { index, componentOf } = this;
    let [visited, openCount, depth] = [1, 1, 0];
    let state = root;
    let choice = choiceStart[root];
    let outcome = outcomeStart[choice];
    let low = (index[root] = 1);
    open[0] = root;
    for (;;) {
      let fresh = -1;
      scan: for (const lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
        const end = outcomeStart[choice + 1];
        if (allowed[choice] === 0) outcome = end;
        while (outcome < end) {
          const target = outcomeState[outcome++];
          const number = index[target];
          if (number === 0) {
            fresh = target;
            break scan;
          }
          if (number < low) low = number;
        }
      }
      if (fresh >= 0) {
        frames[depth++] = state;
        frames[depth++] = choice;
        frames[depth++] = outcome;
        frames[depth++] = low;
        open[openCount++] = state = fresh;
        low = index[state] = ++visited;
        choice = choiceStart[state];
        outcome = outcomeStart[choice];
        continue;
      }
      if (low === index[state]) {
        const component = this.count++;
        let member;
        do {
          member = open[--openCount];
          index[member] = FINISHED;
          componentOf[member] = component;
        } while (member !== state);
      }
      if (depth === 0) return;
      low = Math.min(low, frames[--depth]);
      outcome = frames[--depth];
      choice = frames[--depth];
      state = frames[--depth];
    }
  }
}

/** The strongly connected components under the allowed choices. A component's successors have lower numbers. */
export function stronglyConnected(mdp: Mdp, allowed?: Uint8Array): { count: number; componentOf: Int32Array } {
  const search = new ComponentSearch(mdp);
  search.search(range(mdp.stateCount), allowed ?? new Uint8Array(mdp.choiceCost.length).fill(1));
  return { count: search.count, componentOf: search.componentOf };
}
