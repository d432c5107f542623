import { actionName, labelsAt } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { counted, percent } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { html, type Markup } from './html.js';
import type { Shares, Usage } from './usage.js';

const MAX_ROWS = 8;
const MAX_PATH_ROWS = 30;

function shareCell(share: number): Markup {
  const text = share > 0 && share < 0.0005 ? '<0.1%' : `${(100 * share).toFixed(1)}%`;
  return html`<td class="share" style="--share: ${(100 * share).toFixed(1)}%">${text}</td>`;
}

function shareTable(title: string, { time, cost }: Shares, nameOf: (index: number) => string): Markup | false {
  const used = [...time.keys()].filter((index) => time[index] > 0);
  const rows = used.sort((a, b) => cost[b] + time[b] - cost[a] - time[a]).slice(0, MAX_ROWS);
  const heading = used.length > MAX_ROWS ? `${title} (top ${MAX_ROWS})` : title;
  const line = (row: number): Markup => html`<tr><td>${nameOf(row)}</td>${[time[row], cost[row]].map(shareCell)}</tr>`;
  return (
    rows.length > 0 &&
    html`<table>
      <thead><tr><th>${heading}</th><th>Steps</th><th>Cost</th></tr></thead>
      <tbody>${rows.map(line)}</tbody>
    </table>`
  );
}

export function usageSection({ model, plan }: Subject, { steps, cycles, byState, byStage, byAction }: Usage): Markup {
  const labels = [...model.labels].filter(([label]) => !model.states.jobs.includes(label));
  const sums = (shares: Float64Array): Float64Array =>
    Float64Array.from(labels, ([, states]) => states.reduce((sum, state) => sum + shares[state], 0));
  const cycleCount = !plan.durations && ` and ${counted(cycles, 'cycle')}`;
  return html`<section id="usage">
    <h2>Where the time and the cost go</h2>
    <p class="aside">Long-run shares, from ${counted(steps, 'simulated step')}${cycleCount}.
      An action counts where it starts.</p>
    <div class="tables">
      ${shareTable('Stage', byStage, (stage) => `${stage}: ${plan.automaton.stateTexts[stage]}`)}
      ${shareTable('Label', { time: sums(byState.time), cost: sums(byState.cost) }, (label) => labels[label][0])}
      ${shareTable('Action', byAction, (action) => model.actionNames[action])}
    </div>
  </section>`;
}

/** The end of the path that defeats an infeasible task, which is where it goes wrong. */
export function failureSection({ model, diagnosis }: Subject): Markup | false {
  const path = diagnosis?.path ?? [];
  const first = Math.max(0, path.length - MAX_PATH_ROWS);
  const rows = path.slice(first).map(
    ({ state, choice, probability }, index) => html`<tr>
      <td>${first + index}</td><td>${stateName(model.states, state)}</td>
      <td>${labelsAt(model, state).join(', ')}</td>
      <td>${first + index > 0 && percent(probability)}</td><td>${choice >= 0 && actionName(model, choice)}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    html`<section id="failure">
      <h2>The path that defeats the task</h2>
      ${first > 0 && html`<p class="aside">Its last ${MAX_PATH_ROWS} steps. The player has all of it.</p>`}
      <table>
        <thead><tr><th>Step</th><th>State</th><th>Labels</th><th>Chance</th><th>Next action</th></tr></thead>
        <tbody>${rows}</tbody>
      </table>
    </section>`
  );
}
