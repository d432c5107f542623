import { toFormula } from '../../ltl/convert.js';
import { Effort } from '../../ltl/effort.js';
import { propositionsOf } from '../../ltl/expression.js';
import type { WrittenConjunct } from '../../ltl/syntax/read.js';
import { fullAlphabet } from '../alphabet.js';
import type { Automaton } from '../automaton.js';
import { Bdd } from '../bdd.js';
import { cycleForest } from '../rabin/cycle-tree.js';
import { toRabin } from '../rabin/rabin.js';
import { shrunk, withoutTwins } from '../reduction/reduce.js';
import { Translator } from './translator.js';

export interface Translation {
  /** Pair i of its acceptance is Fin(2i) & Inf(2i + 1). */
  readonly automaton: Automaton;
  /** Variable i of the automaton's letters is proposition i. */
  readonly propositions: readonly string[];
}

/** A formula as a reduced deterministic Rabin automaton over all combinations of its propositions. */
export function translateToRabin(conjuncts: readonly WrittenConjunct[]): Translation {
  const propositions = propositionsOf(conjuncts.map(({ ltl }) => ltl));
  const translator = new Translator(fullAlphabet(new Bdd(new Effort()), propositions));
  const parts = conjuncts.flatMap(({ ltl, text }) => translator.partsOf(toFormula(translator.formulas, ltl), text));
  const general = translator.intersection(parts);
  const rabin = toRabin(general, cycleForest(general));
  const hasGrown = rabin.edges.length > general.edges.length;
  return { automaton: hasGrown ? shrunk(withoutTwins(rabin), toRabin, 1) : rabin, propositions };
}
