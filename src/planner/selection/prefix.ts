import { ownersOf } from '../../graph/predecessors.js';
import { derive } from '../../graph/quotient.js';
import { dropClosed, type Mdp } from '../../model/mdp.js';
import { PolicySystem } from '../../solver/policy-iteration/policy-system.js';
import type { Problem } from '../../solver/problem.js';
import { solve } from '../../solver/solve.js';
import { positions } from '../../util/arrays.js';

interface Prefix {
  /**
   * The product states in the prefix, and per such product state its choice in the product and the expected cost from
   * there.
   */
  readonly productStates: Uint32Array;
  readonly choice: Uint32Array;
  readonly cost: Float64Array;
  /**
   * The product states at which a run from `start` can stop being in the prefix, each with its probability,
   * which is above 0.
   */
  arrivals: (start: number) => Map<number, number>;
}

/**
 * The policy of least expected cost that surely leaves the product states that are `underway`, without a choice that is
 * ruled out.
 */
export function cheapestPrefix(mdp: Mdp, underway: Uint8Array, ruledOut: Int32Array): Prefix {
  const productStates = positions(underway);
  const numberOf = new Uint32Array(mdp.stateCount).fill(productStates.length);
  const usable = new Uint8Array(mdp.choiceCost.length);
  productStates.forEach((productState, number) => {
    numberOf[productState] = number;
    usable.fill(1, mdp.choiceStart[productState], mdp.choiceStart[productState + 1]);
  });
  for (const choice of ruledOut) usable[choice] = 0;
  dropClosed(mdp, usable);
  const owner = ownersOf(mdp);
  const part = derive(mdp, productStates.length + 1, positions(usable), (choice) => numberOf[owner[choice]], numberOf);
  const ends = new Uint8Array(part.mdp.outcomeState.length);
  part.mdp.outcomeState.forEach((target, outcome) => target === productStates.length && (ends[outcome] = 1));
  const problem: Problem = {
    objective: 'total',
    mdp: part.mdp,
    allowed: new Uint8Array(part.origin.length).fill(1),
    ends,
  };
  const { policy, value } = solve(problem);
  const choice = productStates.map((_, number) => part.origin[policy[number]]);

  function arrivals(start: number): Map<number, number> {
    if (!underway[start]) return new Map([[start, 1]]);
    const system = new PolicySystem(problem, policy);
    const visits = system.visitsFrom(numberOf[start]);
    const found = new Map<number, number>();
    const seen = new Uint8Array(productStates.length);
    const stack = [numberOf[start]];
    seen[numberOf[start]] = 1;
    for (let number = stack.pop(); number !== undefined; number = stack.pop()) {
      for (let outcome = mdp.outcomeStart[choice[number]]; outcome < mdp.outcomeStart[choice[number] + 1]; outcome++) {
        const target = mdp.outcomeState[outcome];
        const flow = Math.max(visits[system.rowOf[number]] * mdp.outcomeProbability[outcome], Number.MIN_VALUE);
        if (!underway[target]) found.set(target, (found.get(target) ?? 0) + flow);
        else if (seen[numberOf[target]] === 0) stack.push(numberOf[target]);
        if (underway[target]) seen[numberOf[target]] = 1;
      }
    }
    return found;
  }
  return { productStates, choice, cost: value, arrivals };
}
