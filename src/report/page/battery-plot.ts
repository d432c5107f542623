import { durationOf } from '../../model/model.js';
import { batteryAt, isRecharge } from '../../model/site-state.js';
import { percent } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { durationText } from '../text/units.js';
import { html, type Markup } from './html.js';
import type { Story } from './story.js';

/** The plot is stretched to fit, so these are only its own coordinates. */
const [WIDTH, HEIGHT] = [1000, 100];

/** The battery over the time of the played run. The page's script moves the cursor. */
export function batteryPlot({ model }: Subject, { run }: Story): Markup | false {
  const battery = model.origin?.dynamics.battery;
  if (!battery || run.length < 2) return false;
  const times = [0];
  for (const { choice } of run.slice(0, -1)) times.push(times.at(-1)! + durationOf(model, choice));
  const total = times.at(-1)!;
  const x = (step: number): string => ((WIDTH * times[step]) / (total || 1)).toFixed(1);
  const y = (share: number): string => (HEIGHT * (1 - share)).toFixed(1);
  const level = run.map(({ state }, step) => `${x(step)},${y(batteryAt(model, state))}`).join(' ');
  const charges = run
    .slice(0, -1)
    .flatMap(({ choice }, step) =>
      isRecharge(model, choice) ? `M${x(step)},0H${x(step + 1)}V${HEIGHT}H${x(step)}Z` : [],
    );
  return html`<figure id="battery">
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="The battery during the run">
      <path class="charges" d="${charges.join('')}"/>
      <rect class="reserve" y="${y(battery.reserve)}" width="${WIDTH}" height="${HEIGHT}"/>
      <polyline points="${level}"/>
      <line id="cursor" x1="0" x2="0" y2="${HEIGHT}"/>
    </svg>
    <figcaption class="aside">The battery, from empty to full, over the run's ${durationText(model, total, 3)}.
      Green is charging, and red is the reserve of ${percent(battery.reserve)}.</figcaption>
  </figure>`;
}
