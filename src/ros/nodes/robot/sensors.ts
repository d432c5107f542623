import type { Readings } from '../../../robot/simulated-robot.js';
import { BATTERY_TOPIC, variableTopic, variableType } from '../../messages/variables.js';
import { LATCHED, type RosNode } from '../../rcl/node.js';

const REPEAT_SECONDS = 1;

/** Publishes a simulated robot's variables and battery once a second. Returns a function that does so at once. */
export function publishReadings(node: RosNode, read: () => Readings): () => void {
  const senders = new Map<string, (value: number) => void>();
  const send = (topic: string, value: number, connect: () => (value: number) => void): void => {
    if (!senders.has(topic)) senders.set(topic, connect());
    senders.get(topic)!(value);
  };
  const publish = (): void => {
    const { variables, battery } = read();
    for (const [rule, value] of variables) {
      const topic = variableTopic(rule.name);
      send(topic, value, () => {
        const publisher = node.publisher(variableType(rule), topic, LATCHED);
        return (data) => publisher.publish(rule.isBoolean ? { data: data === 1 } : { data });
      });
    }
    if (Number.isNaN(battery)) return;
    send(BATTERY_TOPIC, battery, () => {
      const publisher = node.publisher('sensor_msgs/msg/BatteryState', BATTERY_TOPIC, LATCHED);
      return (percentage) => publisher.publish({ header: node.header(), percentage, present: true });
    });
  };
  node.every(REPEAT_SECONDS, publish);
  return publish;
}
