import { toWorld } from '../../model/grid.js';
import { figure, percent } from '../../util/words.js';
import { SHARE_PARTS, type PagePoint, type Profile } from '../page/data.js';
import { byId, element } from './dom.js';
import { valuationTexts } from './picker.js';
import type { ShownPolicy, ShownWorld } from './world.js';

const MAX_STATES = 3;
const MAX_ALTERNATIVES = 6;
const GAP = 14;

function positionText([x, y]: PagePoint): string {
  return `x ${x.toFixed(2)}, y ${y.toFixed(2)}`;
}

function heading(world: ShownWorld, place: number, profile: Profile, valuation?: number): HTMLElement {
  const { ground, labels, values } = world.data;
  const remarks = profile.labels.map((label) => labels[label].name);
  if (profile.values) remarks.push(profile.values);
  if (values && valuation !== undefined) remarks.push(...valuationTexts(values.variables, valuation));
  let name = profile.name;
  if (ground.type === 'floor' && profile.cell) {
    const { columns, stride, cellSize, origin } = ground;
    const [column, row] = [
      (place % columns) * stride + profile.cell[0],
      Math.floor(place / columns) * stride + profile.cell[1],
    ];
    const [x, y] = toWorld(origin, (column + 0.5) * cellSize, (row + 0.5) * cellSize);
    name = `${column},${row}${name}`;
    remarks.push(positionText([x, y]));
  } else if (world.backdrop) remarks.push(positionText(world.pointOf(place)));
  return element('p', '', element('b', '', name), ' ', element('span', 'aside', remarks.join(' · ')));
}

function decision(world: ShownWorld, state: number, policy: ShownPolicy): HTMLElement {
  const chosen = world.actionOf(state, policy);
  if (!chosen) return element('p', 'aside', 'From here the task cannot be met.');
  const row = (className: string, name: string, text: string): HTMLElement =>
    element('tr', className, element('td', '', name), element('td', '', text));
  const others = world
    .profile(state)
    .actions.flatMap((action, index) =>
      action === chosen ? [] : row('', action.name, world.consequence(state, index, policy)),
    );
  if (others.length > MAX_ALTERNATIVES) {
    others.splice(MAX_ALTERNATIVES, Infinity, row('aside', '…', `${others.length - MAX_ALTERNATIVES} more`));
  }
  const own = row(
    'chosen',
    chosen.name,
    `costs ${figure(chosen.cost, 4)}${chosen.outcomes ? `, to ${chosen.outcomes}` : ''}`,
  );
  return element('table', '', own, ...others);
}

/** Tells of the states at a place: the action of each, and what taking another one there once would mean. */
export function showTooltip(world: ShownWorld, place: number, policy: ShownPolicy | undefined, pixel: PagePoint): void {
  const tooltip = byId('tooltip');
  const reached = policy ? world.statesAt(place, policy).filter((state) => policy.decisions[state]) : [];
  tooltip.replaceChildren(
    ...reached
      .slice(0, MAX_STATES)
      .flatMap((state) => [
        heading(world, place, world.profile(state), world.valuationAt(state)),
        decision(world, state, policy!),
      ]),
  );
  if (reached.length === 0) {
    tooltip.append(heading(world, place, world.lookOf(place)!));
    const values = policy?.valuation === undefined ? '' : ' with these values';
    if (policy) tooltip.append(element('p', 'aside', `The robot is never here in this stage${values}.`));
  }
  if (reached.length > MAX_STATES)
    tooltip.append(element('p', 'aside', `and ${reached.length - MAX_STATES} more states here`));
  const [time, cost] = [world.shares.time[place], world.shares.cost[place]].map((parts) => parts / SHARE_PARTS);
  if (time > 0)
    tooltip.append(element('p', 'aside', `${percent(time, 2)} of the steps, ${percent(cost, 2)} of the cost`));
  showBeside(tooltip, pixel);
}

/** Tells the coordinates of a point of a roadmap's floor, which is how users find those of their own places. */
export function showPosition(point: PagePoint, pixel: PagePoint): void {
  const tooltip = byId('tooltip');
  tooltip.replaceChildren(element('p', 'aside', positionText(point)));
  showBeside(tooltip, pixel);
}

function showBeside(tooltip: HTMLElement, [x, y]: PagePoint): void {
  tooltip.hidden = false;
  const { clientWidth, clientHeight } = byId('picture');
  const beside = (at: number, size: number, room: number): number =>
    at + GAP + size <= room ? at + GAP : Math.max(0, at - GAP - size);
  tooltip.style.left = `${beside(x, tooltip.offsetWidth, clientWidth)}px`;
  tooltip.style.top = `${beside(y, tooltip.offsetHeight, clientHeight)}px`;
}

export function hideTooltip(): void {
  byId('tooltip').hidden = true;
}
