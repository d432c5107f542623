import type { Mdp } from '../model/mdp.js';
import { range } from '../util/arrays.js';
import { ComponentSearch } from './components.js';
import { predecessorsOf } from './predecessors.js';

/** States that can all reach one another by choices that never leave them. Both lists ascend. */
export interface EndComponent {
  readonly states: Uint32Array;
  readonly choices: Uint32Array;
}

/**
 * Decomposes an MDP, or parts of it, into maximal end components: split into strongly connected components, drop the
 * choices that leave theirs, and repeat (de Alfaro 1997). Scratch arrays are reused from one call to the next.
 */
export class EndComponentSearch {
  private readonly components: ComponentSearch;
  /** Per choice: 0 if dropped, 1 if it can move to another state, 2 if it only stays. */
  private readonly live: Uint8Array;
  /** Per state: its live choices that can move. With none left, no other state shares an end component with it. */
  private readonly moves: Uint32Array;
  private readonly stranded: Uint32Array;

  constructor(private readonly mdp: Mdp) {
    this.components = new ComponentSearch(mdp);
    this.live = new Uint8Array(mdp.choiceCost.length);
    this.moves = new Uint32Array(mdp.stateCount);
    this.stranded = new Uint32Array(mdp.stateCount);
  }

  /** The maximal end components of the whole MDP, under the choices that `keep` accepts. */
  ofAll(keep?: (choice: number) => boolean): EndComponent[] {
    const { live } = this;
    if (keep) for (let choice = 0; choice < live.length; choice++) live[choice] = keep(choice) ? 1 : 0;
    else live.fill(1);
    return this.decompose(range(this.mdp.stateCount));
  }

  /** The maximal end components inside a larger one, under the choices that `keep` accepts. */
  within({ states, choices }: EndComponent, keep: (choice: number) => boolean): EndComponent[] {
    for (let i = 0; i < choices.length; i++) this.live[choices[i]] = keep(choices[i]) ? 1 : 0;
    return this.decompose(states);
  }

  private decompose(all: Uint32Array): EndComponent[] {
    const found: EndComponent[] = [];
    this.strand(this.countMoves(all));
    const pending = [this.collectStranded(all, found)];
    for (let states = pending.pop(); states; states = pending.pop()) {
      this.components.search(states, this.live);
      const changed = new Uint8Array(this.components.count);
      if (changed.length > 1) this.strand(this.dropLeavingChoices(states, changed));
      this.forEachComponent(states, (members, component) => {
        if (changed[component] && members.length > 1) pending.push(members);
        else this.collect(members, found);
      });
    }
    return found;
  }

  /** Adds the states that cannot move to `found`, each by itself, and returns the others. */
  private collectStranded(states: Uint32Array, found: EndComponent[]): Uint32Array {
    const { moves } = this;
    const moving = new Uint32Array(states.length);
    let count = 0;
    for (let i = 0; i < states.length; i++) {
      if (moves[states[i]] > 0) moving[count++] = states[i];
      else if (this.hasChoice(states[i])) this.collect(states.subarray(i, i + 1), found);
    }
    return moving.subarray(0, count);
  }

  /** Returns how many states it has put in `stranded`. */
  private countMoves(states: Uint32Array): number {
    const { choiceStart, outcomeStart, outcomeState } = this.mdp;
    const { live, moves, stranded } = this;
    let strandedCount = 0;
    for (let i = 0; i < states.length; i++) {
      const state = states[i];
      let count = 0;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (live[choice] === 0) continue;
        let outcome = outcomeStart[choice];
        const end = outcomeStart[choice + 1];
        while (outcome < end && outcomeState[outcome] === state) outcome++;
        if (outcome < end) count++;
        else live[choice] = 2;
      }
      moves[state] = count;
      if (count === 0) stranded[strandedCount++] = state;
    }
    return strandedCount;
  }

  /** Returns how many states it has put in `stranded`. */
  private dropLeavingChoices(states: Uint32Array, changed: Uint8Array): number {
    const { choiceStart, outcomeStart, outcomeState } = this.mdp;
    const { live, moves, stranded } = this;
    const { componentOf } = this.components;
    let strandedCount = 0;
    for (let i = 0; i < states.length; i++) {
      const state = states[i];
      const component = componentOf[state];
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (live[choice] !== 1) continue;
        let outcome = outcomeStart[choice];
        const end = outcomeStart[choice + 1];
        while (outcome < end && componentOf[outcomeState[outcome]] === component) outcome++;
        if (outcome === end) continue;
        live[choice] = 0;
        changed[component] = 1;
        if (--moves[state] === 0) stranded[strandedCount++] = state;
      }
    }
    return strandedCount;
  }

  /** Drops every move that can lead to one of the first `count` stranded states, and follows up what that strands. */
  private strand(count: number): void {
    if (count === 0) return;
    const { start, choice, owner } = predecessorsOf(this.mdp);
    const { live, moves, stranded } = this;
    while (count > 0) {
      const state = stranded[--count];
      for (let i = start[state]; i < start[state + 1]; i++) {
        const incoming = choice[i];
        if (live[incoming] !== 1) continue;
        live[incoming] = 0;
        if (--moves[owner[incoming]] === 0) stranded[count++] = owner[incoming];
      }
    }
  }

  private forEachComponent(states: Uint32Array, visit: (members: Uint32Array, component: number) => void): void {
    const { count, componentOf } = this.components;
    if (count === 1) return visit(states, 0);
    const start = new Uint32Array(count + 2);
    for (let i = 0; i < states.length; i++) start[componentOf[states[i]] + 2]++;
    for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
    const sorted = new Uint32Array(states.length);
    for (let i = 0; i < states.length; i++) sorted[start[componentOf[states[i]] + 1]++] = states[i];
    for (let component = 0; component < count; component++) {
      const trivial = start[component + 1] - start[component] === 1 && !this.hasChoice(sorted[start[component]]);
      if (!trivial) visit(sorted.subarray(start[component], start[component + 1]), component);
    }
  }

  private hasChoice(state: number): boolean {
    const { choiceStart } = this.mdp;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) if (this.live[choice]) return true;
    return false;
  }

  /** Adds a finished component to `found`, and leaves its choices dropped for the next call. */
  private collect(states: Uint32Array, found: EndComponent[]): void {
    const { choiceStart } = this.mdp;
    const { live } = this;
    let count = 0;
    for (let i = 0; i < states.length; i++) count += choiceStart[states[i] + 1] - choiceStart[states[i]];
    const choices = new Uint32Array(count);
    count = 0;
    for (let i = 0; i < states.length; i++) {
      for (let choice = choiceStart[states[i]]; choice < choiceStart[states[i] + 1]; choice++) {
        if (live[choice] !== 0) choices[count++] = choice;
        live[choice] = 0;
      }
    }
    if (count > 0) found.push({ states, choices: count === choices.length ? choices : choices.subarray(0, count) });
  }
}

export function maximalEndComponents(mdp: Mdp, allowed?: Uint8Array): EndComponent[] {
  return new EndComponentSearch(mdp).ofAll(allowed && ((choice) => allowed[choice] !== 0));
}
