import type { Snapshot } from '../../supervisor/status/snapshot.js';
import { printable } from '../../util/text.js';
import type { StatusMessage } from './generated.js';
import type { DiagnosticArray } from './standard.js';

export type StatusBody = Omit<StatusMessage, 'header'>;

/** A refusal may quote the input, and the status is sent every second. */
const MAX_TEXT = 8000;

function bounded(text: string): string {
  return printable(text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text);
}

export function statusBody(snapshot: Snapshot): StatusBody {
  const { phase, location, standing, mission, assignment, planning, inUse } = snapshot;
  const { steps = 0, cycles = 0, cost = 0, duration = cost } = mission ?? {};
  const plan = inUse?.planned.plan;
  const task = assignment?.task;
  const length = task?.spec.per ? duration : cycles;
  const rejection = bounded(snapshot.rejection ?? '');
  const warnings = snapshot.warnings.map(bounded);
  const obligations = inUse?.planned.notes.map(bounded) ?? [];
  const now = bounded(snapshot.text);
  const lines = [...(phase === 'rejected' ? [rejection, now] : [now, rejection]), ...warnings, ...obligations];
  return {
    phase,
    message: lines.filter((line) => line !== '').join('\n'),
    progress: planning ?? (plan ? 1 : 0),
    verdict: plan?.status ?? '',
    service_interval: BigInt(Math.min(inUse?.planned.serviceInterval ?? 0, Number.MAX_SAFE_INTEGER)),
    probability: plan?.probability ?? 0,
    lower_bound: plan?.lowerBound ?? 0,
    acpc: plan?.acpc ?? 0,
    observed_acpc: length > 0 ? cost / length : 0,
    state: bounded(location ?? ''),
    step: standing?.step ?? 0,
    action: standing?.action ?? '',
    steps: BigInt(steps),
    cycles: BigInt(cycles),
    total_cost: cost,
    formula: bounded(task?.formula ?? ''),
    remaining: bounded(inUse?.remaining ?? ''),
    conjunct: bounded(inUse?.broken ?? ''),
    rejection,
    obligations,
    warnings: [...warnings, ...(task?.warnings.map(bounded) ?? [])],
    replanning: planning !== undefined && mission !== undefined,
    plans: snapshot.plans,
    surprises: snapshot.surprises,
    model_states: assignment?.model.mdp.stateCount ?? 0,
    product_states: plan?.productStates.modelState.length ?? 0,
  };
}

/** The numbers of diagnostic_msgs/DiagnosticStatus. */
const LEVELS = { ok: 0, warning: 1, error: 2 } as const;

const DIAGNOSED = [
  'phase',
  'state',
  'step',
  'action',
  'cycles',
  'acpc',
  'observed_acpc',
  'plans',
  'surprises',
] as const;

export function diagnosticOf(
  nodeName: string,
  { health, values = [] }: Pick<Snapshot, 'health' | 'values'>,
  status: StatusBody,
): DiagnosticArray['status'][number] {
  return {
    level: LEVELS[health],
    name: `${nodeName.replace(/^\//, '')}: mission`,
    message: status.message,
    hardware_id: 'none',
    values: [
      ...DIAGNOSED.map((key) => ({ key, value: String(status[key]) })),
      ...values.map(([name, value]) => ({ key: `variables/${name}`, value: String(+value.toPrecision(6)) })),
    ],
  };
}
