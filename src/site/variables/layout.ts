// How a place, the values of the variables and a job make up the key of an unfolded state.
import { BATTERY, canStrand, snapped, STRANDED, type Dynamics } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';
import { variableKinds } from '../../model/site-state.js';
import type { StateSpace, Variable } from '../../model/states.js';

type Digit = Omit<Variable, 'stride'>;

function digit(name: string, count: number, numberOf: (index: number) => number): Digit {
  const numbers = Array.from({ length: count }, (_, index) => numberOf(index));
  const spelt = (precision: number): string[] =>
    numbers.map((number) => `${name}=${Number.isInteger(number) ? number : +number.toPrecision(precision)}`);
  const short = spelt(Math.max(4, 2 + Math.ceil(Math.log10(count))));
  return { name, numbers, values: short.at(-1) === short.at(-2) ? spelt(12) : short };
}

/** A Boolean shows in a state's name only while it is true. */
function digitsOf({ variables, battery, deadlines }: Dynamics): Digit[] {
  return [
    ...variables.map(({ name, isBoolean, low, high }) =>
      isBoolean
        ? { name, isBoolean, numbers: [0, 1], values: ['', name] }
        : digit(name, high - low + 1, (index) => low + index),
    ),
    ...(battery ? [digit(BATTERY, battery.levels + 1, (level) => level / battery.levels)] : []),
    ...deadlines.map(({ reach, within, step }) =>
      digit(`since(${reach.text.replace(/\s+/g, '')})`, Math.ceil(snapped(within / step)) + 1, (ticks) =>
        Math.min(within, ticks * step),
      ),
    ),
  ];
}

/** The outcomes of one action differ in the fastest digits, so that they lie close together in memory. */
const FASTEST_FIRST = ['heard', 'battery', 'clock', 'kept'] as const;

/** The structure of the unfolded states, with no states in it yet. */
export function layoutOf(base: Model, dynamics: Dynamics): StateSpace {
  const digits = digitsOf(dynamics);
  const kinds = variableKinds(dynamics);
  const variables: Variable[] = [];
  let stride = 1;
  for (const kind of FASTEST_FIRST) {
    digits.forEach((own, index) => {
      if (kinds[index] !== kind) return;
      variables[index] = { ...own, stride };
      stride *= own.values.length;
    });
  }
  const { places } = base.states;
  const extra = canStrand(dynamics) ? [STRANDED] : [];
  return {
    places: { ...places, listed: [...places.listed, ...extra] },
    placeStride: stride,
    placeRank: 0,
    variables,
    bracketsValues: true,
    jobs: dynamics.jobs.map(({ name }) => name),
    jobStride: stride * (base.mdp.stateCount + extra.length),
    denseCount: 0,
    keys: new Float64Array(),
  };
}

/** Every key is below this. */
export function keyCountOf({ jobStride, jobs }: StateSpace): number {
  return jobStride * (jobs.length + 1);
}

/**
 * Writes what expressions read of a state: the number of each variable, then the place, then the job's digit, which is
 * 0 for none.
 */
export function decode({ variables, placeStride, jobStride }: StateSpace, key: number, values: Float64Array): void {
  const job = Math.floor(key / jobStride);
  const place = Math.floor((key - job * jobStride) / placeStride);
  const rest = key - job * jobStride - place * placeStride;
  for (let slot = 0; slot < variables.length; slot++) {
    const { stride, numbers } = variables[slot];
    values[slot] = numbers![Math.floor(rest / stride) % numbers!.length];
  }
  values[variables.length] = place;
  values[variables.length + 1] = job;
}

/** Room for `decode`. */
export function newValuation({ variables }: StateSpace): Float64Array {
  return new Float64Array(variables.length + 2);
}
