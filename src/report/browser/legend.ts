import { figure } from '../../util/words.js';
import { DECISION, type Stretch } from '../page/data.js';
import { HEAT, LOST, POLICY, ROBOT, ROUTE, UNEXPLORED, UNREACHED, ZONE } from './colours.js';
import { byId, element } from './dom.js';
import type { View } from './painters/painter.js';
import type { ShownWorld } from './world.js';

const MAX_LABELS = 12;
const LONGEST_BAR = 100;

const ROUTE_TITLES: Record<Stretch['role'], string> = {
  approach: 'way in',
  cycle: 'likeliest cycle (pale in other stages)',
  detour: 'detour',
  failure: 'path that defeats the task',
};

function entry(shape: string, background: string, title: string): HTMLElement {
  const swatch = element('i', shape);
  swatch.style.background = background;
  return element('li', '', swatch, title);
}

function policyEntries(world: ShownWorld, { policy }: View): HTMLElement[] {
  const roles = new Set(world.data.routes.map(({ role }) => role));
  const actions = world.data.profiles.flatMap((profile) => profile.actions);
  const canStay = actions.some(({ aim }) => aim[0] === 0 && aim[1] === 0);
  const canStray = actions.some(({ strays }) => strays?.length);
  const occurs = [false, false, false];
  for (let place = 0; policy && place < world.placeCount; place++) {
    if (world.lookOf(place)) occurs[world.outlook(place, policy)] = true;
  }
  return [
    ...(occurs[DECISION.first] ? [entry('pointer', POLICY, 'action')] : []),
    ...(occurs[DECISION.first] && canStay ? [entry('ring', 'none', 'action on the spot')] : []),
    ...(occurs[DECISION.first] && canStray ? [entry('dashes', 'none', 'its other outcomes')] : []),
    ...[...roles].map((role) => entry('line', ROUTE[role], ROUTE_TITLES[role])),
    ...(occurs[DECISION.lost] ? [entry('', LOST, 'task cannot be met from here')] : []),
    ...(occurs[DECISION.unreachable]
      ? [entry('', UNREACHED, `not reached ${policy?.valuation === undefined ? 'in this stage' : 'with these values'}`)]
      : []),
  ];
}

export function showLegend(world: ShownWorld, view: View): void {
  const labels = world.data.labels.filter(({ isPainted }) => isPainted).slice(0, MAX_LABELS);
  const heatTitle = `less to more of the ${view.measure === 'time' ? 'steps' : 'cost'}`;
  const tints = world.backdrop?.tints ?? [];
  const stripes = `repeating-linear-gradient(45deg, ${ZONE} 0 2px, #fff 0 5px)`;
  byId('legend').replaceChildren(
    entry('dot', ROBOT, 'robot'),
    ...(view.measure === 'policy'
      ? policyEntries(world, view)
      : [entry('ramp', `linear-gradient(90deg, ${HEAT.join()})`, heatTitle)]),
    ...labels.map(({ name, colour }) => entry('', colour, name)),
    ...(tints.some(({ isZone }) => isZone) ? [entry('', stripes, 'zone')] : []),
    ...(tints.some(({ isUnexplored }) => isUnexplored) ? [entry('', UNEXPLORED, 'unexplored')] : []),
  );
}

/** A bar of a round length, if the picture is in metres. `scale` is the camera's. */
export function showScaleBar({ data: { ground } }: ShownWorld, scale: number): void {
  if (ground.type === 'network' && !ground.inMetres) return;
  const pixelsPerMetre = ground.type === 'floor' ? scale / (ground.stride * ground.cellSize) : scale;
  const most = LONGEST_BAR / pixelsPerMetre;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  const bar = element('i', '');
  bar.style.width = `${metres * pixelsPerMetre}px`;
  byId('scale').replaceChildren(`${figure(metres)} m `, bar);
}
