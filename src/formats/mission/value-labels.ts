// Labels with `if` on a model checker's file. Its states have their values already, so nothing needs to be unfolded.
import { compileTerm, type Scope } from '../../expression/compile.js';
import { computed } from '../../expression/evaluator.js';
import { parseTerm } from '../../expression/parser.js';
import { stateScope } from '../../ltl/comparison.js';
import { sharedCopy, range } from '../../util/arrays.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';

/**
 * Adds to `labels` those of `conditional` that the file's variables and the labels so far decide, and returns the rest.
 * Those need the mission's own variables, or have a fault, which is reported when the model is unfolded.
 */
export function settleLabels(
  conditional: ReadonlyMap<string, Value>,
  { states }: World,
  labels: Map<string, Uint32Array>,
): Map<string, Value> {
  const variables = states.places.valuations && stateScope(states);
  const rest = new Map(conditional);
  if (!variables) return rest;
  const scope: Scope = {
    names: () => [],
    lookup(term) {
      const variable = variables.lookup(term);
      if (variable || !labels.has(term.name)) return variable;
      const holders = new Set(labels.get(term.name));
      return computed('bool', (at) => +holders.has(at[0]));
    },
  };
  for (const [name, entry] of conditional) {
    const text = entry.peek('if')?.scalar;
    if (!text || labels.has(name) || entry.fields().keys.length > 1) continue;
    const holders = attempt(() => {
      const { evaluate } = compileTerm(parseTerm({ text }), scope, 'bool');
      return range(states.denseCount).filter((state) => evaluate([state]) === 1);
    });
    if (holders instanceof InputError) continue;
    labels.set(name, sharedCopy<Uint32Array>(Uint32Array, holders));
    rest.delete(name);
  }
  return rest;
}
