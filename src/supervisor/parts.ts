// What follows from the state of the supervisor's parts. Nothing here changes them.
import { taskTexts } from '../task/spec.js';
import type { Dispatcher } from './dispatcher.js';
import type { Inputs } from './inputs.js';
import type { Order, Orders } from './orders.js';
import type { Checkpoint } from './recovery/checkpoint.js';
import type { JobLog } from './recovery/job-log.js';
import { ledgerOf } from './recovery/ledger.js';
import type { Recovery } from './recovery/recovery.js';
import type { TaskGate } from './recovery/task-gate.js';
import type { Replanner } from './replanner.js';
import type { Run } from './run.js';
import type { SiteValues } from './site/site-values.js';
import type { Situation } from './status/situation.js';
import type { Facts } from './status/wording.js';
import type { Steering } from './steering/steering.js';
import type { Tracker } from './tracker.js';

export interface Parts {
  readonly inputs: Inputs;
  readonly recovery: Recovery;
  readonly replanner: Replanner;
  readonly tracker: Tracker;
  readonly orders: Orders;
  readonly dispatcher: Dispatcher;
  readonly jobs: JobLog;
  readonly gate: TaskGate;
  readonly site: SiteValues;
  readonly steering: Steering;
  readonly paused: boolean;
  readonly modelExpected: boolean;
  readonly hasRival: boolean;
}

/** The current order, if the run permits it. */
export function orderUnderWay(run: Run, { orders, jobs }: Parts): Order | undefined {
  const current = orders.current();
  if (!current || current.state !== run.mission?.state) return undefined;
  // Neither an errand nor a closure cuts a job short.
  return (run.isGuided && jobs.open?.step === current.step) || run.permits(current.action) ? current : undefined;
}

/** The first reason that holds for standing still, or else `executing`. */
export function situationOf(parts: Parts): Situation {
  const { inputs, recovery, jobs, gate, site, orders } = parts;
  const { run, pending, failure } = parts.replanner;
  const { location } = parts.tracker;
  if (recovery.inheritance(inputs.wanted()).obstacle !== undefined) return 'checkpoint_in_the_way';
  if (parts.hasRival) return 'rival_planner';
  if (jobs.doubt !== undefined) return 'job_in_doubt';
  if (gate.cancelled) return 'cancelled';
  if (pending && (pending.cause === 'inputs' || !run?.covered())) return 'planning';
  if (!run) return inputs.rejection() === undefined ? 'waiting' : 'refused';
  if (run.broken() !== undefined) return 'violated';
  if (location !== undefined && !run.knows(location)) return 'lost';
  if (failure !== undefined) return 'planning_failed';
  const goesOn = run.isUndecided || (run.isGuided && jobs.open && orderUnderWay(run, parts));
  if (!goesOn && (run.mission ? run.covered() && !run.next() : run.plan.status === 'infeasible')) {
    if (pending?.cause === 'closures') return 'planning';
    return run.planned.isBlocked ? 'blocked' : 'infeasible';
  }
  if (parts.paused) return 'paused';
  if (parts.steering.errands.current?.hasArrived && !jobs.open) return 'waiting_at_goal';
  if (run.isUndecided && !orderUnderWay(run, parts)) return 'planning';
  if (location === undefined) return 'ready';
  if (site.isListening) return 'listening';
  const { standing } = parts.dispatcher;
  return parts.modelExpected && !(standing && standing === orders.current()) ? 'checking_model' : 'executing';
}

export function checkpointOf({
  replanner,
  recovery,
  gate,
  orders,
  tracker,
  jobs,
  site,
  steering,
  inputs,
  paused,
}: Parts): Checkpoint {
  const { run } = replanner;
  const { found, saved } = recovery;
  const mission = (run ?? found)?.mission;
  const inForce = run?.assignment.task.spec ?? gate.cancelledTask;
  return {
    task: taskTexts(inForce ?? found?.task ?? {}),
    paused,
    cancelled: gate.cancelled,
    orders: orders.record(),
    mission,
    lastState: mission ? undefined : (tracker.location ?? saved?.mission?.state ?? saved?.lastState),
    job: jobs.open,
    site: site.record(),
    closures: steering.closures.record(),
    errand: steering.errands.current,
    tasks: gate.record(inputs.chosen().spec),
  };
}

/** With `isRefusalFresh`, an input was refused just now. */
export function factsOf(parts: Parts, situation: Situation, isRefusalFresh: boolean, passingWarnings: string[]): Facts {
  const { modelExpected, inputs, recovery, replanner, tracker, dispatcher, jobs, site, steering } = parts;
  const rejection = inputs.rejection();
  return {
    situation,
    run: replanner.run,
    pending: replanner.pending,
    planningFailure: replanner.failure,
    plans: replanner.plans,
    location: tracker.location,
    surprises: tracker.surprises,
    standing: dispatcher.standing,
    overdue: dispatcher.overdue,
    missing: inputs.missing(),
    modelExpected,
    rejection,
    justRejected: isRefusalFresh && rejection !== undefined,
    resuming: recovery.found?.mission !== undefined,
    obstacle: recovery.inheritance(inputs.wanted()).obstacle,
    writeFailure: recovery.writeFailure,
    wantedModel: inputs.chosen().model,
    ledger: recovery.saved && ledgerOf(recovery.saved, tracker.location),
    job: jobs.open && { ...jobs.open, doubt: jobs.doubt, orphaned: jobs.orphaned },
    values: site.values(),
    unheard: site.unheard,
    isBatterySilent: site.isBatterySilent,
    closures: steering.closures.all(),
    blockages: steering.closures.ways.closed(),
    errand: steering.errands.current,
    passingWarnings,
  };
}
