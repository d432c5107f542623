import FlatQueue from 'flatqueue';
import { CYCLE_MARK } from '../automata/task-automaton.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { choiceOffset, FRESH_MEMORY, remember, type Memory } from '../planner/policy.js';
import { productStep } from '../planner/product/product-states.js';

/** Where the robot is in a plan. */
export interface Position {
  readonly productState: number;
  readonly memory: Memory;
}

/** One step under the policy. `choice` is the model's, and `marks` are those of the automaton's transition. */
export interface Step {
  readonly from: Position;
  readonly choice: number;
  readonly marks: readonly number[];
  readonly to: Position;
}

/** The likeliest way into a recurrent policy, and what the robot then repeats: `loop` closes after `cycles` cycles. */
interface Circuit {
  readonly approach: readonly Step[];
  readonly loop: readonly Step[];
  readonly cycles: number;
}

interface QueuedNode {
  readonly node: number;
  readonly parent: number;
  readonly last: boolean;
}

const MAX_LOOP_CYCLES = 64;
/** Under `per`, a cycle is one step. */
const MAX_TIMED_CYCLES = 50_000;
/** Among equally likely paths, the shortest wins. */
const TIE_BREAK = 1e-9;

export function startPosition({ start }: Plan): Position {
  return { productState: start, memory: FRESH_MEMORY };
}

/** The model's choice that the policy takes, or -1 if the task can no longer be met. */
export function choiceAt(model: Model, plan: Plan, { productState, memory }: Position): number {
  const offset = choiceOffset(plan.policy, productState, memory);
  return offset < 0 ? -1 : model.mdp.choiceStart[plan.productStates.modelState[productState]] + offset;
}

/** The step that results when `choice` leads to the model state `next`. */
export function stepTo(plan: Plan, from: Position, choice: number, next: number): Step {
  const { productState, marks } = productStep(plan, plan.productStates.automatonState[from.productState], next, choice);
  return {
    from,
    choice,
    marks,
    to: { productState, memory: remember(plan.policy, from.productState, from.memory, marks) },
  };
}

/** Routes leave the counter at 0, so that they never begin a detour by counting. */
function positionOf(productState: number, leg: number): Position {
  return { productState, memory: leg < 0 ? FRESH_MEMORY : { ...FRESH_MEMORY, leg } };
}

/** The steps that can follow a position, with how much less likely each is than the likeliest, as a log ratio. */
function stepsFrom(model: Model, plan: Plan, from: Position, isNews: (step: Step) => boolean): [Step, number][] {
  const { outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const choice = choiceAt(model, plan, from);
  if (choice < 0) return [];
  const steps: [Step, number][] = [];
  let likeliest = 0;
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
    const step = stepTo(plan, from, choice, outcomeState[outcome]);
    if (!isNews(step)) continue;
    steps.push([step, outcomeProbability[outcome]]);
    likeliest = Math.max(likeliest, outcomeProbability[outcome]);
  }
  return steps.map(([step, probability]) => [step, Math.log(likeliest) - Math.log(probability)]);
}

/**
 * The path on which every action has its likeliest outcome, up to a step that `isLast` accepts. An attempt that changes
 * nothing is simply made again. Where that path only goes round in circles, Dijkstra's algorithm finds the one that
 * strays least from it. So the search seldom looks beyond the path itself. The result is [] if there is no path.
 */
function likeliestPath(model: Model, plan: Plan, start: Position, isLast: (step: Step) => boolean): Step[] {
  const productStateCount = plan.productStates.modelState.length;
  const nodeOf = ({ productState, memory }: Position): number => (memory.leg + 1) * productStateCount + productState;
  const positionAt = (node: number): Position =>
    positionOf(node % productStateCount, Math.floor(node / productStateCount) - 1);
  const stepBetween = (from: number, to: number): Step => {
    const position = positionAt(from);
    return stepTo(
      plan,
      position,
      choiceAt(model, plan, position),
      plan.productStates.modelState[to % productStateCount],
    );
  };
  // Per leg, then per product state: the node that it was settled from, plus 2; 1 at the start, and 0 while it is
  // unsettled.
  const parents: Uint32Array[] = [];
  const parentsOf = (node: number): Uint32Array =>
    (parents[Math.floor(node / productStateCount)] ??= new Uint32Array(productStateCount));
  const parentOf = (node: number): number => parentsOf(node)[node % productStateCount] - 2;
  const isSettled = (node: number): boolean => parentOf(node) >= -1;

  const queue = new FlatQueue<QueuedNode>();
  queue.push({ node: nodeOf(start), parent: -1, last: false }, 0);
  while (queue.length > 0) {
    const distance = queue.peekValue() as number;
    const { node, parent, last } = queue.pop() as QueuedNode;
    if (last) {
      const path = [stepBetween(parent, node)];
      for (let at = parent; parentOf(at) >= 0; at = parentOf(at)) path.push(stepBetween(parentOf(at), at));
      return path.reverse();
    }
    if (isSettled(node)) continue;
    parentsOf(node)[node % productStateCount] = parent + 2;
    const isNews = (step: Step): boolean => nodeOf(step.to) !== node || isLast(step);
    for (const [step, surprise] of stepsFrom(model, plan, positionAt(node), isNews)) {
      const next = { node: nodeOf(step.to), parent: node, last: isLast(step) };
      if (next.last || !isSettled(next.node)) queue.push(next, distance + surprise + TIE_BREAK);
    }
  }
  return [];
}

/** The likeliest way to the end of the current cycle. */
function restOfCycle(model: Model, plan: Plan, from: Position): Step[] {
  const endsCycle = ({ marks }: Step): boolean => marks.includes(CYCLE_MARK);
  if (plan.durations) {
    // Nearly always one step. An attempt that changes nothing takes time too, but is not what the robot is after.
    const here = positionOf(from.productState, from.memory.leg);
    const onward = stepsFrom(model, plan, here, ({ to }) => to.productState !== from.productState);
    const step = onward.find(([, surprise]) => surprise === 0)?.[0];
    if (step && endsCycle(step)) return [step];
  }
  return likeliestPath(model, plan, from, endsCycle);
}

/** The likeliest detour through the rare obligations, from a product state of their recurrent policy. */
export function likeliestDetour(model: Model, plan: Plan, productState: number): Step[] {
  return likeliestPath(model, plan, positionOf(productState, 0), ({ to }) => to.memory.detours > 0);
}

const knownCircuits = new WeakMap<Plan, Circuit[]>();

/** The likeliest circuit of a recurrent policy that the plan can reach. `model` is the one that it was made for. */
export function likeliestCircuit(model: Model, plan: Plan, recurrentPolicy: number): Circuit {
  if (!knownCircuits.has(plan)) knownCircuits.set(plan, []);
  return (knownCircuits.get(plan)![recurrentPolicy] ??= findCircuit(model, plan, recurrentPolicy));
}

function findCircuit(model: Model, plan: Plan, recurrentPolicy: number): Circuit {
  const isRecurrent = ({ productState }: Position): boolean =>
    plan.policy.recurrentPolicyOf[productState] === recurrentPolicy;
  const start = startPosition(plan);
  const approach = isRecurrent(start) ? [] : likeliestPath(model, plan, start, ({ to }) => isRecurrent(to));
  const cycles: Step[][] = [];
  const starts = new Map<string, number>();
  let position = approach.at(-1)?.to ?? start;
  let first = -1;
  while (first < 0 && cycles.length < (plan.durations ? MAX_TIMED_CYCLES : MAX_LOOP_CYCLES)) {
    starts.set(`${position.productState} ${position.memory.leg}`, cycles.length);
    const cycle = restOfCycle(model, plan, position);
    cycles.push(cycle);
    position = cycle.at(-1)?.to ?? position;
    first = starts.get(`${position.productState} ${position.memory.leg}`) ?? -1;
  }
  first = Math.max(0, first);
  const loop = cycles.slice(first).flat();
  const onLoop = new Set(loop.map(({ from }) => from.productState));
  const prefix = approach.concat(cycles.slice(0, first).flat());
  const joins = prefix.findIndex(({ from }) => onLoop.has(from.productState));
  return { approach: joins < 0 ? prefix : prefix.slice(0, joins), loop, cycles: cycles.length - first };
}

/** The recurrent policies that the robot may end up in, as indices, likeliest first. */
export function reachedRecurrentPolicies({ policy: { recurrentPolicies } }: Plan): number[] {
  return [...recurrentPolicies.keys()]
    .filter((recurrentPolicy) => recurrentPolicies[recurrentPolicy].probability > 0)
    .sort((a, b) => recurrentPolicies[b].probability - recurrentPolicies[a].probability);
}
