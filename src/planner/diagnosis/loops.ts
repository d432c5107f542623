import { transitionOf, type Acceptance } from '../../automata/task-automaton.js';
import { EndComponentSearch, type EndComponent } from '../../graph/end-components.js';
import { range } from '../../util/arrays.js';
import { acceptingComponents } from '../product/accepting.js';
import type { Product } from '../product/product.js';

type MarkedMdp = Pick<Product, 'mdp' | 'choiceMarks' | 'markSets'>;

export function acceptingLoops(marked: MarkedMdp, acceptance: Acceptance): EndComponent[] {
  const search = new EndComponentSearch(marked.mdp);
  return search.ofAll().flatMap((component) => acceptingComponents(marked, search, component, acceptance));
}

/** The product for a robot whose luck never fails: each outcome is a choice, with the outcome's number. */
export function withLuck({ mdp, productStates, automaton, letterOf }: Product): MarkedMdp {
  const choiceStart = mdp.choiceStart.map((choice) => mdp.outcomeStart[choice]);
  const count = mdp.outcomeState.length;
  const choiceMarks = new Uint32Array(count);
  for (let productState = 0; productState < mdp.stateCount; productState++) {
    const row = transitionOf(automaton, productStates.automatonState[productState], 0);
    for (let outcome = choiceStart[productState]; outcome < choiceStart[productState + 1]; outcome++) {
      choiceMarks[outcome] = automaton.markSet[row + letterOf[productStates.modelState[mdp.outcomeState[outcome]]]];
    }
  }
  return {
    // A view of its own, because predecessors are remembered by this array.
    mdp: {
      ...mdp,
      choiceStart,
      choiceCost: new Float64Array(count),
      outcomeStart: range(count + 1),
      outcomeState: mdp.outcomeState.subarray(),
    },
    choiceMarks,
    markSets: automaton.markSets,
  };
}
