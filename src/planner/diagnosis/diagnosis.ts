import { stateAfter } from '../../automata/task-automaton.js';
import { propositionsOf } from '../../ltl/expression.js';
import { shortened } from '../../ltl/print.js';
import type { Model } from '../../model/model.js';
import { withConjuncts, type Task } from '../../task/task.js';
import { LimitError } from '../../util/errors.js';
import type { Plan } from '../plan.js';
import { isCertain, planTask, productOf } from '../planner.js';
import { findProductState } from '../product/product-states.js';
import { buildProduct, type Product } from '../product/product.js';
import { smallestConflict, type Conflict } from './conflict.js';
import type { PathStep } from './defeat.js';
import { acceptingLoops } from './loops.js';
import { contradictionText } from './text/contradiction.js';
import { cureText } from './text/cures.js';
import { obstacleText, oddsText, pathLines, type DefeatStory } from './text/wording.js';
import { traceDefeat } from './trace.js';

/** Product states that may be spent on showing that a conflict is the smallest, and the most tasks tried for it. */
const SPARE_PRODUCT_STATES = 4_000_000;
const SPARE_QUESTIONS = 300;

/** Why a task cannot be met. */
export interface Diagnosis {
  /** The highest probability with which any policy meets the task. */
  readonly probability: number;
  /** A smallest set of the user's conjuncts that cannot be met together. Empty if dead ends alone defeat the task. */
  readonly conflict: string[];
  /** Model states and choices from the start to where the task is lost. */
  readonly path: PathStep[];
  /** The whole explanation and the cure, for a person. Lines that start with a space must not be wrapped. */
  readonly text: string;
}

/**
 * Whether a part of the task fails as the whole does. If the whole has no chance, a part with some does not explain it.
 */
function failsLike(plan: Plan, model: Model, part: Task): boolean {
  const state = plan.productStates.modelState[plan.start];
  try {
    if (plan.probability === 0) {
      const product = productOf(model, part, { state });
      return acceptingLoops(product, product.automaton.acceptance).length === 0;
    }
    if (part.spec.minProbability === 1) return !isCertain(model, part, { state });
    return planTask(model, part, { from: { state } }).status === 'infeasible';
  } catch (error) {
    // A part can have a larger automaton than the whole. It is then not shown to fail.
    if (error instanceof LimitError) return false;
    throw error;
  }
}

/** Whether nothing that the robot did before the plan's start bears on the task. */
export function isFreshStart({ automaton, productStates, letterOf, start }: Plan): boolean {
  const fresh = stateAfter(automaton, automaton.initial, letterOf[productStates.modelState[start]]);
  return productStates.automatonState[start] === fresh;
}

/** Whether the task is lost only because of what the robot did before the plan's start. */
function isHistoryToBlame(plan: Plan, model: Model, task: Task): boolean {
  return !isFreshStart(plan) && !failsLike(plan, model, task);
}

function findConflict(plan: Plan, model: Model, task: Task): Conflict {
  if (isHistoryToBlame(plan, model, task))
    return { conjuncts: task.conjuncts.map((_, index) => index), smallest: false };
  const size = Math.max(plan.productStates.modelState.length, model.mdp.stateCount);
  const spare = Math.min(SPARE_QUESTIONS, Math.ceil(SPARE_PRODUCT_STATES / size));
  return smallestConflict(task.conjuncts.length, (part) => failsLike(plan, model, withConjuncts(task, part)), spare);
}

/** A plan's choices in the numbering of a product that was built from the plan's start. */
function offsetsOn({ productStates: { modelState, automatonState } }: Product, plan: Plan): Int32Array {
  const offsetAt = (state: number, index: number): number =>
    plan.policy.offset[findProductState(plan.productStates, state, automatonState[index])];
  return Int32Array.from(modelState, offsetAt);
}

/** How the conflicting part of a task is lost. */
function storyOf(plan: Plan, model: Model, task: Task, isWhole: boolean): DefeatStory {
  const state = plan.productStates.modelState[plan.start];
  const known = isWhole ? plan : plan.probability > 0 && planTask(model, task, { from: { state } });
  const product = known
    ? buildProduct(model, known.automaton, known.letterOf, state, known.productStates.automatonState[known.start])
    : productOf(model, task, { state });
  const formulas = task.conjuncts.flatMap((conjunct) => ('ltl' in conjunct ? [conjunct.ltl] : []));
  const labels = formulas.length === task.conjuncts.length ? propositionsOf(formulas) : task.propositions;
  const scene = { model, product, labels };
  return {
    ...scene,
    task,
    ...traceDefeat(scene, known && known.probability > 0 ? offsetsOn(product, known) : undefined),
  };
}

function conflictText(texts: readonly string[], smallest: boolean): string {
  if (texts.length === 0) return 'Dead ends in the model defeat it, as they would any task.';
  const lead = texts.length === 1 ? 'This part of the task fails by itself' : 'These parts of the task conflict';
  const doubt = smallest ? '' : ' (a shorter list may exist)';
  return [`${lead} on this model${doubt}:`, ...texts.map((text) => `  ${shortened(text, 200)}`)].join('\n');
}

function defeatText(story: DefeatStory): string {
  const { path, unlucky, recurring, product } = story;
  if (product.automaton.dead[product.automaton.initial]) return contradictionText(story);
  if (path.length === 1) return obstacleText(story);
  const lead = unlucky === undefined ? 'For example:' : 'Chance can defeat even the best policy. For example:';
  const certain = recurring ? ' The robot must run such a risk again and again, so sooner or later it fails.' : '';
  return [lead, ...pathLines(story), obstacleText(story) + certain].join('\n');
}

/** Explains an infeasible plan: the best odds, the conjuncts that conflict, a run that loses them, and the cure. */
export function explainFailure(model: Model, task: Task, plan: Plan): Diagnosis {
  const { probability } = plan;
  const { conjuncts, smallest } = findConflict(plan, model, task);
  const isWhole = conjuncts.length === task.conjuncts.length;
  const story = storyOf(plan, model, isWhole ? task : withConjuncts(task, conjuncts), isWhole);
  const conflict = story.task.conjuncts.map(({ text }) => text);
  const { dead, initial } = story.product.automaton;
  const paragraphs = [`${oddsText(probability, task)} ${conflictText(conflict, smallest)}`, defeatText(story)];
  if (!dead[initial]) paragraphs.push(cureText(story, task, probability));
  return { probability, conflict, path: story.path, text: paragraphs.join('\n\n') };
}
