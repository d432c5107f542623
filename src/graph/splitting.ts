// Maximal end components: split into strongly connected components, drop the choices that leave theirs, and repeat (de
// Alfaro 1997).
import type { Workspace } from '../kernels/host/workspace.js';
import type { Mdp } from '../model/mdp.js';
import { ComponentSearch } from './components.js';
import { predecessorsOf } from './predecessors.js';

/** States that can all reach one another by choices that never leave them. Both lists ascend. */
export interface EndComponent {
  readonly states: Uint32Array;
  readonly choices: Uint32Array;
}

/** Components are peeled once a part of the MDP has been split this often, and all of it searched this often. */
const NESTED = { splits: 2, searches: 1.25 };
const FORWARD_PASSES = 3;
const LARGE_SHARE = 1 / 16;

export class Splitter {
  /** Per choice: 0 if dropped, 1 if it can move to another state, 2 if it only stays. All are 0 after `decompose`. */
  readonly live: Uint8Array;
  private readonly components: ComponentSearch;
  private readonly graph: readonly [choiceStart: Uint32Array, outcomeStart: Uint32Array, outcomeState: Uint32Array];
  /** Per state: its live choices that can move. With none left, no other state shares an end component with it. */
  private readonly moves: Uint32Array;
  private readonly stranded: number[] = [];
  /** The states that have lost a choice since the last split. */
  private readonly touched: number[] = [];

  constructor(
    private readonly mdp: Mdp,
    private readonly space: Workspace,
  ) {
    this.live = space.zeros(Uint8Array, mdp.choiceCost.length);
    this.components = new ComponentSearch(mdp, space);
    this.graph = [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState];
    this.moves = space.take(Uint32Array, mdp.stateCount);
  }

  /** The maximal end components among these states, under the live choices. None of those may lead elsewhere. */
  decompose(all: Uint32Array): EndComponent[] {
    const { components } = this;
    const found: EndComponent[] = [];
    const pending = [{ states: this.withoutStranded(this.space.hold(all), found), splits: 0 }];
    let searched = 0;
    for (let part = pending.pop(); part; part = pending.pop()) {
      const { states, splits } = part;
      const { count } = components.search(states, this.live);
      const changed = new Uint8Array(count);
      searched += states.length;
      const isNested = splits >= NESTED.splits && searched > NESTED.searches * this.mdp.stateCount;
      if (count > 1) this.dropLeavingMoves(states, changed, isNested ? undefined : this.largeComponents());
      if (count > 1 && isNested) this.peel(states.length);
      this.forEachComponent(states, (members, component) => {
        const isOpen = members.length > 1 && (component >= count || changed[component] === 1);
        if (isOpen) pending.push({ states: members, splits: splits + 1 });
        else this.collect(members, found);
      });
    }
    return found;
  }

  /**
   * Adds the states that cannot move to `found`, each by itself, and returns the others. Most are the task's dead ends,
   * and a few passes forwards then spare reading the MDP backwards.
   */
  private withoutStranded(all: Uint32Array, found: EndComponent[]): Uint32Array {
    const { space, live, moves } = this;
    let states = all;
    let isStranding = space.kernels.countMoves(...this.graph, states, states.length, live, moves) > 0;
    for (let pass = 1; isStranding && pass <= FORWARD_PASSES; pass++) {
      const sorted = space.take<Uint32Array>(Uint32Array, states.length);
      const count = space.kernels.sortByMoves(states, states.length, moves, this.components.componentOf, sorted);
      for (let i = states.length - 1; i >= count; i--) {
        if (this.hasChoice(sorted[i])) this.collect(sorted.subarray(i, i + 1), found);
      }
      states = sorted.subarray(0, count);
      isStranding = this.dropLeavingMoves(states, new Uint8Array(2), pass < FORWARD_PASSES ? new Set() : undefined);
    }
    return states;
  }

  private largeComponents(): Set<number> {
    const { componentOf, order } = this.components;
    const large = [...this.components.bounds()].filter(([first, last]) => last - first >= LARGE_SHARE * order.length);
    return new Set(large.map(([first]) => componentOf[order[first]]));
  }

  /**
   * Flags the components that have lost a choice in `changed`. What that strands is followed up, perhaps only in the
   * `followed` components: another search of a small one is quicker than reading the whole MDP backwards.
   * Returns whether any state was stranded.
   */
  private dropLeavingMoves(states: Uint32Array, changed: Uint8Array, followed?: Set<number>): boolean {
    const { space, live, moves, touched, stranded } = this;
    const { componentOf, order: losers } = this.components;
    const count = space.during(() =>
      space.kernels.dropLeavingMoves(
        ...this.graph,
        space.hold(states),
        states.length,
        componentOf,
        live,
        moves,
        losers,
      ),
    );
    touched.length = 0;
    for (let i = 0; i < count; i++) {
      const state = losers[i];
      changed[componentOf[state]] = 1;
      if (moves[state] > 0) touched.push(state);
      else if (!followed || followed.has(componentOf[state])) stranded.push(state);
    }
    const isStranding = touched.length < count;
    this.strand();
    return isStranding;
  }

  private drop(state: number, choice: number): void {
    this.live[choice] = 0;
    (--this.moves[state] === 0 ? this.stranded : this.touched).push(state);
  }

  /** Drops every move that can lead to a stranded state, and follows up what that strands. */
  private strand(): void {
    while (this.stranded.length > 0) this.dropMovesInto(this.stranded.pop()!, -1);
  }

  /** Spares the moves from the component `spared`. */
  private dropMovesInto(state: number, spared: number): void {
    const { start, choice, owner } = predecessorsOf(this.mdp);
    const { componentOf } = this.components;
    for (let i = start[state]; i < start[state + 1]; i++) {
      const source = owner[choice[i]];
      if (this.live[choice[i]] === 1 && componentOf[source] !== spared) this.drop(source, choice[i]);
    }
  }

  /**
   * Nested components would come off one for each search of all that is left. But the next to come off holds a state
   * that has just lost a choice, so short searches from those find it (Chatterjee and Henzinger 2011). Each set that
   * cannot be left gets a new component's number. The searches that fail cost no more than one of all `size` states.
   */
  private peel(size: number): void {
    const { components, touched, moves } = this;
    const [known, limit] = [components.count, Math.ceil(4 * Math.sqrt(size))];
    for (let wasted = 0; touched.length > 0 && wasted < size;) {
      const root = touched.pop()!;
      if (moves[root] === 0 || components.componentOf[root] >= known) continue;
      const closed = this.closure(root, limit);
      if (!closed) {
        wasted += limit;
        continue;
      }
      const component = components.separate(closed);
      for (const state of closed) this.dropMovesInto(state, component);
      this.strand();
    }
  }

  /** The states that live choices can lead to, unless they are more than `limit`. */
  private closure(root: number, limit: number): Set<number> | undefined {
    const { choiceStart, outcomeStart, outcomeState } = this.mdp;
    const reached = new Set([root]);
    for (const state of reached) {
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (this.live[choice] !== 1) continue;
        for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
          reached.add(outcomeState[outcome]);
        }
      }
      if (reached.size > limit) return undefined;
    }
    return reached;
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
      const size = start[component + 1] - start[component];
      if (size > 1 || (size === 1 && this.hasChoice(sorted[start[component]])))
        visit(sorted.subarray(start[component], start[component + 1]), component);
    }
  }

  private hasChoice(state: number): boolean {
    const { choiceStart } = this.mdp;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) if (this.live[choice]) return true;
    return false;
  }

  /** Adds a finished component to `found`, and drops its choices. */
  private collect(states: Uint32Array, found: EndComponent[]): void {
    const { space, live } = this;
    const { choiceStart } = this.mdp;
    let most = 0;
    for (let i = 0; i < states.length; i++) most += choiceStart[states[i] + 1] - choiceStart[states[i]];
    space.during(() => {
      const choices = space.take<Uint32Array>(Uint32Array, most);
      const count = space.kernels.takeChoices(choiceStart, space.hold(states), states.length, live, choices);
      if (count > 0) found.push({ states: space.keep(states), choices: space.keep(choices.subarray(0, count)) });
    });
  }
}
