// Says, once for each kind, what a route graph or its mission sets to no effect.
import { quote } from '../../util/text.js';
import { counted, listed } from '../../util/words.js';
import type { Fields } from '../yaml/value.js';
import type { RouteEdge, RouteGraph } from './graph.js';

/** What the mission's `edges` say about an edge, if anything. */
type OverrideOf = (edge: RouteEdge) => { readonly cost?: number; readonly time?: number } | undefined;

function warnOfSpeed({ edges }: RouteGraph, settings: Fields, speed: number | undefined): void {
  const [file, cost, given] = [settings.get('file') ?? settings.owner, settings.get('cost'), settings.get('speed')];
  if (speed === undefined) {
    if (given && cost) given.warn('it has no effect with "cost: length". Remove one of the two.');
    const limited = edges.filter((edge) => edge.speedLimit ?? edge.speedShare ?? edge.seconds).length;
    if (given || cost || limited === 0) return;
    const cure = 'Give the model a "speed" to count time, or write "cost: length".';
    return file.warn(`the speed limits or times of ${counted(limited, 'edge')} have no effect on a length. ${cure}`);
  }
  const priced = edges.filter((edge) => edge.cost !== undefined && edge.seconds === undefined).length;
  if (priced === 0) return;
  const fault = `the speed has no effect on ${priced} of the ${counted(edges.length, 'edge')}`;
  given?.warn(
    `${fault}, whose costs the file gives. Those count as seconds: remove them from the file if they are not.`,
  );
}

function warnOfLifts({ edges }: RouteGraph, settings: Fields, speed: number | undefined, overrideOf: OverrideOf): void {
  const rides = edges.filter(({ isLift }) => isLift);
  const liftCost = settings.get('lift_cost');
  if (rides.length === 0) liftCost?.warn('it has no effect, since no lift joins two vertices. Remove it.');
  const isFree = (ride: RouteEdge): boolean =>
    (overrideOf(ride)?.cost ?? (speed && overrideOf(ride)?.time)) === undefined;
  if (liftCost || !rides.some(isFree)) return;
  const cure = 'Add "lift_cost", the cost of a ride to the next floor.';
  (settings.get('file') ?? settings.owner).warn(`a ride in a lift costs nothing, so plans will favour it. ${cure}`);
}

function warnOfIgnored({ nodes, edges }: RouteGraph, settings: Fields, overrideOf: OverrideOf): void {
  const affected = edges.filter((edge) => edge.ignored?.length && !overrideOf(edge));
  if (affected.length === 0) return;
  const kinds = listed([...new Set(affected.flatMap(({ ignored = [] }) => ignored))]);
  const [from, to] = [affected[0].from, affected[0].to].map((node) => quote(nodes[node].name));
  const fault = `Rondo ignores the ${kinds} on ${counted(affected.length, 'edge')}, such as from ${from} to ${to}.`;
  const cure = 'To allow for them, give those a "cost", "success" or "if" under "edges".';
  (settings.get('file') ?? settings.owner).warn(`${fault} ${cure}`);
}

export function warnOfLosses(
  graph: RouteGraph,
  settings: Fields,
  speed: number | undefined,
  overrideOf: OverrideOf,
): void {
  warnOfSpeed(graph, settings, speed);
  warnOfLifts(graph, settings, speed, overrideOf);
  warnOfIgnored(graph, settings, overrideOf);
  if (graph.edges.every(({ success }) => success !== undefined)) {
    settings.get('success')?.warn('it has no effect, since the file gives each edge its own. Remove it.');
  }
}
