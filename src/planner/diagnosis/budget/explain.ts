// Explains a task that fails because the battery or a deadline runs out: the journey that is too long, and the cures.
import type { Model } from '../../../model/model.js';
import type { Task } from '../../../task/task.js';
import type { Plan } from '../../plan.js';
import { planTask, prepare } from '../../planner.js';
import { withoutPer } from '../../standstill.js';
import { explainFailure, isFreshStart, type Diagnosis } from '../diagnosis.js';
import { budgetCures } from '../text/budget-cures.js';
import { blameText, journeyText, luckText, RISK_CURE } from '../text/budget-text.js';
import { acceptRiskText } from '../text/cures.js';
import { oddsText } from '../text/wording.js';
import { budgetsOf, isRounded, Trials, withOnly } from './budgets.js';
import { hardestJourney } from './errands.js';
import { replay } from './replay.js';

/** Undefined unless the model has budgets, and the plan starts the task afresh. */
export function explainBudgets(model: Model, task: Task, plan: Plan): Diagnosis | undefined {
  const { origin } = model;
  if (!origin || budgetsOf(origin.dynamics).length === 0 || !isFreshStart(plan)) return undefined;
  const { probability } = plan;
  const start = plan.productStates.modelState[plan.start];
  const trials = new Trials(model, task, plan);
  const lifted = withOnly(origin.dynamics, []);
  const unlimited = trials.modelOf(lifted);
  if (!trials.isMet(lifted)) {
    const { conflict, text } = explainFailure(unlimited, task, planTask(unlimited, task));
    return { probability, conflict, path: [], text: `${blameText(model, [])} ${text}` };
  }
  const culprits = trials.culprits();
  const isAll = culprits.length === budgetsOf(origin.dynamics).length;
  const limited = isAll ? model : trials.modelOf(withOnly(origin.dynamics, culprits));
  const timed = culprits.filter((culprit) => culprit !== 'risk');
  if (timed.length === 0) {
    const general = isAll ? explainFailure(model, task, plan) : explainFailure(limited, task, planTask(limited, task));
    const text = `${general.text}\n\n${origin.dynamics.rescue ? blameText(model, culprits) : RISK_CURE}`;
    return { ...general, probability, path: isAll ? general.path : [], text };
  }
  const journey = hardestJourney(model, start, prepare(unlimited, task), timed);
  const run = replay(journey, limited, isAll ? start : limited.initial);
  const paragraphs = [
    `${oddsText(probability, task)} ${blameText(model, culprits)}`,
    journeyText(limited, journey, run),
    budgetCures(model, trials, journey, culprits) + acceptRiskText(probability),
  ];
  const { path } = isAll ? run : replay(journey, model, start);
  const conflict = task.conjuncts.map(({ text }) => text);
  return { probability, conflict, path, text: paragraphs.filter(Boolean).join('\n\n') };
}

/**
 * Rounding at random can make a journey possible that is too long in truth: the plan then sets out again and again,
 * until the rounding is kind. A real robot would never arrive.
 */
export function roundingWarnings(model: Model, task: Task, plan: Plan): string[] {
  const { origin } = model;
  if (!origin || plan.probability < 1) return [];
  const budgets = budgetsOf(origin.dynamics).filter((budget) => budget !== 'risk');
  if (origin.dynamics.rescue || !budgets.some((budget) => isRounded(model, budget))) return [];
  const unlimited = new Trials(model, task, plan).modelOf(withOnly(origin.dynamics, []));
  const start = plan.productStates.modelState[plan.start];
  const journey = hardestJourney(model, start, prepare(unlimited, withoutPer(task)), budgets);
  return journey.share > 1 + 1e-9 && journey.share < Infinity ? [luckText(model, journey)] : [];
}
