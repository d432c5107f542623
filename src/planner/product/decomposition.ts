import { EndComponentSearch, type EndComponent } from '../../graph/end-components.js';
import { acceptingComponents } from './accepting.js';
import type { Product } from './product.js';

/** A product's maximal end components, and the accepting ones inside them. Costs and probabilities play no part. */
export interface MecDecomposition {
  readonly components: readonly EndComponent[];
  /** Per maximal end component: the accepting ones inside it. */
  readonly accepting: readonly EndComponent[][];
  /** The search that found them, whose arrays serve later searches of the same product. */
  readonly search: EndComponentSearch;
}

export function acceptingEndComponents(product: Product): MecDecomposition {
  const search = new EndComponentSearch(product.mdp);
  const components = search.ofAll();
  const { acceptance } = product.automaton;
  const accepting = components.map((component) => acceptingComponents(product, search, component, acceptance));
  return { components, accepting, search };
}
