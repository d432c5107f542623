// Transition systems of KTH's ltl_automaton, after ltl_automaton_planner's ltl_tools/ts.py.
import { statesWhere } from '../../ltl/condition.js';
import type { LabelledStates } from '../../ltl/label-sets.js';
import { ActionNames, DistinctNames, LabelCollector } from '../../model/builder.js';
import type { ChoiceSink } from '../../model/explorer.js';
import { checkModelSize } from '../../model/limits.js';
import { CHOICE_KIND } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { placesAlone, valueOf, type StateSpace, type Variable } from '../../model/states.js';
import { sharedCopy } from '../../util/arrays.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, parseNumber } from '../numbers.js';
import { DEFAULT_FRAME, yawOfQuaternion, type ModelFile, type World } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';

/** Every state of the product is in one label for each dimension, so this is lower than the limit on other models. */
const MOST_STATES = 1_000_000;

interface KthAction {
  readonly name: string;
  readonly weight: number;
  readonly guard?: Value;
}

interface Dimension {
  readonly name: string;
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

function readDimension(name: string, value: Value, actions: Map<string, KthAction>): Dimension {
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
    name,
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
    return model ? [readDimension(name, model, actions)] : [];
  });
  if (!root.problems.failed && dimensions.length === 0) listed.error('it is empty. List at least one state model.');
  root.problems.check();
  return dimensions;
}

/** Finds where guards hold. Each text is evaluated once. */
class Guards {
  private readonly known = new Map<string, Uint32Array>();

  constructor(private readonly model: LabelledStates) {}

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

/** Each dimension as a digit of a state's key. The last one varies fastest. */
function digitsOf(dimensions: readonly Dimension[]): Variable[] {
  return dimensions.map(({ name, nodes }, index) => {
    const stride = dimensions.slice(index + 1).reduce((product, later) => product * later.nodes.length, 1);
    return { name, values: nodes, stride };
  });
}

/** The dimension at `placeRank` gives the places, and the others are variables. */
function stateSpace(digits: readonly Variable[], placeRank: number, count: number): StateSpace {
  const { values, stride } = digits[placeRank];
  const structure = { placeStride: stride, placeRank, variables: digits.toSpliced(placeRank, 1) };
  const states = {
    ...placesAlone({ generated: 0, listed: values }),
    ...structure,
    jobStride: count,
    denseCount: count,
  };
  if (!digits.some((digit) => digit.values.some((node) => node.includes('+')))) return states;
  const names = new DistinctNames();
  const renamed = new Map<number, string>();
  for (let state = 0; state < count; state++) {
    const name = stateName(states, state);
    const distinct = names.next(name);
    if (distinct !== name) renamed.set(state, distinct);
  }
  return { ...states, renamed };
}

function posesOf({ poses }: Dimension): Float64Array {
  return sharedCopy<Float64Array>(
    Float64Array,
    poses.flatMap((pose) => pose ?? [NaN, NaN, NaN]),
  );
}

/** The product of the dimensions, in which one moves at a time. The first that has poses gives the places. */
function productWorld(dimensions: readonly Dimension[], file: string): World {
  const digits = digitsOf(dimensions);
  const count = digits[0].stride * dimensions[0].nodes.length;
  const moveCount = dimensions.reduce((sum, { nodes, moves }) => sum + (moves.flat().length * count) / nodes.length, 0);
  const bounds = { states: count, actions: moveCount, outcomes: moveCount };
  checkModelSize(bounds, file, 'Use fewer dimensions or nodes.', MOST_STATES);
  const placed = dimensions.findIndex(({ poses }) => poses.some(Boolean));
  const states = stateSpace(digits, Math.max(0, placed), count);

  const collector = new LabelCollector();
  for (let state = 0; state < count; state++) {
    for (const digit of digits) collector.add(digit.values[valueOf(states, state, digit)], state);
  }
  const labels = collector.finish();
  const guards = new Guards({ mdp: { stateCount: count }, labels });
  // A faulty guard is reported with the file's other faults, before anything is built.
  for (const { action } of dimensions.flatMap(({ moves }) => moves.flat())) guards.allows(action, 0);

  const actions = new ActionNames();
  function expand(state: number, sink: ChoiceSink): void {
    const names = new DistinctNames();
    digits.forEach((digit, index) => {
      const node = valueOf(states, state, digit);
      for (const { target, action } of dimensions[index].moves[node]) {
        if (!guards.allows(action, state)) continue;
        const next = state + (target - node) * digit.stride;
        sink.addChoice(actions.numberOf(names.next(action.name)), Math.abs(action.weight), next, CHOICE_KIND.move);
        sink.addOutcome(next, 1);
      }
    });
  }
  const start = dimensions.reduce((sum, { initial = NaN }, index) => sum + initial * digits[index].stride, 0);
  return {
    moves: { denseCount: count, bounds, actions, expand },
    states,
    labels,
    poses: placed < 0 ? undefined : posesOf(dimensions[placed]),
    frame: DEFAULT_FRAME,
    starts: Number.isNaN(start) ? [] : [start],
  };
}

export function kthFile(root: Value): ModelFile {
  return { format: 'a KTH transition system', keys: [], read: () => productWorld(readDimensions(root), root.file) };
}
