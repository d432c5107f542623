import { phaseOf, situationText, warningsOf } from '../../supervisor/status.js';
import type { Supervisor } from '../../supervisor/supervisor.js';
import type { DiagnosticArray, StatusMessage } from './messages.js';

export type StatusBody = Omit<StatusMessage, 'header'>;

/** A refusal may quote the input, and the status is sent every second. */
const MAX_TEXT = 8000;

function bounded(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text;
}

export function statusBody(supervisor: Supervisor): StatusBody {
  const { inputs, replanner, tracker, dispatcher, situation } = supervisor;
  const { pending, run: inForce } = replanner;
  // While new inputs are planned, the old plan's figures would be taken for theirs.
  const run = situation === 'planning' && pending?.assignment !== inForce?.assignment ? undefined : inForce;
  const { steps = 0, cycles = 0, cost = 0 } = inForce?.mission ?? {};
  const plan = run?.plan;
  const task = (pending ?? run)?.assignment.task;
  const rejection = bounded(inputs.rejection() ?? '');
  const warnings = warningsOf(supervisor).map(bounded);
  const obligations = run?.planned.notes.map(bounded) ?? [];
  const phase = phaseOf(supervisor);
  const now = bounded(situationText(supervisor));
  const lines = [...(phase === 'rejected' ? [rejection, now] : [now, rejection]), ...warnings, ...obligations];
  return {
    phase,
    message: lines.filter((line) => line !== '').join('\n'),
    progress: pending?.fraction ?? (plan ? 1 : 0),
    verdict: plan?.status ?? '',
    service_interval: BigInt(Math.min(run?.planned.serviceInterval ?? 0, Number.MAX_SAFE_INTEGER)),
    probability: plan?.probability ?? 0,
    lower_bound: plan?.lowerBound ?? 0,
    acpc: plan?.acpc ?? 0,
    observed_acpc: cycles > 0 ? cost / cycles : 0,
    state: bounded(tracker.location ?? ''),
    step: dispatcher.standing?.step ?? 0,
    action: dispatcher.standing?.action ?? '',
    steps: BigInt(steps),
    cycles: BigInt(cycles),
    total_cost: cost,
    formula: bounded(task?.formula ?? ''),
    remaining: bounded(run?.remaining() ?? ''),
    conjunct: bounded(run?.broken() ?? ''),
    rejection,
    obligations,
    warnings: [...warnings, ...(task?.warnings.map(bounded) ?? [])],
    replanning: pending !== undefined && inForce?.mission !== undefined,
    plans: replanner.plans,
    surprises: tracker.surprises,
    model_states: (pending ?? run)?.assignment.model.mdp.stateCount ?? 0,
    product_states: plan?.productStates.modelState.length ?? 0,
  };
}

export const LEVELS = { ok: 0, warn: 1, error: 2 } as const;
const CALM = ['waiting', 'cancelled', 'checking_model', 'planning', 'ready', 'paused', 'executing'];

/** An error if the robot stands still until someone acts; a warning if something is amiss while it does not. */
export function levelOf(supervisor: Supervisor): number {
  if (!CALM.includes(supervisor.situation) || supervisor.recovery.writeFailure !== undefined) return LEVELS.error;
  return supervisor.inputs.rejection() !== undefined || warningsOf(supervisor).length > 0 ? LEVELS.warn : LEVELS.ok;
}

const DIAGNOSED: (keyof StatusBody)[] = [
  'phase',
  'state',
  'step',
  'action',
  'cycles',
  'acpc',
  'observed_acpc',
  'plans',
  'surprises',
];

export function diagnosticOf(nodeName: string, level: number, status: StatusBody): DiagnosticArray['status'][number] {
  return {
    level,
    name: `${nodeName.replace(/^\//, '')}: mission`,
    message: status.message,
    hardware_id: 'none',
    values: DIAGNOSED.map((key) => ({ key, value: String(status[key]) })),
  };
}
