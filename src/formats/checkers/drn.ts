// Storm's direct encoding, after src/storm-parsers/parser/DirectEncodingParser.cpp.
import { LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { listedGenerator } from '../../model/explorer.js';
import { checkModelSize } from '../../model/limits.js';
import { nameFault, sumFault } from '../../model/rules.js';
import { placesAlone } from '../../model/states.js';
import type { TaskSpec } from '../../task/spec.js';
import type { Problems } from '../../util/problems.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { ANY_NUMBER, COUNT, SHARE, type Range } from '../numbers.js';
import type { Source } from '../text.js';
import { DEFAULT_FRAME, type ModelFile, type World } from '../world.js';
import type { Fields } from '../yaml/value.js';
import { DEAD_END_ACTION, EXPORT_VERSION, TIME_REWARDS, VERSION_COMMENT } from './drn-export.js';
import { Lines, REFUSALS, typeFault } from './lines.js';
import { readStateComments } from './listed-values.js';
import {
  CHECKER_KEYS,
  chooseDurations,
  chooseRewards,
  LOOP_ACTION,
  loopsAtDeadEnds,
  negativeCostFault,
  negativeDurationFault,
} from './settings.js';

const SECTIONS = [
  'type',
  'value_type',
  'parameters',
  'placeholders',
  'reward_models',
  'nr_states',
  'nr_choices',
  'model',
];
const STATE_LINE = /^state\s+(\S+)(?:\s+\[([^\]]*)\]|(?!\S|\s+\[))(.*)$/;
const ACTION_LINE = /^action\s+(\S+)\s*(?:\[(.*)\])?$/;

interface DrnHeader {
  states: number;
  choices?: number;
  rewards: string[];
  placeholders: Map<string, string>;
}

function readSetting(header: DrnHeader, section: string, text: string, lines: Lines): void {
  const fault = section === 'type' && typeFault(text);
  if (fault) lines.stop(fault);
  if (section === 'parameters' || (section === 'value_type' && text === 'parametric')) lines.stop(REFUSALS.parametric);
  if (section === 'value_type' && text.includes('interval')) lines.stop(REFUSALS.interval);
  if (section === 'reward_models') header.rewards = text.split(/\s+/);
  if (section === 'placeholders')
    header.placeholders.set(text.split(':')[0].trim(), text.slice(text.indexOf(':') + 1).trim());
  if (section === 'nr_states') header.states = lines.number(text, COUNT, '@nr_states') ?? lines.problems.abort();
  if (section === 'nr_choices') header.choices = lines.number(text, COUNT, '@nr_choices');
  checkModelSize({ states: header.states, actions: header.choices }, lines.place);
}

function readHeader(lines: Lines): DrnHeader {
  const header: DrnHeader = { states: 0, rewards: [], placeholders: new Map() };
  let section = '';
  while (section !== 'model') {
    if (!lines.next()) lines.stop('the file ends before @model. It may be cut short: export it again.');
    const [, name, text = lines.text] = /^@(\w*)\s*:?\s*(.*)$/.exec(lines.text) ?? [];
    if (name !== undefined && !SECTIONS.includes(name))
      lines.stop(`unknown section ${quote(name)}. ${suggestion(name, SECTIONS)}`);
    section = name ?? section;
    if (text !== '') readSetting(header, section, text, lines);
  }
  if (header.states === 0) lines.stop('the number of states is missing or 0. Give it under @nr_states.');
  return header;
}

class BodyReader {
  private readonly transitions = new TransitionBuilder();
  private readonly labels = new LabelCollector();
  private state = -1;
  private stateCost = 0;
  private stateDuration = 0;
  private choices = 0;
  private choicesOfState = 0;
  private hasActions = false;
  /** The action whose outcomes are being read. */
  private action?: { readonly name: string; readonly offset: number; sum: number };

  /** `rewards` and `durations` are indices of structures, or -1 to count steps. */
  constructor(
    private readonly lines: Lines,
    private readonly header: DrnHeader,
    private readonly rewards: number,
    private readonly durations: number | undefined,
    private readonly loops: boolean,
  ) {}

  read(): World {
    const { lines, header } = this;
    while (lines.next()) {
      if (lines.text.startsWith('state')) this.readState();
      else if (lines.text.startsWith('action')) this.readAction();
      else this.readOutcome();
    }
    this.endState();
    const cut = 'The file may be cut short: export it again.';
    if (this.state + 1 < header.states)
      lines.error(`it ends after ${this.state + 1} of ${header.states} states. ${cut}`);
    else if (this.choices !== (header.choices ?? this.choices)) {
      lines.error(`it has ${this.choices} actions, but @nr_choices is ${header.choices}. ${cut}`);
    }
    lines.problems.check();
    const labels = this.labels.finish();
    return {
      moves: listedGenerator(this.transitions.finish()),
      states: placesAlone({
        generated: header.states,
        listed: [],
        valuations: readStateComments(lines, header.states),
      }),
      labels,
      frame: DEFAULT_FRAME,
      starts: [...(labels.get('init') ?? [])],
    };
  }

  private value(word: string, range: Range, what: string): number | undefined {
    return this.lines.number(word.startsWith('$') ? (this.header.placeholders.get(word) ?? word) : word, range, what);
  }

  private rewardIn(list: string | undefined, structure = -1): number {
    if (structure < 0 || list === undefined) return 0;
    if (list.includes('[')) this.lines.stop(REFUSALS.interval);
    const words = list.split(',');
    if (words.length > this.header.rewards.length) {
      const cure = 'If that is a decimal comma, write a point. Else add names to @reward_models.';
      this.lines.error(`${quote(list)} gives ${words.length} rewards, more than there are structures. ${cure}`);
    }
    return this.value(words[structure]?.trim() ?? '0', ANY_NUMBER, 'a reward') ?? 0;
  }

  /** `list` holds the action's own rewards. */
  private addAction(name: string, list?: string): void {
    const { rewards, durations } = this;
    const cost = rewards < 0 ? 1 : this.stateCost + this.rewardIn(list, rewards);
    let duration: number | undefined;
    if (durations !== undefined) duration = durations < 0 ? 1 : this.stateDuration + this.rewardIn(list, durations);
    const fault = negativeCostFault(cost) ?? negativeDurationFault(duration ?? 0);
    if (fault) this.lines.error(`action ${quote(name)} of state ${this.state}: ${fault}`);
    this.transitions.addAction(name, cost, duration);
    this.hasActions = true;
  }

  private endAction(): void {
    const { action } = this;
    const fault = action && !Number.isNaN(action.sum) && sumFault(action.sum);
    if (fault) this.lines.error(`action ${quote(action.name)} of state ${this.state}: ${fault}`, action.offset);
    this.action = undefined;
  }

  private endState(): void {
    this.endAction();
    if (this.state < 0 || this.hasActions || !this.loops) return;
    this.addAction(LOOP_ACTION);
    this.transitions.addOutcome(this.state, 1);
  }

  private readState(): void {
    const { lines } = this;
    this.endState();
    const [, id, rewards, rest] =
      STATE_LINE.exec(lines.text) ?? lines.unexpected('"state <number> [rewards] labels"') ?? lines.problems.abort();
    const state = lines.index(id, this.header.states, 'state') ?? lines.problems.abort();
    if (state <= this.state) lines.stop(`state ${state} is defined twice. Remove one.`);
    if (state !== ++this.state) lines.stop(`state ${this.state} is missing before state ${state}. List all, in order.`);
    this.transitions.addState();
    this.stateCost = this.rewardIn(rewards, this.rewards);
    this.stateDuration = this.rewardIn(rewards, this.durations);
    this.choicesOfState = 0;
    this.hasActions = false;
    for (const [bare, label = bare] of rest.matchAll(/"([^"]+)"|[^\s"]+/g)) {
      const fault = nameFault(label);
      if (fault) lines.error(`label ${quote(label)}: ${fault}`);
      this.labels.add(label, state);
    }
  }

  /** Storm lets a state's first action go without its line, which `unnamed` stands for. */
  private readAction(unnamed = false): void {
    const { lines } = this;
    if (this.state < 0) lines.stop('expected "state 0" after @model. Add it.');
    this.endAction();
    const parts = unnamed ? [] : (ACTION_LINE.exec(lines.text) ?? lines.unexpected('"action <name> [rewards]"') ?? []);
    const [, written = '__NOLABEL__', rewards] = parts;
    const name = written === '__NOLABEL__' ? String(this.choicesOfState) : written;
    const fault = nameFault(name);
    if (fault) lines.error(`action ${quote(name)}: ${fault}`);
    this.choices++;
    this.choicesOfState++;
    this.action = { name, offset: lines.offset, sum: 0 };
    if (name !== DEAD_END_ACTION) this.addAction(name, rewards);
  }

  private readOutcome(): void {
    const { lines } = this;
    if (!this.action) this.readAction(true);
    const action = this.action!;
    const colon = lines.text.indexOf(':');
    if (colon < 0 || colon === lines.text.length - 1) {
      lines.unexpected('"<target> : <probability>"');
      action.sum = NaN;
      return;
    }
    const target = lines.index(lines.text.slice(0, colon).trim(), this.header.states, 'state') ?? 0;
    const probability = this.value(lines.text.slice(colon + 1).trim(), SHARE, 'a probability') ?? NaN;
    action.sum += probability;
    if (action.name !== DEAD_END_ACTION) this.transitions.addOutcome(target, probability);
  }
}

function checkVersion(source: Source, problems: Problems): void {
  if (!source.text.startsWith(VERSION_COMMENT)) return;
  const version = parseInt(source.text.slice(VERSION_COMMENT.length, VERSION_COMMENT.length + 10));
  if (version > EXPORT_VERSION)
    problems.stop(`${source.file}:1: a later Rondo wrote this file, in format ${version}. Update Rondo.`);
}

/** Storm writes each structure's name and a blank, so one without a name shows only as a blank too many. */
function withUnnamedRewards(named: string[], { text }: Source): string[] {
  const count = /^[ \t]*(?:state|action) +\S+ +\[(.*?)\]/m.exec(text)?.[1].split(',').length ?? 0;
  if (count <= named.length) return named;
  const words = /^@reward_models.*\n(.*)/m.exec(text)?.[1].replace(/\s$/, '').split(/\s/).slice(0, count) ?? [];
  const fits = words.length === count && words.filter(Boolean).length === named.length;
  const names = fits ? words : named.length > 0 ? named : [''];
  return names.map((name, index) => name || `rew${index}`);
}

export function drnFile(source: Source, problems: Problems): ModelFile {
  checkVersion(source, problems);
  const open = (): [Lines, DrnHeader] => {
    const lines = new Lines(source, problems, /^\/\//);
    const header = readHeader(lines);
    return [lines, { ...header, rewards: withUnnamedRewards(header.rewards, source) }];
  };
  const read = (settings: Fields, task?: TaskSpec): World => {
    const [lines, header] = open();
    const isOwnTime = source.text.startsWith(VERSION_COMMENT) && header.rewards[1] === TIME_REWARDS;
    const durations = chooseDurations(header.rewards, task ?? {}, settings, source.file) ?? (isOwnTime ? 1 : undefined);
    const rewards = chooseRewards(header.rewards, settings, source.file, isOwnTime ? 1 : durations);
    return new BodyReader(lines, header, rewards, durations, loopsAtDeadEnds(settings)).read();
  };
  return { format: 'a DRN model', keys: CHECKER_KEYS, rewards: open()[1].rewards, read };
}
