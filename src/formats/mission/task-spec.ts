import { TASK_DEFAULTS, type TaskSpec } from '../../task/spec.js';
import { COUNT, NOT_NEGATIVE, PROBABILITY } from '../numbers.js';
import { existingFile } from '../paths.js';
import { readText } from '../text.js';
import { readDocument } from '../yaml/parse.js';
import type { Fields, Value } from '../yaml/value.js';

export const TASK_KEYS = [
  'formula',
  'automaton',
  'file',
  'soft_task',
  'optimize',
  'per',
  'deadlines',
  'skip_unreachable',
  'syntax',
  'tolerance',
  'service_every',
  'min_probability',
];

type Property = Pick<TaskSpec, 'formula' | 'automaton' | 'syntax' | 'places'>;

/** A task file of KTH's ltl_automaton. Rondo has no soft tasks: it either meets one in full or leaves it out. */
function readKthTask(named: Value, requiresSoft: boolean): Property {
  const file = existingFile(named);
  if (!file) return {};
  const fields = readDocument(file, named.problems).fields();
  const hard = fields.need('hard_task', "'[]<> <node>'");
  const soft = fields.get('soft_task');
  const [hardText, softText] = [hard, soft].map((value) => (value?.isNull ? '' : value?.text()?.trim()));
  if (softText && !requiresSoft)
    soft?.warn('it is left out. To make it binding, add "soft_task: require" to the task.');
  const parts = [hardText, requiresSoft && softText].filter(Boolean);
  const formula = parts.length > 1 ? parts.map((part) => `(${part})`).join(' && ') : parts[0] || '';
  return { formula, syntax: 'ltl2ba', places: { formula: hard?.place } };
}

function readProperty(fields: Fields): Property {
  const [first, second] = ['formula', 'automaton', 'file'].filter((key) => fields.get(key));
  if (second) fields.get(second)!.error(`the task has "${first}" too. Keep one of them.`);
  const soft = fields.get('soft_task');
  if (first === 'file') return readKthTask(fields.get(first)!, soft?.word(['ignore', 'require']) === 'require');
  soft?.error('it applies only to the "file" of a KTH task. Remove it.');
  if (first === 'automaton') {
    const file = existingFile(fields.get(first)!);
    return { automaton: file && readText(file), places: { automaton: file } };
  }
  // What ends a cycle is a task in itself: to reach it for ever.
  if (!first && (fields.get('optimize') || fields.get('per'))) return {};
  const formula = fields.need('formula', 'G F <label>');
  return { formula: formula?.text(), places: { formula: formula?.place } };
}

/** Reads the `task` of a mission. The texts in it are parsed later, when the model's labels are known. */
export function readTaskSpec(value: Value): TaskSpec {
  const fields = value.fields(TASK_KEYS);
  const property = readProperty(fields);
  const [optimize, syntax, per] = ['optimize', 'syntax', 'per'].map((key) => fields.get(key));
  return {
    ...property,
    optimize: optimize?.text(),
    syntax: syntax?.text() ?? property.syntax,
    per: per?.name(),
    skipUnreachable: fields.get('skip_unreachable')?.flag(),
    tolerance: fields.get('tolerance')?.number(NOT_NEGATIVE) ?? TASK_DEFAULTS.tolerance,
    serviceEvery: fields.get('service_every')?.number(COUNT) ?? TASK_DEFAULTS.serviceEvery,
    minProbability: fields.get('min_probability')?.number(PROBABILITY) ?? TASK_DEFAULTS.minProbability,
    places: { ...property.places, optimize: optimize?.place, syntax: syntax?.place, per: per?.place },
  };
}
