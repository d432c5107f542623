import { InputError } from '../../util/errors.js';
import { nearest } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { ParameterMessage, ParameterOverrides, RclNode, Rclnodejs, SetResult } from './rclnodejs.js';

type ParameterValue = string | number | boolean;

interface ParameterSpec {
  /** It also gives the type. A number is a double unless `integer` is set. */
  readonly default: ParameterValue;
  readonly description: string;
  readonly integer?: boolean;
  /** Whether a text may also be given as a list, which is then joined with commas. */
  readonly list?: boolean;
  /** Bounds of a number, both allowed. */
  readonly min?: number;
  readonly max?: number;
  /** Whether it may be set while the node runs. */
  readonly dynamic?: boolean;
}

export type ParameterSpecs = Readonly<Record<string, ParameterSpec>>;

export type ParameterValues<Specs extends ParameterSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name]['default'] extends boolean
    ? boolean
    : Specs[Name]['default'] extends number
      ? number
      : string;
};

/** The numbers of rcl_interfaces/ParameterType. */
export const PARAMETER_TYPES = { boolean: 1, integer: 2, number: 3, string: 4 };

/** Whether a key of a parameter file, such as `/**` or `/robot1/planner`, applies to a node. As in rclcpp. */
export function matchesNode(pattern: string, fullName: string): boolean {
  const parts = pattern.split('/').filter((part) => part !== '');
  const regex = parts.map((part) => (part === '**' ? '(/\\w+)*' : `/${part.replace(/[^\w*]/g, '\\$&')}`));
  const anyName = regex.map((part) => (part === '/*' ? '/\\w+' : part));
  // A bare name matches in any namespace, as it does in rclnodejs.
  return new RegExp(`${pattern.includes('/') ? '^' : ''}${anyName.join('')}$`).test(fullName);
}

/** The values given for a node. rclnodejs's own reading ignores `/namespace/name`, and throws on integer arrays. */
export function overridesFor(overrides: ParameterOverrides | undefined, fullName: string): Map<string, unknown> {
  const applying = (overrides ?? []).filter(({ name }) => matchesNode(name, fullName));
  return new Map(applying.flatMap(({ parameters }) => parameters.map(({ name, value }) => [name, value] as const)));
}

/** What is wrong with a parameter's value, if anything. */
export function parameterProblem(name: string, spec: ParameterSpec, value: unknown): string | undefined {
  const wrong = (wanted: string): string => `parameter "${name}" must be ${wanted}, not ${JSON.stringify(value)}`;
  if (typeof spec.default === 'boolean') return typeof value === 'boolean' ? undefined : wrong('true or false');
  if (typeof spec.default === 'string') return typeof value === 'string' ? undefined : wrong('text');
  if (typeof value !== 'number' || !Number.isFinite(value)) return wrong('a number');
  if (spec.integer && !Number.isSafeInteger(value)) return wrong('a whole number');
  if (value < (spec.min ?? -Infinity)) return wrong(`at least ${spec.min}`);
  return value > (spec.max ?? Infinity) ? wrong(`at most ${spec.max}`) : undefined;
}

/** By rcl_interfaces/ParameterType, from 1: the field of the message that holds the value. */
const VALUE_FIELDS = ['bool', 'integer', 'double', 'string', 'byte_array', 'bool_array', 'integer_array'].concat(
  'double_array',
  'string_array',
);

function valueOf({ value }: ParameterMessage): unknown {
  const plain = (item: unknown): unknown => (typeof item === 'bigint' ? Number(item) : item);
  const field = VALUE_FIELDS[value.type - 1];
  const held = value[`${field}_value`] ?? null;
  return field?.endsWith('array') ? Array.from(held as ArrayLike<unknown>, plain).slice(0, 10) : plain(held);
}

function typeOf(spec: ParameterSpec): number {
  return PARAMETER_TYPES[spec.integer ? 'integer' : (typeof spec.default as keyof typeof PARAMETER_TYPES)];
}

/**
 * A node's parameters. It answers requests to set them itself, since rclnodejs throws on some values, refuses a whole
 * number for a double, and lets a request delete a parameter.
 */
export class Parameters {
  private readonly specs = new Map<string, ParameterSpec>([
    ['use_sim_time', { default: false, dynamic: true, description: '' }],
  ]);
  private readonly values: Record<string, unknown> = {};

  constructor(
    private readonly rcl: Rclnodejs,
    private readonly node: RclNode,
    private readonly overrides: ReadonlyMap<string, unknown>,
  ) {
    const service = node._parameterService;
    service._handleSetParameters = ({ parameters }, response) =>
      response.send(
        Object.assign(response.template, { results: parameters.map((parameter) => this.set([parameter])) }),
      );
    service._handleSetParametersAtomically = ({ parameters }, response) =>
      response.send(Object.assign(response.template, { result: this.set(parameters) }));
  }

  /** Returns an object that always holds the current values. */
  declare<Specs extends ParameterSpecs>(specs: Specs): ParameterValues<Specs> {
    const { rcl, values } = this;
    for (const [name, spec] of Object.entries(specs)) {
      const given = this.overrides.get(name) ?? spec.default;
      values[name] = spec.list && Array.isArray(given) ? given.join(',') : given;
    }
    const problems = Object.keys(specs).flatMap((name) => parameterProblem(name, specs[name], values[name]) ?? []);
    if (problems.length > 0) throw new InputError(problems.join('\n'));
    for (const [name, spec] of Object.entries(specs)) {
      const descriptor = new rcl.ParameterDescriptor(name, typeOf(spec), spec.description, !spec.dynamic);
      this.node.declareParameter(new rcl.Parameter(name, typeOf(spec), values[name]), descriptor);
      this.specs.set(name, spec);
    }
    return values as ParameterValues<Specs>;
  }

  private set(messages: readonly ParameterMessage[]): SetResult {
    const changes = messages.map((message) => ({ name: message.name, value: valueOf(message) }));
    const reasons = changes.flatMap(({ name, value }) => this.refusal(name, value) ?? []);
    if (reasons.length > 0) return { successful: false, reason: reasons.join('; ') };
    const result = this.node.setParametersAtomically(
      changes.map(({ name, value }) => new this.rcl.Parameter(name, typeOf(this.specs.get(name)!), value)),
    );
    if (result.successful) for (const { name, value } of changes) this.values[name] = value;
    return result;
  }

  private refusal(name: string, value: unknown): string | undefined {
    const spec = this.specs.get(name);
    if (!spec) {
      const meant = nearest(name, [...this.specs.keys()]);
      return `there is no parameter ${quote(name)}${meant ? `. Did you mean "${meant}"?` : ''}`;
    }
    if (!spec.dynamic) return `parameter "${name}" is read-only. Give it when the node starts.`;
    return parameterProblem(name, spec, value);
  }
}
