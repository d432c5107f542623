import type { Model } from '../model/model.js';
import { buildAutomaton } from '../task/automaton.js';
import type { Progress } from '../task/monitor.js';
import type { Task } from '../task/task.js';
import type { Plan, ProgressListener } from './plan.js';
import { buildProduct, type Product } from './product/product.js';
import { selectComponents, solveComponents, quotientOf, acceptingEndComponents } from './selection/select.js';

/**
 * Where a plan starts. `progress` is the task's after that state's labels were read; without it the task starts there.
 */
interface Start {
  readonly state: number;
  readonly progress?: Progress;
}

interface PlannerOptions {
  readonly from?: Start;
  readonly onProgress?: ProgressListener;
}

type TranslatedTask = ReturnType<typeof buildAutomaton>;

function productFrom(model: Model, { automaton, letterOf, resumed }: TranslatedTask, from?: Start): Product {
  const state = from?.state ?? model.initial;
  const afterFirst = automaton.next[automaton.initial * automaton.letters.length + letterOf[state]];
  return buildProduct(model, automaton, letterOf, state, from?.progress === undefined ? afterFirst : resumed);
}

/** The reachable product of a model and a task. */
export function productOf(model: Model, task: Task, from?: Start): Product {
  return productFrom(model, buildAutomaton(task, model, from?.progress), from);
}

/** The paper's four steps: the product, its accepting end components, the optimum in each, and the best of them. */
export function planTask(model: Model, task: Task, { from, onProgress }: PlannerOptions = {}): Plan {
  const times: number[] = [];
  let reached = 0;
  // A solver that has to start again does not take back what was shown.
  const tell: ProgressListener = (activity, fraction) =>
    onProgress?.(activity, (reached = Math.max(reached, fraction)));
  function begin(activity: string, fraction: number): void {
    tell(activity, fraction);
    times.push(performance.now() / 1000);
  }
  begin('translating the task', 0);
  const translation = buildAutomaton(task, model, from?.progress);
  begin('building the product', 0.02);
  const product = productFrom(model, translation, from);
  begin('finding end components', 0.1);
  const decomposition = acceptingEndComponents(product);
  const targets = solveComponents(decomposition, task.spec, (fraction) => tell('optimising', 0.2 + 0.7 * fraction));
  tell('finding the way in', 0.9);
  const answer = selectComponents(decomposition, targets, task.spec);
  begin('done', 1);
  const seconds = { translate: times[1] - times[0], product: times[2] - times[1], solve: times[3] - times[2] };
  return {
    ...answer,
    automaton: product.automaton,
    letterOf: product.letterOf,
    productStates: product.productStates,
    seconds,
  };
}

/** Whether some policy meets the task with probability 1. The graph alone decides it. */
export function isCertain(model: Model, task: Task, from?: Start): boolean {
  return quotientOf(acceptingEndComponents(productOf(model, task, from))).isCertain(0);
}
