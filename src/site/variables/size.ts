// Refuses a model whose variables would make it too large, before any of it is built, and says which one grew.
import { reserveLevel, snapped, type Dynamics } from '../../model/dynamics.js';
import { MODEL_LIMITS, type ModelSize } from '../../model/limits.js';
import { durationOf, type Model } from '../../model/model.js';
import { reachableFrom } from '../../model/reachable.js';
import { variableKinds } from '../../model/site-state.js';
import type { StateSpace } from '../../model/states.js';
import { positions } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { quote, withCommas } from '../../util/text.js';
import { counted, listed } from '../../util/words.js';
import { keyCountOf } from './layout.js';

/** Each step from a state where this many Booleans may change has a million outcomes. */
const MOST_HEARD = 20;

/** A number that the count of states is multiplied by. */
interface Factor {
  readonly count: number;
  readonly what: string;
  readonly cure: string;
}

/** `counts` has how many values each variable takes. */
function factorsOf(dynamics: Dynamics, states: StateSpace, counts: readonly number[]): Factor[] {
  const kinds = variableKinds(dynamics);
  const firstClock = kinds.indexOf('clock');
  const heard = states.variables.filter((_, slot) => kinds[slot] === 'heard').map(({ name }) => quote(name));
  const factors = states.variables.flatMap(({ name }, slot): Factor | [] => {
    const count = counts[slot];
    if (kinds[slot] === 'heard' || count < 2) return [];
    if (kinds[slot] === 'battery') return { count, what: 'levels of the battery', cure: 'Give it fewer "levels".' };
    if (kinds[slot] === 'kept') return { count, what: `values of ${quote(name)}`, cure: 'Narrow its "range".' };
    const { reach, step } = dynamics.deadlines[slot - firstClock];
    const cure = `Give that deadline a "step" above ${+step.toPrecision(6)}.`;
    return { count, what: `times on the clock of the deadline for ${quote(reach.text)}`, cure };
  });
  if (heard.length > 0) {
    const cure = 'Each Boolean that changes by itself doubles the states and the outcomes, so join or drop some.';
    factors.push({ count: 2 ** heard.length, what: `combinations of ${listed(heard)}`, cure });
  }
  return factors.sort((a, b) => b.count - a.count);
}

/** `excess` says what is too much, such as `over 10,000,000 states`. */
function refusal(base: Model, dynamics: Dynamics, factors: readonly Factor[], excess: string): LimitError {
  const places = counted(base.mdp.stateCount, base.grid ? 'cell' : 'place');
  const parts = factors.map(({ count, what }) => `${withCommas(count)} ${what}`);
  const cures = [
    ...(base.grid ? ['Set "roadmap: true", which has a few places instead of cells.'] : []),
    factors.length > 0 ? `What grew most is the ${parts[0]}. ${factors[0].cure}` : 'Use a smaller model.',
  ];
  const product = parts.length > 0 ? `are multiplied by ${listed(parts)}` : 'are too many';
  return new LimitError(
    `${dynamics.source}: the model would have ${excess}. Its ${places} ${product}. ${cures.join(' ')}`,
  );
}

/** The part of a size that passes its limit, in words. */
export function excessOf(size: ModelSize): string | undefined {
  const { states, actions, outcomes } = MODEL_LIMITS;
  if (size.states <= states && size.actions <= actions && size.outcomes <= outcomes) return undefined;
  const part = size.states > states ? 'states' : size.actions > actions ? 'actions' : 'outcomes';
  return `more than the limit of ${withCommas(MODEL_LIMITS[part])} ${part}`;
}

/**
 * Refuses at once by what is all but certain: that Booleans which change by themselves take both values everywhere,
 * and that a battery whose levels are rounded takes them all.
 */
export function checkForeseenSize(base: Model, dynamics: Dynamics, states: StateSpace): void {
  const { variables, battery } = dynamics;
  const ranges = states.variables.map(({ values }) => values.length);
  if (keyCountOf(states) > Number.MAX_SAFE_INTEGER) {
    throw refusal(base, dynamics, factorsOf(dynamics, states, ranges), 'too many states to number');
  }
  const { choiceStart, outcomeStart } = base.mdp;
  const places = positions(reachableFrom(base.mdp, base.initial));
  const size = { states: places.length, actions: 0, outcomes: 0 };
  for (const place of places) {
    size.actions += choiceStart[place + 1] - choiceStart[place];
    size.outcomes += outcomeStart[choiceStart[place + 1]] - outcomeStart[choiceStart[place]];
  }
  const isRounded =
    battery &&
    base.choiceAction.every(
      (_, choice) => snapped((durationOf(base, choice) * battery.levels) / battery.lasts) % 1 > 0,
    );
  let [combinations, branches] = isRounded ? [battery.levels + 1 - reserveLevel(battery), 2] : [1, 1];
  for (const { rises, falls, initial } of variables) {
    if ((initial ? falls : rises) === undefined) continue;
    combinations *= 2;
    branches *= rises !== undefined && falls !== undefined ? 2 : 1.5;
  }
  const heard = variableKinds(dynamics).filter((kind) => kind === 'heard').length;
  const excess = excessOf({
    states: size.states * combinations,
    actions: size.actions * combinations,
    outcomes: heard > MOST_HEARD ? Infinity : size.outcomes * combinations * branches,
  });
  if (excess) throw refusal(base, dynamics, factorsOf(dynamics, states, ranges), excess);
}

/** The refusal for a count that has passed a limit. `keys` are the states found until then. */
export function tooLarge(
  base: Model,
  dynamics: Dynamics,
  states: StateSpace,
  keys: Float64Array,
  excess: string,
): LimitError {
  const counts = states.variables.map(({ stride, values }) => {
    const seen = new Uint8Array(values.length);
    for (let index = 0; index < keys.length; index += 7) seen[Math.floor(keys[index] / stride) % values.length] = 1;
    return positions(seen).length;
  });
  return refusal(base, dynamics, factorsOf(dynamics, states, counts), excess);
}
