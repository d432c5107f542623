// Writes a model in Storm's direct encoding.
import { holdsIn, propositionsOf } from '../../ltl/expression.js';
import { labelSets } from '../../ltl/label-sets.js';
import { DistinctNames } from '../../model/builder.js';
import type { Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { placeOf } from '../../model/states.js';
import { valuesAt } from '../../model/valuations.js';
import type { Round } from '../../task/task.js';
import { quote } from '../../util/text.js';
import { stateComment } from './listed-values.js';

export const EXPORT_VERSION = 1;
export const VERSION_COMMENT = '// Exported by Rondo, format ';

/** Storm demands an action in every state. A dead end gets this one, which Rondo leaves out again when it reads. */
export const DEAD_END_ACTION = '__DEAD_END__';

/** The second reward structure, which a model has if its durations can differ from its costs. */
export const TIME_REWARDS = 'time';

const CHUNK_LENGTH = 65536;

interface DrnExport {
  /** The file, piece by piece, since it may be longer than a string can be. */
  readonly chunks: Iterable<string>;
  readonly warnings: string[];
}

function deadEndsOf({ mdp: { stateCount, choiceStart } }: Model): number[] {
  const deadEnds = [];
  for (let state = 0; state < stateCount; state++)
    if (choiceStart[state] === choiceStart[state + 1]) deadEnds.push(state);
  return deadEnds;
}

/** The dead ends where a loop would go on ending cycles, and so turn a failure into a success. */
function unfitToLoop(model: Model, deadEnds: readonly number[], round: Round | undefined): Set<number> {
  if (!round) return new Set();
  const { letters, letterOf } = labelSets(model, propositionsOf(round.sites));
  const endsCycles = letters.map((letter) => round.sites.every((site) => holdsIn(site, new Set(letter))));
  return new Set(deadEnds.filter((state) => endsCycles[letterOf[state]]));
}

/** The labels under names that DRN can hold. There `init` marks the start, and only the start. */
function exportedLabels(model: Model, warnings: string[]): Map<string, ArrayLike<number> & Iterable<number>> {
  const labels = new Map<string, ArrayLike<number> & Iterable<number>>([['init', [model.initial]]]);
  const names = new DistinctNames();
  names.next('init');
  for (const [label, states] of model.labels) {
    if (label === 'init' && states.every((state) => state === model.initial)) continue;
    const name = names.next(label === 'init' ? 'init_' : label.replaceAll('"', "'"));
    if (name !== label)
      warnings.push(`The label ${quote(label)} is exported as ${quote(name)}, since DRN cannot hold it.`);
    labels.set(name, states);
  }
  return labels;
}

function choiceText({ mdp, choiceDuration }: Model, choice: number, action: string): string {
  const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const outcomes = [];
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) outcomes.push(outcome);
  outcomes.sort((a, b) => outcomeState[a] - outcomeState[b]);
  const lines = outcomes.map((outcome) => `\t\t${outcomeState[outcome]} : ${outcomeProbability[outcome]}\n`);
  const rewards = choiceDuration ? `${choiceCost[choice]}, ${choiceDuration[choice]}` : choiceCost[choice];
  return `\taction ${action} [${rewards}]\n${lines.join('')}`;
}

/** `labelText` has an entry for each state that has labels. States past the model's own are dead ends. */
function* chunksOf(
  model: Model,
  header: string,
  labelText: string[],
  exitOf: (deadEnd: number) => number,
): Generator<string> {
  const { stateCount, choiceStart } = model.mdp;
  const actions = model.actionNames.map((name) => name.replace(/\s/g, '_'));
  const none = model.choiceDuration ? '[0, 0]' : '[0]';
  const { valuations, generated } = model.states.places;
  // Every state must have values, so those that the file lacks repeat its last state's.
  const placeFor = (state: number): number =>
    Math.min(state < stateCount ? placeOf(model.states, state) : Infinity, generated - 1);
  let chunk = header;
  for (let state = 0; state < labelText.length; state++) {
    chunk += `state ${state} ${none}${labelText[state]}\n`;
    const [first, end] = state < stateCount ? [choiceStart[state], choiceStart[state + 1]] : [0, 0];
    const name = state < stateCount ? stateName(model.states, state) : 'not a state of the mission';
    if (valuations) chunk += `${stateComment(valuations, valuesAt(valuations, placeFor(state)))}\n`;
    if (name !== String(state) && !(valuations?.areNames && state < model.states.denseCount)) chunk += `// ${name}\n`;
    for (let choice = first; choice < end; choice++)
      chunk += choiceText(model, choice, actions[model.choiceAction[choice]]);
    if (first === end) chunk += `\taction ${DEAD_END_ACTION} ${none}\n\t\t${exitOf(state)} : 1\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

/**
 * The model's states keep their numbers. Up to two more follow: a sink for the dead ends where the task's `round`
 * holds, and an unreachable state that carries the labels without states, which DRN has no other way to declare.
 */
export function exportDrn(model: Model, round?: Round): DrnExport {
  const warnings: string[] = [];
  const labels = exportedLabels(model, warnings);
  const deadEnds = deadEndsOf(model);
  const unfit = unfitToLoop(model, deadEnds, round);
  let stateCount = model.mdp.stateCount;
  const sink = unfit.size > 0 ? stateCount++ : -1;
  if (!labels.get('deadlock')?.length) labels.set('deadlock', sink < 0 ? deadEnds : [...deadEnds, sink]);
  const empty = [...labels.keys()].filter((label) => label !== 'deadlock' && labels.get(label)!.length === 0);
  // Storm 2.0 fails on LTL queries if nothing leads to the last state. The extra state leads to itself.
  const last = stateCount - 1;
  const isLastEntered = last === sink || deadEnds.at(-1) === last || model.mdp.outcomeState.includes(last);
  if (empty.length > 0 || !isLastEntered) stateCount++;
  for (const label of empty) labels.set(label, [stateCount - 1]);

  const labelText = new Array<string>(stateCount).fill('');
  for (const [label, states] of labels) {
    const text = /\s/.test(label) ? ` "${label}"` : ` ${label}`;
    for (const state of states) labelText[state] += text;
  }
  const choiceCount = model.mdp.choiceCost.length + deadEnds.length + stateCount - model.mdp.stateCount;
  const header = [
    `${VERSION_COMMENT}${EXPORT_VERSION}`,
    ...['@type: MDP', '@parameters', '', '@reward_models', model.choiceDuration ? `cost ${TIME_REWARDS}` : 'cost'],
    ...['@nr_states', stateCount, '@nr_choices', choiceCount, '@model', ''],
  ].join('\n');
  return { chunks: chunksOf(model, header, labelText, (state) => (unfit.has(state) ? sink : state)), warnings };
}
