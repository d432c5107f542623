import type { Model } from '../../../model/model.js';
import { withoutValues } from '../../../site/variables/places.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { progressMarkers, sceneMarkers, type Marker } from '../../messages/markers.js';
import { LATCHED, type RosNode } from '../../rcl/node.js';

const PERIOD_SECONDS = 0.5;

/** Markers take milliseconds to send, so they go out from a timer, and only while someone is looking. */
export function publishMarkers(node: RosNode, supervisor: Pick<Supervisor, 'snapshot'>): void {
  const publisher = node.publisher('visualization_msgs/msg/MarkerArray', 'mission/markers', LATCHED);
  const scenes = new WeakMap<Model, Marker[]>();
  let scene: Marker[] = [];
  let shown = '';
  node.every(PERIOD_SECONDS, () => {
    const { inUse, standing, plans } = supervisor.snapshot;
    const { subscriptionCount } = publisher;
    const view = `${plans} ${standing?.step} ${subscriptionCount}`;
    if (subscriptionCount === 0 || view === shown) return;
    shown = view;
    if (inUse) scenes.set(inUse.model, (scene = scenes.get(inUse.model) ?? sceneMarkers(withoutValues(inUse.model))));
    const route = inUse?.position && standing ? progressMarkers(inUse.model, inUse.planned.plan, inUse.position) : [];
    if (scene.length > 0) publisher.publish({ markers: [...scene, ...route] });
  });
}
