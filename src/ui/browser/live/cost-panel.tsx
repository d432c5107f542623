import type { JSX } from 'preact';
import { figure } from '../../../util/words.js';
import type { CostSample, PlannerView } from '../../protocol.js';
import { Panel } from '../widgets.js';

const SERIES = { planned: 1, observed: 2 } as const;
/** The plot spans at least this share of the cost, so that noise does not look like a trend. */
const LEAST_SPAN = 0.2;

function CostPlot({ costs }: { costs: readonly CostSample[] }): JSX.Element | null {
  const values = costs.flatMap(([, ...both]) => both.filter((value) => value !== null));
  if (values.length < 2) return null;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max(0.1 * (most - least), (LEAST_SPAN * most - (most - least)) / 2) || 1;
  const [low, high] = [Math.max(0, least - margin), most + margin];
  const [first, last] = [costs[0][0], costs.at(-1)![0]];
  const pointsOf = (column: 1 | 2): string[] =>
    costs.flatMap(({ 0: time, [column]: value }) =>
      value === null ? [] : `${(time - first) / (last - first || 1)},${(high - value) / (high - low)}`,
    );
  const clock = (time: number): string => new Date(time).toLocaleTimeString();
  return (
    <figure id="plot" class="aside">
      <div class="axis">
        <span>{figure(high, 3)}</span>
        <span>{figure(low, 3)}</span>
      </div>
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" role="img" aria-label="Planned and observed cost over time">
        {Object.entries(SERIES).map(([name, column]) => (
          <polyline class={name} points={pointsOf(column).join(' ')} />
        ))}
      </svg>
      <figcaption>
        <span>{clock(first)}</span>
        <span>{clock(last)}</span>
      </figcaption>
    </figure>
  );
}

export function CostPanel({ view }: { view: PlannerView }): JSX.Element {
  const csv = `/api/history.csv?planner=${encodeURIComponent(view.namespace)}`;
  return (
    <Panel
      title={
        view.costUnit.startsWith('per') ? `Cost ${view.costUnit}` : `Cost${view.costUnit && `, in ${view.costUnit}`}`
      }
    >
      <div class="bar" id="costs">
        {(['planned', 'observed'] as const).map((name) => (
          <span class={name}>
            {name} <b>{view[name] === null ? 'none' : figure(view[name], 4)}</b>
          </span>
        ))}
        <a class="end" href={csv} download="history.csv">
          History as CSV
        </a>
      </div>
      <CostPlot costs={view.costs.filter(([, planned, observed]) => (planned ?? observed) !== null)} />
    </Panel>
  );
}
