import type { PlannerNews } from '../../../ui/protocol.js';
import type { OverviewMessage, StatusMessage } from '../../messages/generated.js';

const finite = (value = NaN): number | null => (Number.isFinite(value) ? value : null);

/** The two messages of a planner as the page takes them. */
export function newsOf(status: StatusMessage, overview: OverviewMessage | undefined): PlannerNews {
  const { phase, progress, state, action, formula, remaining, obligations, warnings, verdict } = status;
  // The message ends with the warnings and obligations, which the page shows apart.
  const apart = new Set([...warnings, ...obligations].flatMap((text) => text.split('\n')));
  const lines = status.message.split('\n').filter((line) => !apart.has(line));
  return {
    ...{ phase, progress, state, action, formula, remaining, obligations, warnings },
    message: lines.join('\n'),
    isReplanning: status.replanning,
    steps: Number(status.steps),
    cycles: Number(status.cycles),
    totalCost: status.total_cost,
    planned: verdict === '' || verdict === 'infeasible' ? null : finite(status.acpc),
    observed: status.observed_acpc > 0 || status.cycles > 0 ? finite(status.observed_acpc) : null,
    variables: overview?.variable_names.map((name, index) => [name, overview.variable_values[index] ?? '']) ?? [],
    battery: finite(overview?.battery),
    closures: (overview?.closures ?? []).map(({ what, automatic, box, places }) => ({
      ...{ what, places },
      isAutomatic: automatic,
      box: [...box],
    })),
    errand: overview?.errand ?? '',
    skipped: overview?.skipped ?? [],
  };
}
