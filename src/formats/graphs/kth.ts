// Transition systems of KTH's ltl_automaton, after ltl_automaton_planner's ltl_tools/ts.py.
import { statesWhere } from '../../ltl/condition.js';
import { DistinctNames, LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { checkModelSize } from '../../model/limits.js';
import { MdpBuilder } from '../../model/mdp.js';
import { shared } from '../../util/arrays.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, parseNumber } from '../numbers.js';
import { DEFAULT_FRAME, yawOfQuaternion, type ModelFile, type World } from '../world.js';
import type { Fields } from '../yaml/fields.js';
import type { Value } from '../yaml/value.js';

/** Every state of the product gets a name of its own, so this is lower than the limit on other models. */
const MOST_STATES = 1_000_000;

interface KthAction {
  readonly name: string;
  readonly weight: number;
  readonly guard?: Value;
}

interface Dimension {
  readonly nodes: readonly string[];
  readonly initial?: number;
  /** Per node. */
  readonly moves: readonly { readonly target: number; readonly action: KthAction }[][];
  readonly poses: readonly (number[] | undefined)[];
}

function readActions(file: Fields): Map<string, KthAction> {
  const actions = new Map<string, KthAction>();
  for (const [name, value] of file.need('actions')?.entries('action') ?? []) {
    const fields = value.fields();
    const weight = fields.need('weight', '1')?.number(NOT_NEGATIVE) ?? 0;
    actions.set(name, { name, weight, guard: fields.need('guard', '1') });
  }
  return actions;
}

/** `attr` is the agent's own affair, so a pose is taken only if it is [[x, y], [yaw]] or has a quaternion. */
function poseOf(node: Value): number[] | undefined {
  const pose = node.peek('attr')?.peek('pose');
  const parts = pose?.isList ? pose.items().map((part) => (part.isList ? part.items() : [part])) : [];
  const [[x, y] = [], turn = []] = parts.map((part) => part.map(({ scalar }) => parseNumber(scalar ?? '')));
  if (![x, y, ...turn].every(Number.isFinite)) return undefined;
  return [x, y, (turn.length === 4 ? yawOfQuaternion(turn) : turn[0]) ?? NaN];
}

function readDimension(value: Value, actions: Map<string, KthAction>): Dimension {
  const fields = value.fields();
  const entries = fields.need('nodes')?.entries('node', value.subject) ?? new Map<string, Value>();
  if (entries.size === 0) value.problems.stop(value.message('it has no nodes. Add at least one.'));
  const nodes = [...entries.keys()];
  const numberOf = new Map(nodes.map((node, index) => [node, index]));
  const find = (node: string, where: Value): number | undefined =>
    numberOf.get(node) ?? where.error(`there is no node ${quote(node)}. ${suggestion(node, nodes)}`);
  const moves = [...entries.values()].map((node) => {
    const edges = node.fields().need('connected_to', '{}')?.entries('edge to', node.subject) ?? [];
    return [...edges].flatMap(([targetName, edge]) => {
      const target = find(targetName, edge);
      const name = edge.name();
      if (name === undefined) return [];
      const action =
        actions.get(name) ?? edge.error(`there is no action ${quote(name)}. ${suggestion(name, [...actions.keys()])}`);
      return target === undefined || !action ? [] : [{ target, action }];
    });
  });
  const initial = fields.getName('initial');
  const start = initial?.name();
  return {
    nodes,
    moves,
    poses: [...entries.values()].map(poseOf),
    initial: initial && start ? find(start, initial) : undefined,
  };
}

function readDimensions(root: Value): Dimension[] {
  const file = root.fields();
  const actions = readActions(file);
  const models = file.need('state_models')?.entries('state model') ?? root.problems.abort();
  const listed = file.need('state_dim', '[<state model>]') ?? root.problems.abort();
  const dimensions = listed.oneOrMore().flatMap((item) => {
    const name = item.name() ?? '';
    const model =
      models.get(name) ?? item.error(`there is no state model ${quote(name)}. ${suggestion(name, [...models.keys()])}`);
    return model ? [readDimension(model, actions)] : [];
  });
  if (!root.problems.failed && dimensions.length === 0) listed.error('it is empty. List at least one state model.');
  root.problems.check();
  return dimensions;
}

/** Finds where guards hold. Each text is evaluated once. */
class Guards {
  private readonly known = new Map<string, Uint32Array>();
  private readonly model: Pick<World, 'mdp' | 'labels'>;

  constructor(stateCount: number, labels: World['labels']) {
    const states = new MdpBuilder(stateCount, 0);
    for (let state = 0; state < stateCount; state++) states.addState();
    this.model = { mdp: states.finish(), labels };
  }

  allows({ guard }: KthAction, state: number): boolean {
    const text = guard?.text()?.trim();
    if (!guard || !text || text === '1') return true;
    let bits = this.known.get(text);
    if (!bits) {
      bits = new Uint32Array(Math.ceil(this.model.mdp.stateCount / 32));
      for (const holder of this.statesOf(guard, text)) bits[holder >> 5] |= 1 << holder;
      this.known.set(text, bits);
    }
    return (bits[state >> 5] & (1 << state)) !== 0;
  }

  /** As in ltl_automaton, a word that names no node is false. */
  private statesOf(guard: Value, text: string): Uint32Array {
    const formula = text.replace(/[^\s!&|()"]+/g, (word) => {
      if (/^(0|1|true|false)$/i.test(word)) return word.toLowerCase();
      if (this.model.labels.has(word)) return `"${word}"`;
      guard.warn(`there is no node ${quote(word)}, so it counts as false.`);
      return 'false';
    });
    const states = attempt(() => statesWhere(this.model, formula));
    return (states instanceof InputError ? guard.error(states.message) : states) ?? new Uint32Array();
  }
}

/** The product of the dimensions, in which one moves at a time. The last one varies fastest in a state's number. */
function productWorld(dimensions: readonly Dimension[], file: string): World {
  const strides = dimensions.map(() => 1);
  for (let index = dimensions.length - 1; index > 0; index--)
    strides[index - 1] = strides[index] * dimensions[index].nodes.length;
  const stateCount = strides[0] * dimensions[0].nodes.length;
  const moveCount = dimensions.reduce(
    (sum, { nodes, moves }) => sum + (moves.flat().length * stateCount) / nodes.length,
    0,
  );
  checkModelSize({ states: stateCount, actions: moveCount }, file, 'Use fewer dimensions or nodes.', MOST_STATES);
  const nodesOf = (state: number): number[] =>
    dimensions.map(({ nodes }, index) => Math.floor(state / strides[index]) % nodes.length);

  const names = new DistinctNames();
  const listed: string[] = [];
  const labelSets = new LabelCollector();
  const placed = dimensions.findIndex(({ poses }) => poses.some(Boolean));
  const poses = placed < 0 ? undefined : shared<Float64Array>(Float64Array, 3 * stateCount).fill(NaN);
  for (let state = 0; state < stateCount; state++) {
    const nodes = nodesOf(state);
    const nodeNames = nodes.map((node, index) => dimensions[index].nodes[node]);
    listed.push(names.next(nodeNames.join('+')));
    for (const name of nodeNames) labelSets.add(name, state);
    poses?.set(dimensions[placed].poses[nodes[placed]] ?? [], 3 * state);
  }

  const labels = labelSets.finish();
  const guards = new Guards(stateCount, labels);
  const transitions = new TransitionBuilder();
  for (let state = 0; state < stateCount; state++) {
    transitions.addState();
    nodesOf(state).forEach((node, index) => {
      for (const { target, action } of dimensions[index].moves[node]) {
        if (!guards.allows(action, state)) continue;
        transitions.addAction(action.name, action.weight);
        transitions.addOutcome(state + (target - node) * strides[index], 1);
      }
    });
  }
  const start = dimensions.reduce((sum, { initial = NaN }, index) => sum + initial * strides[index], 0);
  const starts = Number.isNaN(start) ? [] : [start];
  return { ...transitions.finish(), stateNames: { generated: 0, listed }, labels, poses, frame: DEFAULT_FRAME, starts };
}

export function kthFile(root: Value): ModelFile {
  return { format: 'a KTH transition system', keys: [], read: () => productWorld(readDimensions(root), root.file) };
}
