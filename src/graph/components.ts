import { workspaceOf, type Workspace } from '../kernels/host/workspace.js';
import type { Mdp } from '../model/mdp.js';

/** Finds strongly connected components. Its arrays are reused, so a search costs only what it visits. */
export class ComponentSearch {
  /** Per state of the last search: its component. A component's successors have lower numbers. */
  readonly componentOf: Int32Array;
  /** The states of the last search by component. Within one, a state follows its successors as far as it can. */
  readonly order: Uint32Array;
  count = 0;
  private readonly loops: Int32Array;
  private readonly index: Int32Array;

  constructor(
    private readonly mdp: Mdp,
    private readonly space: Workspace,
  ) {
    this.componentOf = space.take(Int32Array, mdp.stateCount);
    this.order = space.take(Uint32Array, mdp.stateCount);
    this.index = space.take(Int32Array, mdp.stateCount);
    this.loops = space.take(Int32Array, mdp.stateCount + 1);
  }

  /** Searches `states`, which no allowed choice of theirs may leave, without the outcomes that are `skipped`. */
  search(states: Uint32Array, allowed: Uint8Array, skipped?: Uint8Array): this {
    const { space, mdp, index, componentOf, order, loops } = this;
    const graph = [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState] as const;
    this.count = space.during(() => {
      const where = [
        space.hold(allowed),
        space.hold(skipped ?? allowed),
        !!skipped,
        space.hold(states),
        states.length,
      ] as const;
      const frames = space.take<Int32Array>(Int32Array, 4 * states.length);
      return space.kernels.findComponents(...graph, ...where, index, frames, componentOf, order, loops);
    });
    return this;
  }

  /** Makes a new component of some states, and returns its number. It has no place in `order`. */
  separate(states: Iterable<number>): number {
    for (const state of states) this.componentOf[state] = this.count;
    return this.count++;
  }

  /** Where each component of several states begins and ends in `order`. */
  *bounds(): Generator<[first: number, last: number]> {
    for (let slot = 0; this.loops[slot] >= 0; slot += 2) yield [this.loops[slot], this.loops[slot + 1]];
  }
}

/** The strongly connected components under the allowed choices. A component's successors have lower numbers. */
export function stronglyConnected(mdp: Mdp, allowed?: Uint8Array): { count: number; componentOf: Int32Array } {
  const space = workspaceOf(mdp);
  return space.during(() => {
    allowed ??= space.take<Uint8Array>(Uint8Array, mdp.choiceCost.length).fill(1);
    const { count, componentOf } = new ComponentSearch(mdp, space).search(space.range(mdp.stateCount), allowed);
    return { count, componentOf: space.keep(componentOf) };
  });
}
