import type { Model } from '../../model/model.js';
import { wordsOf, type Closure } from '../../site/closures/closure.js';
import { listOf } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { InputKind } from '../inputs.js';
import type { Errand, JobAttempt } from '../recovery/checkpoint.js';
import type { Ledger } from '../recovery/ledger.js';
import type { Order } from '../orders.js';
import type { PendingPlan } from '../replanner.js';
import type { Run } from '../run.js';
import { shortfallTexts } from '../site/shortfall.js';
import type { NamedValues } from '../site/spot.js';
import type { Blockage } from '../steering/blocked-ways.js';
import type { Situation } from './situation.js';

/** What the supervisor knows after an event. */
export interface Facts {
  readonly situation: Situation;
  readonly run?: Run;
  readonly pending?: PendingPlan;
  readonly planningFailure?: string;
  readonly plans: number;
  readonly location?: string;
  readonly surprises: number;
  readonly standing?: Order;
  readonly overdue: boolean;
  readonly missing: readonly InputKind[];
  readonly modelExpected: boolean;
  readonly rejection?: string;
  /** Whether an input was refused just now, and nothing has changed since. */
  readonly justRejected: boolean;
  /** Whether a checkpoint's mission waits to be resumed. */
  readonly resuming: boolean;
  readonly obstacle?: string;
  readonly writeFailure?: string;
  readonly wantedModel?: Model;
  readonly ledger?: Ledger;
  /** The job that has begun and not ended, and why its end is unknown or that no driver looks after it. */
  readonly job?: JobAttempt & { readonly doubt?: string; readonly orphaned: boolean };
  readonly passingWarnings: readonly string[];
  readonly values?: NamedValues;
  /** What changes by itself, and has not been reported yet. */
  readonly unheard: readonly string[];
  readonly isBatterySilent: boolean;
  /** All that is closed, and the part of it that was found blocked. */
  readonly closures: readonly Closure[];
  readonly blockages: readonly Blockage[];
  readonly errand?: Errand;
}

const SAY_HOW_IT_ENDED = 'Check the robot, and send "job done" or "job failed".';

function jobText({ action, step }: JobAttempt): string {
  return `the job ${quote(action)} of step ${step}`;
}

function infeasibleText(run: Run, location: string | undefined): string {
  const atStart = (run.position?.productState ?? run.plan.start) === run.plan.start;
  if (atStart && run.planned.explanation !== undefined) return run.planned.explanation;
  const chance = run.mission ? run.chance() : run.plan.probability;
  const odds = chance === 0 ? 'cannot be met' : `succeeds only with probability ${chance}`;
  const where = location === undefined ? 'Here' : `From ${quote(location)}`;
  return `${where} the task ${odds}. Move the robot, or send another model or task.`;
}

function blockedText({ closures, run }: Facts): string {
  const { skippable, spec } = run!.assignment.task;
  const cure =
    skippable.length > 1 && !spec.skipUnreachable
      ? ' With skip_unreachable, it would carry on with the other sites.'
      : '';
  return `The robot waits, as the task cannot be met while this is closed: ${listOf(closures.map(wordsOf))}.${cure}`;
}

function blockageText({ way, seconds }: Blockage): string {
  const cure = `Send "open ${wordsOf(way)}" once it is clear.`;
  const what = `The action ${quote(way.action)} at ${quote(way.at)} keeps failing`;
  return `${what}, so it is closed, and tried again after ${seconds} s or more. ${cure}`;
}

/** What has happened and what to do about it, for a person. */
export function situationText(facts: Facts): string {
  const { situation, run, pending, location } = facts;
  switch (situation) {
    case 'checkpoint_in_the_way':
      return facts.obstacle ?? '';
    case 'rival_planner':
      return 'Another planner runs in this namespace, so neither commands the robot. Stop one of them.';
    case 'job_in_doubt':
      return `Nobody knows how ${jobText(facts.job!)} ended: ${facts.job?.doubt}. ${SAY_HOW_IT_ENDED}`;
    case 'cancelled':
      return 'The mission was cancelled. Send another task, or "restart".';
    case 'refused':
      return 'Nothing is running.';
    case 'waiting': {
      if (facts.modelExpected) return 'Checking the model.';
      const purpose = facts.resuming ? ', to resume from the checkpoint' : '';
      return `Waiting for a ${facts.missing.join(' and a ')}${purpose}.`;
    }
    case 'planning':
      return `Planning (${pending?.activity ?? 'finding the way'}). No action stands until the plan is ready.`;
    case 'violated':
      return (
        `The task is broken: ${run?.broken()} can no longer hold, since the robot entered ` +
        `${quote(run?.mission?.state ?? '')}. Send "restart" to begin it afresh.`
      );
    case 'lost':
      return `The model has no state ${quote(location ?? '')}. Report a state that it has, to carry on.`;
    case 'planning_failed':
      return `No plan could be made from here: ${facts.planningFailure}\nProgress is kept. Send "resume" to retry.`;
    case 'infeasible':
      return run ? infeasibleText(run, location) : '';
    case 'blocked':
      return blockedText(facts);
    case 'waiting_at_goal':
      return `Waiting at ${quote(facts.errand!.place)}. Send "resume" to carry on.`;
    case 'paused':
      return 'Paused. Send "resume" to carry on.';
    case 'ready': {
      const start = run?.mission ? 'Resumed from the checkpoint' : 'The plan is ready';
      return `${start}. Waiting for the robot to report its state.`;
    }
    case 'listening':
      return `Waiting a moment to hear ${facts.unheard.join(', ')}.`;
    case 'checking_model':
      return 'The next action is held back until the new model has been checked.';
    case 'action_forbidden':
      return 'The next action is held back, since the newest model lacks it. Send a model that can be planned.';
    case 'checkpoint_unwritten':
      return 'The next action is held back until the checkpoint can be written.';
    case 'executing':
      return facts.errand ? `Going to ${quote(facts.errand.place)}.` : 'Executing the plan.';
  }
}

/** What needs attention, though it is not what the phase is about. */
export function warningsOf(facts: Facts): string[] {
  const { passingWarnings, standing, overdue, writeFailure, job, run } = facts;
  const { alarm, warnings = [] } = run?.shortfall ? shortfallTexts(run.model, run.shortfall) : {};
  const texts = [...(alarm === undefined ? [] : [alarm]), ...warnings, ...passingWarnings];
  texts.push(...facts.blockages.map(blockageText), ...(run?.planned.warnings ?? []));
  if (facts.isBatterySilent) {
    texts.push('Nothing usable is heard on battery_state, so the battery is reckoned by time. Publish its percentage.');
  }
  if (standing && overdue) {
    const order = `Action ${quote(standing.action)} of step ${standing.step}`;
    texts.push(`${order} timed out: no report within action_timeout. It is being sent again. Check the robot.`);
  }
  if (job?.orphaned) {
    texts.push(`No driver says how ${jobText(job)} is going. Start the driver. Otherwise: ${SAY_HOW_IT_ENDED}`);
  }
  if (writeFailure !== undefined) texts.push(`The checkpoint is not being saved: ${writeFailure}`);
  return texts;
}

export function surpriseText(from: string, to: string): string {
  return `The robot went from ${quote(from)} to ${quote(to)}, which was not foreseen.`;
}
