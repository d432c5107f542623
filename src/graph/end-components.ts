import { PLAIN, workspaceOf } from '../kernels/host/workspace.js';
import type { Mdp } from '../model/mdp.js';
import { Splitter, type EndComponent } from './splitting.js';

export type { EndComponent };

/** A search of less than this share of an MDP reuses its arrays, so that it costs only what it visits. */
const SMALL_SHARE = 1 / 8;

/** Decomposes an MDP, or parts of it, into maximal end components. */
export class EndComponentSearch {
  private reused?: Splitter;

  constructor(private readonly mdp: Mdp) {}

  /** The maximal end components of the whole MDP, under the choices that `keep` accepts. */
  ofAll(keep?: (choice: number) => boolean): EndComponent[] {
    const space = workspaceOf(this.mdp);
    return space.during(() => {
      const splitter = new Splitter(this.mdp, space);
      const { live } = splitter;
      if (keep) for (let choice = 0; choice < live.length; choice++) live[choice] = keep(choice) ? 1 : 0;
      else live.fill(1);
      return splitter.decompose(space.range(this.mdp.stateCount));
    });
  }

  /** The maximal end components inside a larger one, under the choices that `keep` accepts. */
  within({ states, choices }: EndComponent, keep: (choice: number) => boolean): EndComponent[] {
    const { mdp } = this;
    const space = choices.length < SMALL_SHARE * mdp.choiceCost.length ? PLAIN : workspaceOf(mdp);
    return space.during(() => {
      const splitter = space === PLAIN ? (this.reused ??= new Splitter(mdp, PLAIN)) : new Splitter(mdp, space);
      for (let i = 0; i < choices.length; i++) splitter.live[choices[i]] = keep(choices[i]) ? 1 : 0;
      return splitter.decompose(states);
    });
  }
}

export function maximalEndComponents(mdp: Mdp, allowed?: Uint8Array): EndComponent[] {
  return new EndComponentSearch(mdp).ofAll(allowed && ((choice) => allowed[choice] !== 0));
}
