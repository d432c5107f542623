// Newton's step for the worths of arrivals. A plain renewal looks one cycle ahead, so it needs thousands of passes
// where cycles are short or where a slightly worse loop lies far from the best. This looks many cycles ahead at once,
// on the narrow band of states that the present policy is likely to visit. It only steers: the certificate has the last
// word.
import { MdpBuilder } from '../../model/mdp.js';
import { PolicySystem } from '../policy-iteration/policy-system.js';
import type { Problem } from '../problem.js';
import { bandOf } from './band.js';
import { bestChoice, type Worths } from './greedy.js';

/**
 * Per arrival: its own `excess` plus that of each arrival to come, expected over a run of `horizon` cycles on average.
 * An outcome that leaves the band counts as staying put.
 */
export function sumOverCycles(
  problem: Problem,
  worths: Worths,
  arrivals: Uint32Array,
  excess: Float64Array,
  horizon: number,
): Float64Array {
  const { outcomeStart, outcomeState, outcomeProbability } = problem.mdp;
  const band = bandOf(problem, arrivals, (state) => bestChoice(problem, worths, state).choice);
  const numberOf = new Map([...band.keys()].map((state, number) => [state, number]));
  const builder = new MdpBuilder(band.size);
  const gathered: number[] = [];
  const ends: number[] = [];
  for (const choice of band.values()) {
    builder.addState();
    builder.addChoice(1);
    let [sum, stopping] = [0, 0];
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const target = numberOf.get(outcomeState[outcome]);
      if (target === undefined) continue;
      const ending = problem.ends[outcome] * outcomeProbability[outcome];
      if (ending > 0) sum += ending * excess[target];
      stopping += ending / horizon;
      builder.addOutcome(target, outcomeProbability[outcome] - ending / horizon);
      ends.push(0);
    }
    gathered.push(sum);
    if (stopping === 0) continue;
    builder.addOutcome(0, stopping);
    ends.push(1);
  }
  const allowed = new Uint8Array(band.size).fill(1);
  const chain: Problem = { objective: 'total', mdp: builder.finish(), allowed, ends: Uint8Array.from(ends) };
  const system = new PolicySystem(chain, Int32Array.from(allowed.keys()));
  const sums = system.solve(
    Float64Array.from(system.states, (state) => gathered[state]),
    1e-6,
  );
  return excess.map((own, number) => own + (1 - 1 / horizon) * sums[system.rowOf[number]]);
}
