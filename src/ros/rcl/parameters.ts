import { InputError } from '../../util/errors.js';
import type { ParameterOverrides, RclNode, Rclnodejs, RclParameter } from './rclnodejs.js';

type ParameterValue = string | number | boolean;

interface ParameterSpec {
  /** It also gives the type. A number is a double unless `integer` is set. */
  readonly default: ParameterValue;
  readonly description: string;
  readonly integer?: boolean;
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

function plain({ value }: RclParameter): unknown {
  return typeof value === 'bigint' ? Number(value) : value;
}

/** Declares the parameters, and returns an object that always holds their current values. */
export function declareParameters<Specs extends ParameterSpecs>(
  rcl: Rclnodejs,
  node: RclNode,
  specs: Specs,
  overrides: ReadonlyMap<string, unknown>,
): ParameterValues<Specs> {
  const values: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) values[name] = overrides.get(name) ?? spec.default;
  const problems = Object.keys(specs).flatMap((name) => parameterProblem(name, specs[name], values[name]) ?? []);
  if (problems.length > 0) throw new InputError(problems.join('\n'));
  for (const [name, spec] of Object.entries(specs)) {
    const type = PARAMETER_TYPES[spec.integer ? 'integer' : (typeof spec.default as keyof typeof PARAMETER_TYPES)];
    const descriptor = new rcl.ParameterDescriptor(name, type, spec.description, !spec.dynamic);
    node.declareParameter(new rcl.Parameter(name, type, values[name]), descriptor);
  }
  const ours = (changes: RclParameter[]): RclParameter[] => changes.filter(({ name }) => Object.hasOwn(specs, name));
  node.addOnSetParametersCallback((changes) => {
    const reasons = ours(changes).flatMap((to) => parameterProblem(to.name, specs[to.name], plain(to)) ?? []);
    return { successful: reasons.length === 0, reason: reasons.join('; ') };
  });
  node.addPostSetParametersCallback((changes) => {
    for (const change of ours(changes)) values[change.name] = plain(change);
  });
  return values as ParameterValues<Specs>;
}
