import type { Run } from './run.js';
import type { Situation, Supervisor } from './supervisor.js';
import { quoted } from './warnings.js';

type Phase =
  'waiting' | 'planning' | 'ready' | 'executing' | 'paused' | 'infeasible' | 'lost' | 'violated' | 'rejected';

const PHASES: Record<Situation, Phase> = {
  checkpoint_in_the_way: 'rejected',
  cancelled: 'waiting',
  refused: 'rejected',
  waiting: 'waiting',
  planning: 'planning',
  violated: 'violated',
  lost: 'lost',
  planning_failed: 'rejected',
  infeasible: 'infeasible',
  paused: 'paused',
  ready: 'ready',
  checking_model: 'planning',
  action_forbidden: 'rejected',
  checkpoint_unwritten: 'paused',
  executing: 'executing',
};

export function phaseOf(supervisor: Supervisor): Phase {
  return supervisor.justRejected() ? 'rejected' : PHASES[supervisor.situation];
}

function infeasibleText(run: Run, location: string | undefined): string {
  const atStart = !run.executor || run.executor.productState === 0;
  if (atStart && run.planned.explanation !== undefined) return run.planned.explanation;
  const chance = run.mission ? run.chance() : run.plan.probability;
  const odds = chance === 0 ? 'cannot be met' : `succeeds only with probability ${chance}`;
  const where = location === undefined ? 'Here' : `From ${quoted(location)}`;
  return `${where} the task ${odds}. Move the robot, or send another model or task.`;
}

/** What has happened and what to do about it, for a person. */
export function situationText({ situation, inputs, recovery, replanner, tracker, modelExpected }: Supervisor): string {
  const { run, pending, failure } = replanner;
  switch (situation) {
    case 'checkpoint_in_the_way':
      return recovery.obstacle(inputs.wanted()) ?? '';
    case 'cancelled':
      return 'The mission was cancelled. Send a task, or "restart".';
    case 'refused':
      return 'Nothing is running.';
    case 'waiting': {
      if (modelExpected) return 'Checking the model.';
      const purpose = recovery.found?.mission ? ', to resume from the checkpoint' : '';
      return `Waiting for a ${inputs.missing().join(' and a ')}${purpose}.`;
    }
    case 'planning':
      return `Planning (${pending?.activity ?? 'starting'}). No action stands until the plan is ready.`;
    case 'violated':
      return (
        `The task is broken: ${run?.broken()} can no longer hold, since the robot entered ` +
        `${quoted(run?.mission?.state ?? '')}. Send "restart" to begin it afresh.`
      );
    case 'lost':
      return `The model has no state ${quoted(tracker.location ?? '')}. Report a state that it has, to carry on.`;
    case 'planning_failed':
      return `No plan could be made from here: ${failure?.reason}\nProgress is kept. Send "resume" to retry.`;
    case 'infeasible':
      return run ? infeasibleText(run, tracker.location) : '';
    case 'paused':
      return 'Paused. Send "resume" to carry on.';
    case 'ready': {
      const start = run?.mission ? 'Resumed from the checkpoint' : 'The plan is ready';
      return `${start}. Waiting for the robot to report its state.`;
    }
    case 'checking_model':
      return 'The next action is held back until the new model has been checked.';
    case 'action_forbidden':
      return 'The next action is held back, since the newest model lacks it. Send a model that can be planned.';
    case 'checkpoint_unwritten':
      return 'The next action is held back until the checkpoint can be written.';
    case 'executing':
      return 'Executing the plan.';
  }
}

/** What needs attention, though it is not what the phase is about. */
export function warningsOf({ warnings, dispatcher, recovery }: Supervisor): string[] {
  const texts = warnings.current();
  const { standing, overdue } = dispatcher;
  if (standing && overdue) {
    const order = `Action ${quoted(standing.action)} of step ${standing.step}`;
    texts.push(`${order} timed out: no report within action_timeout. It is being sent again. Check the robot.`);
  }
  if (recovery.writeFailure !== undefined) texts.push(`The checkpoint is not being saved: ${recovery.writeFailure}`);
  return texts;
}
