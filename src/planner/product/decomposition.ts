import { EndComponentSearch, type EndComponent } from '../../graph/end-components.js';
import { ACCESS } from '../../model/mdp.js';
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
  const { access } = product.mdp;
  const components = search.ofAll(access && ((choice) => access[choice] !== ACCESS.closed));
  const { acceptance } = product.automaton;
  // Nothing leads into a closed area, so a component lies wholly in one or wholly outside.
  const accepting = components.map((component) =>
    access?.[component.choices[0]] === ACCESS.passing
      ? []
      : acceptingComponents(product, search, component, acceptance),
  );
  return { components, accepting, search };
}
