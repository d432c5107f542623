import { BATTERY, changesByItself, type Dynamics } from '../../../model/dynamics.js';
import { SETTLING_SECONDS } from '../../../supervisor/site/site-values.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { BATTERY_TOPIC, variableTopic, variableType } from '../../messages/variables.js';
import { LATCHED, NEWEST, RELIABLE, type RosNode } from '../../rcl/node.js';

/** Latched, volatile and best-effort publishers are all heard, each as surely as it allows. */
const ANY_PUBLISHER = [LATCHED, RELIABLE, { ...RELIABLE, reliable: false }];
const CHECK_SECONDS = 5;

/** Per topic and type: how to subscribe, which gives the undoing. */
function subscribersOf(
  node: RosNode,
  hear: Supervisor['hearValue'],
  dynamics?: Dynamics,
): Map<string, () => () => void> {
  const subscribers = new Map<string, () => () => void>();
  for (const rule of dynamics?.variables ?? []) {
    const [type, topic] = [variableType(rule), variableTopic(rule.name)];
    subscribers.set(`${topic} ${type}`, () =>
      node.subscribeInOrder(type, topic, ANY_PUBLISHER, ({ data }, id) => hear(rule.name, +data, id)),
    );
  }
  if (!dynamics?.battery) return subscribers;
  return subscribers.set(BATTERY_TOPIC, () =>
    node.subscribeInOrder('sensor_msgs/msg/BatteryState', BATTERY_TOPIC, [NEWEST, LATCHED], ({ percentage }) => {
      // A full battery is often reported a little above 1. NaN means that it is not measured.
      if (!Number.isNaN(percentage)) hear(BATTERY, percentage < 1.05 ? Math.min(1, percentage) : percentage);
    }),
  );
}

/** Listens to the variables and the battery of whichever model is wanted. */
export function hearVariables(node: RosNode, supervisor: Supervisor): void {
  const subscriptions = new Map<string, () => void>();
  let dynamics: Dynamics | undefined;
  let settling: NodeJS.Timeout | undefined;
  const hear: Supervisor['hearValue'] = (name, value, id) => {
    supervisor.hearValue(name, value, id);
    // The node's own tick would come later than the change may be acted on.
    settling ??= setTimeout(() => {
      settling = undefined;
      node.guarded(() => supervisor.tick());
    }, 1250 * SETTLING_SECONDS);
  };
  node.onStop(() => clearTimeout(settling));
  const subscribeAnew = (): void => {
    const wanted = subscribersOf(node, hear, dynamics);
    for (const [key, unsubscribe] of subscriptions) if (!wanted.has(key) && subscriptions.delete(key)) unsubscribe();
    for (const [key, subscribe] of wanted) {
      if (!subscriptions.has(key)) node.guarded(() => void subscriptions.set(key, subscribe()));
    }
  };
  supervisor.subscribe(({ wantedModel }) => {
    if (wantedModel?.origin?.dynamics === dynamics) return;
    dynamics = wantedModel?.origin?.dynamics;
    setImmediate(() => node.guarded(subscribeAnew));
  });
  node.every(CHECK_SECONDS, () => {
    const { unheard, situation } = supervisor.snapshot;
    const names = dynamics?.variables.filter(changesByItself).map(({ name }) => name) ?? [];
    const topics = names.filter((name) => unheard.includes(name)).map(variableTopic);
    const silent = topics.filter((topic) => node.publishersOf(topic).length === 0);
    if (silent.length === 0 || situation !== 'executing') return supervisor.dropWarning('variables');
    const cure = 'Publish there, remap it to a topic that you have, or send "set NAME VALUE".';
    supervisor.warn('variables', `Nobody publishes ${silent.join(', ')}, so the robot will notice no change. ${cure}`);
  });
}
