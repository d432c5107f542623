import { LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { listedGenerator } from '../../model/explorer.js';
import { sumFault } from '../../model/rules.js';
import { placesAlone } from '../../model/states.js';
import type { MoveCondition } from '../../site/variables/move-rules.js';
import { shared } from '../../util/arrays.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, SHARE } from '../numbers.js';
import { DEFAULT_FRAME, type World } from '../world.js';
import type { Value } from '../yaml/value.js';
import { readExpression } from './variables/expressions.js';

export const STATE_KEYS = ['labels', 'pose', 'actions'];
export const ACTION_KEYS = ['cost', 'time', 'to', 'if'];

class InlineReader {
  private readonly transitions = new TransitionBuilder();
  private readonly labels = new LabelCollector();
  private readonly labelPlaces = new Map<string, Value>();
  private readonly conditions: MoveCondition[] = [];
  private readonly numberOf: Map<string, number>;
  private poses?: Float64Array;

  constructor(private readonly names: string[]) {
    this.numberOf = new Map(names.map((name, state) => [name, state]));
  }

  addState(state: number, value: Value): void {
    const fields = value.fields(STATE_KEYS);
    this.transitions.addState();
    for (const item of fields.get('labels')?.oneOrMore() ?? []) {
      const label = item.name();
      if (label === undefined) continue;
      if (!this.labelPlaces.has(label)) this.labelPlaces.set(label, item.called(`label ${quote(label)}`));
      this.labels.add(label, state);
    }
    const pose = fields.get('pose')?.numbers('[x, y] or [x, y, yaw]', 2, 3);
    if (pose) {
      this.poses ??= shared<Float64Array>(Float64Array, 3 * this.names.length).fill(NaN);
      this.poses.set(pose, 3 * state);
    }
    for (const [name, action] of fields.get('actions')?.entries('action', value.subject) ?? []) {
      this.addAction(state, name, action);
    }
  }

  finish(): World {
    return {
      moves: listedGenerator(this.transitions.finish()),
      states: placesAlone({ generated: 0, listed: this.names }),
      labels: this.labels.finish(),
      labelPlaces: this.labelPlaces,
      conditions: this.conditions,
      poses: this.poses,
      frame: DEFAULT_FRAME,
      starts: [],
    };
  }

  private addAction(state: number, name: string, action: Value): void {
    const fields = action.fields(ACTION_KEYS);
    const cost = fields.need('cost', '1')?.number(NOT_NEGATIVE) ?? 0;
    this.transitions.addAction(name, cost, fields.get('time')?.number(NOT_NEGATIVE));
    const condition = readExpression(fields.get('if'));
    if (condition) this.conditions.push({ from: state, move: name, condition });
    const to = fields.need('to', '<state>')?.called(action.subject);
    if (!to) return;
    if (to.isList || to.scalar === '') {
      to.error('"to" must be a state, or states with their probabilities: { hall: 0.9, dock: 0.1 }.');
    } else if (!to.isMap) this.addOutcome(to.scalar!, 1, to);
    else {
      const { reported } = to.problems;
      let sum = 0;
      for (const [target, outcome] of to.entries('outcome', action.subject)) {
        const probability = outcome.number(SHARE) ?? 0;
        this.addOutcome(target, probability, outcome);
        sum += probability;
      }
      const fault = to.problems.reported === reported && sumFault(sum);
      if (fault) to.error(fault);
    }
  }

  private addOutcome(target: string, probability: number, value: Value): void {
    const state = this.numberOf.get(target);
    if (state !== undefined) this.transitions.addOutcome(state, probability);
    else value.error(`there is no state ${quote(target)}. ${suggestion(target, this.names)}`);
  }
}

/** Reads the `states` of a mission. */
export function readInlineStates(value: Value): World {
  const states = value.entries('state');
  if (states.size === 0) {
    if (value.isMap || value.isNull) value.error('there are none. Add at least one state.');
    value.problems.abort();
  }
  const reader = new InlineReader([...states.keys()]);
  [...states.values()].forEach((state, index) => reader.addState(index, state));
  return reader.finish();
}
