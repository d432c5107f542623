// The paper puts acceptance on states. Rondo puts it on transitions. This file gives the product the paper's form.
import { CYCLE_MARK, transitionOf, type Acceptance, type TaskAutomaton } from '../automata/task-automaton.js';
import { maximalEndComponents, type EndComponent } from '../graph/end-components.js';
import { MdpBuilder } from '../model/mdp.js';
import type { Product } from '../planner/product/product.js';
import type { Amec } from './evaluation.js';

interface StateBasedAutomaton {
  readonly automaton: TaskAutomaton;
  /** Per state: the marks of every transition into it. */
  readonly marksOf: readonly (readonly number[])[];
}

/** An AMEC with its place in the product: state i and choice c of the one are states[i] and choices[c] of the other. */
export interface PlacedAmec extends Amec, EndComponent {}

/** Splits each state by the marks on the way into it. */
export function stateBased(automaton: TaskAutomaton): StateBasedAutomaton {
  const states = [{ original: automaton.initial, set: -1 }];
  const numbers = new Map<number, number>();
  const next: number[] = [];
  for (const { original } of states) {
    for (let letter = 0; letter < automaton.letters.length; letter++) {
      const at = transitionOf(automaton, original, letter);
      const key = automaton.next[at] * automaton.markSets.length + automaton.markSet[at];
      if (!numbers.has(key))
        numbers.set(key, states.push({ original: automaton.next[at], set: automaton.markSet[at] }) - 1);
      next.push(numbers.get(key) as number);
    }
  }
  return {
    automaton: {
      ...automaton,
      stateCount: states.length,
      initial: 0,
      next: Uint32Array.from(next),
      markSet: Uint32Array.from(next, (state) => states[state].set),
      dead: Uint8Array.from(states, ({ original }) => automaton.dead[original]),
      stateTexts: states.map(({ original }) => automaton.stateTexts[original]),
    },
    marksOf: states.map(({ set }) => automaton.markSets[set] ?? []),
  };
}

/** The marks that stand for L and K in each pair of a Rabin condition. */
function rabinPairs(acceptance: Acceptance): { fin: number; inf: number }[] {
  const partsOf = (condition: Acceptance): readonly Acceptance[] => ('parts' in condition ? condition.parts : []);
  return partsOf(acceptance).map((pair) => {
    const [fin, inf] = partsOf(pair).map((part) => ('mark' in part ? part.mark : -1));
    return { fin, inf };
  });
}

function restricted({ mdp }: Product, { states, choices }: EndComponent): Amec['mdp'] {
  const numberOf = new Map(Array.from(states, (pair, state) => [pair, state]));
  const rows = new MdpBuilder();
  let at = 0;
  for (const pair of states) {
    rows.addState();
    for (; at < choices.length && choices[at] < mdp.choiceStart[pair + 1]; at++) {
      rows.addChoice(mdp.choiceCost[choices[at]]);
      for (let outcome = mdp.outcomeStart[choices[at]]; outcome < mdp.outcomeStart[choices[at] + 1]; outcome++) {
        rows.addOutcome(numberOf.get(mdp.outcomeState[outcome]) as number, mdp.outcomeProbability[outcome]);
      }
    }
  }
  return rows.finish();
}

/** For each Rabin pair: the maximal end components that hold no state of L and some state of K. */
export function acceptingMaximalEndComponents(
  product: Product,
  { automaton, marksOf }: StateBasedAutomaton,
): PlacedAmec[] {
  const { mdp, productStates } = product;
  const has = (mark: number) => (pair: number) => Number(marksOf[productStates.automatonState[pair]].includes(mark));
  return rabinPairs(automaton.acceptance).flatMap(({ fin, inf }) => {
    const allowed = new Uint8Array(mdp.choiceCost.length);
    for (let pair = 0; pair < mdp.stateCount; pair++) {
      if (!has(fin)(pair)) allowed.fill(1, mdp.choiceStart[pair], mdp.choiceStart[pair + 1]);
    }
    return maximalEndComponents(mdp, allowed)
      .filter(({ states }) => states.some(has(inf)))
      .map((component) => ({
        ...component,
        mdp: restricted(product, component),
        accepting: Uint8Array.from(component.states, has(inf)),
        endsCycle: Uint8Array.from(component.states, has(CYCLE_MARK)),
      }));
  });
}
