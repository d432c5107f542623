import type { TaskSpec } from '../../task/spec.js';
import type { TaskMessage } from './generated.js';

export function taskToMessage(task: TaskSpec): TaskMessage {
  return {
    formula: task.formula ?? '',
    optimize: task.optimize ?? '',
    syntax: task.syntax ?? '',
    automaton: task.automaton ?? '',
    tolerance: task.tolerance,
    service_every: Math.min(task.serviceEvery, 2 ** 32 - 1),
    min_probability: task.minProbability,
  };
}

export function taskFromMessage(message: TaskMessage): TaskSpec {
  const texts = (['formula', 'optimize', 'syntax', 'automaton'] as const).filter((key) => message[key].trim() !== '');
  return {
    ...Object.fromEntries(texts.map((key) => [key, message[key]])),
    tolerance: message.tolerance,
    serviceEvery: message.service_every,
    minProbability: message.min_probability,
  };
}
