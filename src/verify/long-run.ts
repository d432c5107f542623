import { accepts, CYCLE_MARK, type TaskAutomaton } from '../automata/task-automaton.js';
import { stronglyConnected } from '../graph/components.js';
import { sampleOutcome } from '../model/choices.js';
import type { Mdp } from '../model/mdp.js';
import { seededRandom } from '../util/random.js';
import { firstOutcome, type InducedChain } from './chain.js';
import { expectedTotals } from './totals.js';

/** A set of nodes that the chain never leaves: a recurrent class, or one node without a choice. */
export interface BottomComponent {
  /** Its node that is nearest the start. */
  readonly first: number;
  readonly size: number;
  /** The task automaton's marks that recur in it. */
  readonly marks: ReadonlySet<number>;
  /** Whether the cost is averaged over time, and none passes in it. */
  readonly timeless: boolean;
  readonly accepted: boolean;
}

export interface LongRun {
  /** Exactly 1 or 0 only if the graph says so. */
  readonly probability: number;
  /** Given success; NaN if there is none. */
  readonly acpc: number;
  /** The ending nearest the start that fails the task. */
  readonly failure?: BottomComponent;
}

function findEndings(
  chain: InducedChain,
  automaton: TaskAutomaton,
): { endings: BottomComponent[]; endingOf: Int32Array } {
  const { mdp } = chain;
  const { count, componentOf } = stronglyConnected(mdp);
  const open = new Uint8Array(count);
  for (let node = 0; node < mdp.stateCount; node++) {
    for (let at = firstOutcome(mdp, node); at < firstOutcome(mdp, node + 1); at++) {
      if (componentOf[mdp.outcomeState[at]] !== componentOf[node]) open[componentOf[node]] = 1;
    }
  }
  const found: { first: number; size: number; time: number; markSets: Set<number> }[] = [];
  const indexOf = new Int32Array(count).fill(-1);
  const endingOf = componentOf.map((component, node) => {
    if (open[component]) return -1;
    if (indexOf[component] < 0)
      indexOf[component] = found.push({ first: node, size: 0, time: 0, markSets: new Set() }) - 1;
    const ending = found[indexOf[component]];
    ending.size++;
    if (chain.durations && mdp.choiceStart[node] < mdp.choiceStart[node + 1])
      ending.time += chain.durations[mdp.choiceStart[node]];
    for (let at = firstOutcome(mdp, node); at < firstOutcome(mdp, node + 1); at++)
      ending.markSets.add(chain.markSet[at]);
    return indexOf[component];
  });
  const endings = found.map(({ first, size, time, markSets }) => {
    const marks = new Set([...markSets].flatMap((set) => automaton.markSets[set]));
    const timeless = chain.durations !== undefined && time === 0;
    const accepted = !timeless && marks.has(CYCLE_MARK) && accepts(automaton.acceptance, (mark) => marks.has(mark));
    return { first, size, marks, timeless, accepted };
  });
  return { endings, endingOf };
}

/**
 * The node that a short run visits most. Any node of the class gives the same ACPC, but the way back to a rarely
 * visited one can be too long for floating point.
 */
function busyNode(mdp: Mdp, { first, size }: BottomComponent, visits: Uint32Array): number {
  const random = seededRandom(1);
  let [node, busiest] = [first, first];
  for (let step = 0; step < 4 * size + 100; step++) {
    node = sampleOutcome(mdp, mdp.choiceStart[node], random);
    if (++visits[node] > visits[busiest]) busiest = node;
  }
  return busiest;
}

/** The expectation of `value` over the outcomes of a node. */
function afterStep(mdp: Mdp, node: number, value: (outcome: number) => number): number {
  let sum = 0;
  for (let at = firstOutcome(mdp, node); at < firstOutcome(mdp, node + 1); at++) {
    sum += mdp.outcomeProbability[at] * value(at);
  }
  return sum;
}

/** Per accepted ending: its cost over its cycles, or its time, between two visits to one node (renewal-reward). */
function costsPerCycle(
  chain: InducedChain,
  automaton: TaskAutomaton,
  endings: BottomComponent[],
  endingOf: Int32Array,
): number[] {
  const { mdp } = chain;
  const endsCycle = automaton.markSets.map((marks) => Number(marks.includes(CYCLE_MARK)));
  const [cost, cycles] = [new Float64Array(mdp.stateCount), new Float64Array(mdp.stateCount)];
  const inside = new Uint8Array(mdp.stateCount);
  endingOf.forEach((ending, node) => {
    if (ending < 0 || !endings[ending].accepted) return;
    inside[node] = 1;
    cost[node] = mdp.choiceCost[mdp.choiceStart[node]];
    cycles[node] =
      chain.durations?.[mdp.choiceStart[node]] ?? afterStep(mdp, node, (outcome) => endsCycle[chain.markSet[outcome]]);
  });
  const visits = new Uint32Array(mdp.stateCount);
  const homes = endings.map((ending) => (ending.accepted ? busyNode(mdp, ending, visits) : ending.first));
  for (const home of homes) inside[home] = 0;
  const [costHome, cyclesHome] = expectedTotals(mdp, inside, [cost, cycles]);
  const roundTrip = (home: number, reward: Float64Array, total: Float64Array): number =>
    reward[home] + afterStep(mdp, home, (outcome) => total[mdp.outcomeState[outcome]]);
  return homes.map((home) => roundTrip(home, cost, costHome) / roundTrip(home, cycles, cyclesHome));
}

/** For each list of values per ending: its expectation from the start. */
function expectedAtEnd(mdp: Mdp, endingOf: Int32Array, values: number[][]): number[] {
  const inside = new Uint8Array(endingOf.map((ending) => Number(ending < 0)));
  const rewards = values.map((value) =>
    new Float64Array(mdp.stateCount).map((_, node) =>
      afterStep(mdp, node, (outcome) =>
        inside[mdp.outcomeState[outcome]] ? 0 : value[endingOf[mdp.outcomeState[outcome]]],
      ),
    ),
  );
  return expectedTotals(mdp, inside, rewards).map((totals) => totals[0]);
}

/** The probability that the chain meets the task, and its ACPC when it does. */
export function longRun(chain: InducedChain, automaton: TaskAutomaton): LongRun {
  const { endings, endingOf } = findEndings(chain, automaton);
  const failure = endings.find(({ accepted }) => !accepted);
  if (!endings.some(({ accepted }) => accepted)) return { probability: 0, acpc: NaN, failure };
  const costs = costsPerCycle(chain, automaton, endings, endingOf);
  if (endings.length === 1) return { probability: 1, acpc: costs[0] };
  const [success, cost] = expectedAtEnd(chain.mdp, endingOf, [
    endings.map(({ accepted }) => Number(accepted)),
    endings.map(({ accepted }, ending) => (accepted ? costs[ending] : 0)),
  ]);
  const probability = failure ? Math.min(Math.max(success, Number.MIN_VALUE), 1 - Number.EPSILON / 2) : 1;
  return { probability, acpc: cost / success, failure };
}
