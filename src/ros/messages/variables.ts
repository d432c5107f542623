// The topics of a mission's variables and battery.
import type { VariableRule } from '../../model/dynamics.js';

export const BATTERY_TOPIC = 'battery_state';

export function variableTopic(name: string): string {
  return `mission/variables/${name}`;
}

export function variableType({ isBoolean }: VariableRule): 'std_msgs/msg/Bool' | 'std_msgs/msg/Int32' {
  return isBoolean ? 'std_msgs/msg/Bool' : 'std_msgs/msg/Int32';
}
