import { marksOn, stateAfter } from '../../automata/task-automaton.js';
import { actionName, type Model } from '../../model/model.js';
import { stateName, valuesOfState } from '../../model/names.js';
import type { Plan } from '../../planner/plan.js';
import type { Task } from '../../task/task.js';
import { writeOutput } from '../output.js';

export const POLICY_FORMAT = 'rondo-policy';
export const POLICY_VERSION = 1;

const LINES_PER_WRITE = 20_000;

/** The product states of one stage and routine, with their choices between detours or on one leg. */
interface ActionTable {
  readonly stage: number;
  readonly routine?: number;
  readonly leg?: number;
  readonly productStates: readonly number[];
}

const listed = (items: readonly unknown[], indent: string): string =>
  items.length === 0 ? '[]' : `[\n${items.map((item) => `${indent}  ${JSON.stringify(item)}`).join(',\n')}\n${indent}]`;

function header(task: Task, { automaton, policy, probability, acpc, durations }: Plan): string {
  const { letters } = automaton;
  const per = durations && task.spec.per;
  const stages = automaton.stateTexts.map((remaining, stage) => ({
    remaining,
    next: letters.map((_, letter) => stateAfter(automaton, stage, letter)),
    marks: letters.map((_, letter) => marksOn(automaton, stage, letter)),
  }));
  const routines = policy.recurrentPolicies.map(({ interval, growing, legs }) => ({
    interval,
    growing,
    timed: durations && true,
    legs: legs.map(({ mark }) => mark),
  }));
  return `{
  "format": "${POLICY_FORMAT}",
  "version": ${POLICY_VERSION},
  "planned": ${JSON.stringify({ formula: task.formula, optimize: task.optimize, per, probability, acpc })},
  "automaton": {
    "propositions": ${JSON.stringify(task.propositions)},
    "letters": ${JSON.stringify(letters)},
    "marks": ${JSON.stringify(automaton.markTexts)},
    "initial": ${automaton.initial},
    "stages": ${listed(stages, '    ')}
  },
  "routines": ${listed(routines, '  ')},
  "tables": [`;
}

/** A leg's table holds only the product states in which it departs from the gain-optimal policy. */
function* tables({ productStates, policy }: Plan): Generator<ActionTable> {
  for (const [stage, layer] of productStates.layers.entries()) {
    const groups = new Map<number, number[]>();
    for (const entry of layer ?? []) {
      if (entry === 0 || policy.offset[entry - 1] < 0) continue;
      const routine = policy.recurrentPolicyOf[entry - 1];
      if (!groups.has(routine)) groups.set(routine, []);
      groups.get(routine)?.push(entry - 1);
    }
    for (const [routine, members] of groups) {
      yield { stage, routine: routine < 0 ? undefined : routine, productStates: members };
      for (const [leg, { offset }] of routine < 0 ? [] : policy.recurrentPolicies[routine].legs.entries()) {
        const departing = members.filter(
          (productState) => offset[policy.slot[productState]] !== policy.offset[productState],
        );
        if (departing.length > 0) yield { stage, routine, leg, productStates: departing };
      }
    }
  }
}

/** What the numbers of a model checker's states stand for, if its file says so. */
function* valueLines({ states }: Model, { productStates }: Plan): Generator<string> {
  if (states.places.valuations?.areNames !== false) return;
  const used = [...new Set(productStates.modelState)].sort((a, b) => a - b);
  const line = (state: number): string =>
    `\n    ${JSON.stringify(stateName(states, state))}: ${JSON.stringify(valuesOfState(states, state) ?? '')}`;
  yield ',\n  "values": {';
  for (let first = 0; first < used.length; first += LINES_PER_WRITE) {
    yield (
      (first > 0 ? ',' : '') +
      used
        .slice(first, first + LINES_PER_WRITE)
        .map(line)
        .join(',')
    );
  }
  yield '\n  }';
}

/** The file in pieces, so that a million states never make one string. */
function* policyText(model: Model, task: Task, plan: Plan): Generator<string> {
  const { offset, slot, recurrentPolicies } = plan.policy;
  yield header(task, plan);
  let separator = '';
  for (const { productStates, ...place } of tables(plan)) {
    const { routine = -1, leg = -1 } = place;
    const line = (productState: number): string => {
      const state = plan.productStates.modelState[productState];
      const choice =
        model.mdp.choiceStart[state] +
        (leg < 0 ? offset[productState] : recurrentPolicies[routine].legs[leg].offset[slot[productState]]);
      const name = stateName(model.states, state);
      return `\n      ${JSON.stringify(name)}: ${JSON.stringify(actionName(model, choice))}`;
    };
    const keys = Object.entries(place).flatMap(([key, value]) => (value === undefined ? [] : [`"${key}": ${value}`]));
    yield `${separator}\n    { ${keys.join(', ')}, "actions": {`;
    for (let first = 0; first < productStates.length; first += LINES_PER_WRITE) {
      yield (
        (first > 0 ? ',' : '') +
        productStates
          .slice(first, first + LINES_PER_WRITE)
          .map(line)
          .join(',')
      );
    }
    yield '\n    } }';
    separator = ',';
  }
  yield '\n  ]';
  yield* valueLines(model, plan);
  yield '\n}\n';
}

/** Writes a plan's policy in the user's names, with the automaton and the counter that it needs. */
export function writePolicy(file: string, model: Model, task: Task, plan: Plan): void {
  writeOutput(file, 'the policy', policyText(model, task, plan));
}
