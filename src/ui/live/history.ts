import { stringify } from 'csv-stringify/sync';
import type { CostSample, PlannerNews } from '../protocol.js';

const MOST_ROWS = 50_000;
const PLOTTED_SAMPLES = 120;
const COLUMNS = [
  ...['time', 'phase', 'state', 'action', 'steps', 'cycles', 'total_cost', 'planned_cost', 'observed_cost'],
  ...['battery', 'event'],
];

interface HistoryRow {
  readonly time: number;
  readonly figures: readonly (string | number | null)[];
  readonly cost: readonly [planned: number | null, observed: number | null];
  readonly variables: PlannerNews['variables'];
  readonly battery: number | null;
  readonly event: string;
}

/** What a planner has done while the server watched: a row for each change that was heard, and for each command. */
export class MissionHistory {
  private rows: HistoryRow[] = [];
  private last?: { readonly news: PlannerNews; readonly key: string };

  hear(news: PlannerNews, time: number): void {
    const { phase, state, action, steps, planned, variables, warnings } = news;
    const key = JSON.stringify([phase, state, action, steps, planned, variables]);
    const fresh = warnings.filter((warning) => !this.last?.news.warnings.includes(warning));
    const isNew = key !== this.last?.key || fresh.length > 0;
    this.last = { news, key };
    if (isNew) this.note(fresh.join(' '), time);
  }

  note(event: string, time: number): void {
    if (!this.last) return;
    const { phase, state, action, steps, cycles, totalCost, planned, observed, variables, battery } = this.last.news;
    const figures = [phase, state, action, steps, cycles, totalCost];
    if (this.rows.length === MOST_ROWS) this.rows = this.rows.slice(MOST_ROWS / 10);
    this.rows.push({ time, figures, cost: [planned, observed], variables, battery, event });
  }

  /** Few enough to plot, evenly spread over the rows, and with the newest. */
  costs(): CostSample[] {
    const { rows } = this;
    const every = Math.ceil(rows.length / PLOTTED_SAMPLES);
    const picked = rows.length === 0 ? [] : Array.from({ length: Math.ceil((rows.length - 1) / every) + 1 });
    return picked.map((_, index) => {
      const { time, cost } = rows[Math.min(index * every, rows.length - 1)];
      return [time, ...cost];
    });
  }

  /** Names are in quotes, and one that a spreadsheet would take for a formula starts with an apostrophe. */
  csv(): string {
    const names = [...new Set(this.rows.flatMap(({ variables }) => variables.map(([name]) => name)))];
    const records = this.rows.map(({ time, figures, cost, battery, event, variables }) => {
      const values = new Map(variables.map(([name, value]) => [name, /^-?\d+$/.test(value) ? Number(value) : value]));
      return [
        new Date(time).toISOString(),
        ...figures,
        ...cost,
        battery,
        event,
        ...names.map((name) => values.get(name)),
      ];
    });
    return stringify([[...COLUMNS, ...names.map((name) => `variables/${name}`)], ...records], {
      ...{ bom: true, record_delimiter: 'windows', quoted_string: true },
      cast: { string: (text) => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text) },
    });
  }
}
