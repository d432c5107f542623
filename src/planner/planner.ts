// Planning, in the four steps of section V-B of Ding, Smith, Belta and Rus (2011). The first two depend only on the
// model's edges and labels, so they can be kept while costs and probabilities change, and while the robot moves.
import { isDeepStrictEqual } from 'node:util';
import { stateAfter } from '../automata/task-automaton.js';
import type { Model } from '../model/model.js';
import { buildAutomaton, type BuiltAutomaton } from '../task/automaton.js';
import type { Progress } from '../task/progress.js';
import { taskTexts } from '../task/spec.js';
import type { Task } from '../task/task.js';
import { shared } from '../util/arrays.js';
import { solveComponents } from './component/solve-components.js';
import type { Plan, PlanHint, ProgressListener } from './plan.js';
import { acceptingEndComponents, type MecDecomposition } from './product/decomposition.js';
import { buildProduct, reweigh, withAccessOf, type Product } from './product/product.js';
import { durationsFor, timedProduct, withCycleOnEveryStep, withDurations } from './product/timed.js';
import { MecQuotient } from './selection/mec-quotient.js';
import { selectComponents } from './selection/select.js';
import { Stopwatch } from './stopwatch.js';

/** Where a plan starts. `progress` is the task's once that state is read. Without it the task starts there. */
export interface Start {
  readonly state: number;
  readonly progress?: Progress;
}

export interface PlannerOptions {
  readonly from?: Start;
  readonly onProgress?: ProgressListener;
}

/** What `prepare` has found. Its product states keep their numbers in every plan that is solved from it. */
export interface Prepared {
  readonly model: Model;
  readonly task: Task;
  readonly product: Product;
  readonly decomposition: MecDecomposition;
  readonly seconds: Plan['seconds'];
}

interface Question {
  /** A model and a task that `fits` accepts. The default is those that were prepared. */
  readonly model?: Model;
  readonly task?: Task;
  /** A product state. The default is the one that the product was built from. */
  readonly start?: number;
  readonly hint?: PlanHint;
  readonly onProgress?: ProgressListener;
}

/** The policy of least average cost per cycle that meets a task on a model. */
export function planTask(model: Model, task: Task, { from, onProgress }: PlannerOptions = {}): Plan {
  return solvePrepared(prepare(model, task, { from, onProgress }), { onProgress });
}

/** Steps 1 and 2: the product of the MDP with the task's automaton, and its accepting maximal end components. */
export function prepare(model: Model, task: Task, { from, onProgress }: PlannerOptions = {}): Prepared {
  const watch = new Stopwatch(onProgress);
  const automaton = watch.time('translate', 'translating the task', 0, () =>
    buildAutomaton(task, model, from?.progress),
  );
  const product = watch.time('product', 'building the product', 0.02, () => productWith(model, task, automaton, from));
  const decomposition = watch.time('solve', 'finding end components', 0.1, () => acceptingEndComponents(product));
  return { model, task, product, decomposition, seconds: watch.seconds };
}

/** Steps 3 and 4: the optimal policy in each accepting component, then the best of them and the prefix to them. */
export function solvePrepared(prepared: Prepared, question: Question = {}): Plan {
  const { model = prepared.model, task: { spec } = prepared.task, start = 0, hint } = question;
  const watch = new Stopwatch(question.onProgress, question.model ? undefined : prepared.seconds);
  const tick = (fraction: number): void => watch.tell('optimising', 0.2 + 0.7 * fraction);
  const { product, decomposition } = renewed(prepared, model);
  const solved = watch.time('solve', 'optimising', 0.2, () =>
    solveComponents(product, decomposition, spec, { tick, hint }),
  );
  const answer = watch.time('solve', 'finding the way in', 0.9, () =>
    selectComponents(product, decomposition, solved, spec, start),
  );
  watch.tell('done', 1);
  const { automaton, letterOf, productStates, durations } = product;
  return { ...answer, automaton, letterOf, productStates, durations, seconds: watch.seconds };
}

/** What was prepared, with the numbers and the closures of a model that `fits` accepts. The numbers change in place. */
export function renewed(prepared: Prepared, model: Model): Prepared {
  const { model: known, task } = prepared;
  let { product, decomposition } = prepared;
  reweigh(product, model.mdp);
  if (model === known) return prepared;
  const durations = durationsFor(model, task);
  if (durations) product = withDurations(product, model, durations);
  if (!isDeepStrictEqual(known.mdp.access, model.mdp.access)) {
    product = withAccessOf(product, model.mdp);
    decomposition = acceptingEndComponents(product);
  }
  return { ...prepared, model, product, decomposition };
}

/**
 * Whether what was prepared holds for this model and task too: only their numbers and closures may differ. Under
 * `per`, the same choices must take no time.
 */
export function fits({ model: known, task: knownTask }: Prepared, model: Model, task: Task): boolean {
  const structureOf = ({ mdp, labels }: Model, { spec, propositions }: Task): unknown[] => [
    taskTexts(spec),
    propositions.map((name) => labels.get(name)),
    [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState],
  ];
  const [before, now] = [durationsFor(known, knownTask), durationsFor(model, task)];
  return (
    isDeepStrictEqual(structureOf(known, knownTask), structureOf(model, task)) &&
    (before?.every((duration, choice) => duration > 0 === now![choice] > 0) ?? true)
  );
}

function productWith(
  model: Model,
  task: Task,
  { automaton, letterOf, resumed }: BuiltAutomaton,
  from?: Start,
): Product {
  const state = from?.state ?? model.initial;
  const first = from?.progress === undefined ? stateAfter(automaton, automaton.initial, letterOf[state]) : resumed;
  const durations = durationsFor(model, task);
  if (!durations) return buildProduct(model, automaton, letterOf, state, first);
  const untimed = buildProduct(model, withCycleOnEveryStep(automaton, task), letterOf, state, first);
  return timedProduct(untimed, model, durations);
}

/** The reachable product of a model and a task. */
export function productOf(model: Model, task: Task, from?: Start): Product {
  return productWith(model, task, buildAutomaton(task, model, from?.progress), from);
}

/** Whether some policy meets the task with probability 1. The graph alone decides it. */
export function isCertain(model: Model, task: Task, from?: Start): boolean {
  return certainStates(prepare(model, task, { from }))[0] === 1;
}

/** States from which the task is certain: those of the accepting components if `wanted` is one, and else all. */
export function certainAround(prepared: Prepared, wanted: number): Uint8Array {
  const { components, accepting } = prepared.decomposition;
  const certain = shared<Uint8Array>(Uint8Array, prepared.product.mdp.stateCount);
  components.forEach(({ states }, index) => {
    for (let i = 0; i < states.length && accepting[index].length > 0; i++) certain[states[i]] = 1;
  });
  return certain[wanted] === 1 ? certain : certainStates(prepared);
}

/** Per product state: 1 if some policy meets the task from there with probability 1. */
export function certainStates({ product, decomposition }: Pick<Prepared, 'product' | 'decomposition'>): Uint8Array {
  const targets = decomposition.accepting.flatMap((parts, index) => (parts.length > 0 ? [index] : []));
  const quotient = new MecQuotient(product.mdp, decomposition.components, targets);
  const certain = shared<Uint8Array>(Uint8Array, product.mdp.stateCount);
  for (let productState = 0; productState < certain.length; productState++) {
    if (quotient.isCertain(productState)) certain[productState] = 1;
  }
  return certain;
}
