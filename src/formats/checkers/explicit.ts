// PRISM's and Storm's explicit models: transitions, with labels and rewards in further files.
import { LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { listedGenerator } from '../../model/explorer.js';
import { nameFault } from '../../model/rules.js';
import { placesAlone } from '../../model/states.js';
import type { TaskSpec } from '../../task/spec.js';
import type { Problems } from '../../util/problems.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { ANY_NUMBER, COUNT } from '../numbers.js';
import { existingFile } from '../paths.js';
import type { Source } from '../text.js';
import { DEFAULT_FRAME, type ModelFile, type World } from '../world.js';
import type { Fields } from '../yaml/value.js';
import { Entries } from './explicit-entries.js';
import {
  findExplicitFiles,
  isRewardFile,
  linesOf,
  rewardFile,
  wholeFile,
  type ExplicitFiles,
  type RewardPart,
} from './explicit-files.js';
import { CUT_SHORT, readTransitions, type ExplicitTransitions } from './explicit-transitions.js';
import type { Lines } from './lines.js';
import { readStateFile } from './listed-values.js';
import {
  CHECKER_KEYS,
  chooseDurations,
  chooseRewards,
  LOOP_ACTION,
  loopsAtDeadEnds,
  negativeCostFault,
  negativeDurationFault,
} from './settings.js';

export const EXPLICIT_KEYS = [...CHECKER_KEYS, 'label_file'];

/** The label that each word of the later lines stands for: an index in PRISM's files, the name itself in Storm's. */
function readDeclarations(lines: Lines): Map<string, string> {
  if (!lines.next()) lines.stop(`it declares no labels. ${CUT_SHORT}`);
  if (lines.text !== '#DECLARATION') {
    const pair = /(\d+)\s*=\s*"([^"]*)"/g;
    if (lines.text.replace(pair, '').trim() !== '') lines.unexpected('labels such as 0="init" 1="goal"');
    return new Map([...lines.text.matchAll(pair)].map(([, index, label]) => [index, label]));
  }
  const declared = new Map<string, string>();
  while (lines.next()) {
    if (lines.words[0] === '#END') return declared;
    for (const label of lines.words) declared.set(label, label);
  }
  return lines.stop(`#END is missing after the labels. ${CUT_SHORT}`);
}

function readLabels(lines: Lines, states: number): Map<string, Uint32Array> {
  const labels = new LabelCollector();
  const declared = readDeclarations(lines);
  for (const label of declared.values()) {
    const fault = nameFault(label);
    if (fault) lines.error(`label ${quote(label)}: ${fault}`);
    labels.declare(label);
  }
  while (lines.next()) {
    const [first, ...words] = lines.text
      .replace(/^(\d+)\s*:/, '$1 ')
      .trim()
      .split(/\s+/);
    const state = lines.index(first, states, 'state');
    for (const word of words) {
      const label =
        declared.get(word) ??
        lines.error(`label ${quote(word)} is not declared. ${suggestion(word, [...declared.keys()])}`);
      if (state !== undefined && label !== undefined) labels.add(label, state);
    }
  }
  return labels.finish();
}

/** The rewards of one structure. A choice costs its state's reward and the expected reward of its transitions. */
class Costs {
  readonly ofState: Float64Array;
  readonly ofChoice: Float64Array;

  constructor(
    private readonly transitions: ExplicitTransitions,
    private readonly faultOf: (reward: number) => string | undefined,
  ) {
    this.ofState = new Float64Array(transitions.states);
    this.ofChoice = new Float64Array(transitions.mdp.choiceCost.length);
  }

  /** `hasCounts` says that the first line holds counts, the last of them that of the entries, as PRISM's does. */
  add(part: RewardPart, hasCounts: boolean, problems: Problems): void {
    const lines = linesOf(part, problems);
    if (!lines.next()) lines.stop(`it holds no rewards. ${CUT_SHORT}`);
    const counts = hasCounts ? lines.words.map((word) => lines.number(word, COUNT, 'a count')) : [];
    if (hasCounts && counts[0] !== this.transitions.states) {
      lines.stop(
        `expected the model's ${this.transitions.states} states as the first count. Export the rewards again.`,
      );
    }
    if (hasCounts) lines.next();
    const found = part.of === 'states' ? this.addStateRewards(lines) : this.addTransitionRewards(lines);
    const declared = counts.at(-1) ?? found;
    if (found < declared) lines.error(`it has ${found} rewards, but its first line says ${declared}. ${CUT_SHORT}`);
  }

  private addStateRewards(lines: Lines): number {
    let count = 0;
    for (; lines.text !== ''; lines.next(), count++) {
      const { words } = lines;
      const state =
        words.length === 2 ? lines.index(words[0], this.ofState.length, 'state') : lines.unexpected('"state reward"');
      if (state === undefined) continue;
      const reward = lines.number(words[1], ANY_NUMBER, 'a reward') ?? 0;
      const fault = this.faultOf(reward);
      if (fault) lines.error(`state ${state}: ${fault}`);
      else this.ofState[state] = reward;
    }
    return count;
  }

  private addTransitionRewards(lines: Lines): number {
    const { choiceStart, outcomeStart, outcomeState, outcomeProbability } = this.transitions.mdp;
    const entries = new Entries(lines, this.transitions, ANY_NUMBER, 'a reward').read();
    // The probability of each target of the choice at hand, so that a choice with many outcomes takes linear time.
    const probabilityOf = new Map<number, number>();
    let current = -1;
    for (const entry of entries.sorted()) {
      const [state, position, target, reward] = [entries.state, entries.choice, entries.target, entries.value].map(
        ({ values }) => values[entry],
      );
      const choice = position < choiceStart[state + 1] - choiceStart[state] ? choiceStart[state] + position : -1;
      if (choice !== current) {
        probabilityOf.clear();
        for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
          probabilityOf.set(
            outcomeState[outcome],
            (probabilityOf.get(outcomeState[outcome]) ?? 0) + outcomeProbability[outcome],
          );
        }
        current = choice;
      }
      const probability = probabilityOf.get(target);
      const fault =
        probability === undefined
          ? `the model has no such transition to ${target}. Export the rewards again.`
          : this.faultOf(reward || 0);
      if (fault) lines.error(`choice ${position} of state ${state}: ${fault}`, entries.offset.values[entry]);
      else this.ofChoice[choice] += probability! * reward;
    }
    return entries.length;
  }
}

/** The parts of the reward structure that the mission chooses. It may name a file instead. */
function chosenRewards(
  { rewards, transitions }: ExplicitFiles,
  settings: Fields,
  durations?: number,
): RewardPart[] | undefined {
  const cost = settings.getName('cost');
  if (cost && isRewardFile(cost.scalar ?? '')) return [rewardFile(existingFile(cost) ?? cost.problems.abort())];
  return [...rewards.values()][chooseRewards([...rewards.keys()], settings, transitions.source.file, durations)];
}

/** What a choice of a state earns. Without a choice, it is the loop of a dead end. */
type Reward = (state: number, choice?: number) => number;

/** Without parts, each step earns 1. */
function readRewards(
  parts: readonly RewardPart[] | undefined,
  transitions: ExplicitTransitions,
  faultOf: (reward: number) => string | undefined,
  problems: Problems,
): Reward {
  if (!parts) return () => 1;
  const costs = new Costs(transitions, faultOf);
  for (const part of parts) costs.add(part, transitions.isPrism, problems);
  return (state, choice) =>
    Math.min(Number.MAX_VALUE, costs.ofState[state] + (choice === undefined ? 0 : costs.ofChoice[choice]));
}

function buildRows(
  { mdp, nameOf }: ExplicitTransitions,
  cost: Reward,
  duration: Reward | undefined,
  loops: boolean,
): TransitionBuilder {
  const { stateCount, choiceStart, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const rows = new TransitionBuilder();
  for (let state = 0; state < stateCount; state++) {
    rows.addState();
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      rows.addAction(nameOf(choice, choice - choiceStart[state]), cost(state, choice), duration?.(state, choice));
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        rows.addOutcome(outcomeState[outcome], outcomeProbability[outcome]);
      }
    }
    if (!loops || choiceStart[state] < choiceStart[state + 1]) continue;
    rows.addAction(LOOP_ACTION, cost(state), duration?.(state));
    rows.addOutcome(state, 1);
  }
  return rows;
}

function readExplicit(files: ExplicitFiles, settings: Fields, problems: Problems, task?: TaskSpec): World {
  const durations = chooseDurations([...files.rewards.keys()], task ?? {}, settings, files.transitions.source.file);
  const rewards = chosenRewards(files, settings, durations);
  const labelFile = settings.get('label_file');
  const labelPart = labelFile ? wholeFile(existingFile(labelFile) ?? problems.abort()) : files.labels;
  const transitions = readTransitions(files.transitions, problems);
  const labels = labelPart
    ? readLabels(linesOf(labelPart, problems), transitions.states)
    : new Map<string, Uint32Array>();
  const cost = readRewards(rewards, transitions, negativeCostFault, problems);
  const duration =
    durations === undefined
      ? undefined
      : readRewards([...files.rewards.values()][durations], transitions, negativeDurationFault, problems);
  const loops = loopsAtDeadEnds(settings);
  problems.check();
  const valuations = files.values && readStateFile(linesOf(files.values, problems), transitions.states);
  return {
    moves: listedGenerator(buildRows(transitions, cost, duration, loops).finish()),
    states: placesAlone({ generated: transitions.states, listed: [], valuations }),
    labels,
    frame: DEFAULT_FRAME,
    starts: [...(labels.get('init') ?? [0])],
  };
}

export function explicitFile(source: Source, problems: Problems): ModelFile {
  const files = findExplicitFiles(source);
  return {
    format: 'an explicit model of PRISM or Storm',
    keys: EXPLICIT_KEYS,
    rewards: [...files.rewards.keys()],
    read: (settings, task) => readExplicit(files, settings, problems, task),
  };
}
