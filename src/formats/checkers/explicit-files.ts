// Finds the parts of a model in PRISM's and Storm's explicit formats: files beside the .tra, or sections within it.
import { basename, dirname, extname, join } from 'node:path';
import type { Problems } from '../../util/problems.js';
import { fileStore } from '../files.js';
import { readText, Source } from '../text.js';
import { unpackedName } from '../wrappers.js';
import { Lines } from './lines.js';

/** A file, or a section of one. */
export interface FilePart {
  readonly source: Source;
  readonly start?: number;
  readonly end?: number;
}

export interface RewardPart extends FilePart {
  readonly of: 'states' | 'transitions';
}

export interface ExplicitFiles {
  readonly transitions: FilePart;
  readonly labels?: FilePart;
  /** The variables' values in each state. */
  readonly values?: FilePart;
  /** By the name of the reward structure. */
  readonly rewards: ReadonlyMap<string, RewardPart[]>;
}

const REWARD_ENDING = /\.(?:(srew|rews|state\.rew)|trew|rewt|trans\.rew)(?:\.gz)?$/;
const SECTION_HEADING = /^# (States|Observations|Labels|Reward structure)\b.*$/gm;

/** Storm's #DECLARATION and #END are not comments. */
export function linesOf({ source, start, end }: FilePart, problems: Problems): Lines {
  return new Lines(source, problems, /^#(?!DECLARATION|END)/, start, end);
}

export function wholeFile(file: string): FilePart {
  return { source: new Source(file, readText(file)) };
}

export function isRewardFile(file: string): boolean {
  return REWARD_ENDING.test(file);
}

export function rewardFile(file: string): RewardPart {
  return { ...wholeFile(file), of: REWARD_ENDING.exec(file)?.[1] ? 'states' : 'transitions' };
}

function headingOf({ source, start = 0 }: FilePart): string {
  return /^\s*(#.*\n)*/.exec(source.text.slice(start, start + 1000))![0];
}

function structureName(part: FilePart): string | undefined {
  return /# Reward structure:? *"([^"]+)"/.exec(headingOf(part))?.[1];
}

/** Groups the parts that share a key, under the name that one of them gives, or else under the key. */
function byStructure(parts: readonly [key: string, part: RewardPart][]): Map<string, RewardPart[]> {
  const nameOfKey = new Map<string, string>();
  for (const [key, part] of parts) nameOfKey.set(key, structureName(part) ?? nameOfKey.get(key) ?? key);
  const structures = new Map<string, RewardPart[]>();
  for (const [key, part] of parts) {
    const name = structureName(part) ?? nameOfKey.get(key)!;
    structures.set(name, [...(structures.get(name) ?? []), part]);
  }
  return structures;
}

/** PRISM numbers its reward files (robot2.srew), and Storm's users name them (robot.time.state.rew). */
function rewardsBeside(folder: string, stem: string): [string, RewardPart][] {
  const files = fileStore().list(folder).sort();
  const longerStems = files
    .map(unpackedName)
    .filter((file) => file.endsWith('.tra'))
    .map((file) => basename(file, '.tra'))
    .filter((other) => other.length > stem.length);
  const infixOf = (file: string, owner: string): string | undefined => {
    const name = file.replace(REWARD_ENDING, '');
    return name.startsWith(owner) ? /^(\d*|[._-].+)$/.exec(name.slice(owner.length))?.[0] : undefined;
  };
  // A file that lies there both packed and unpacked counts once.
  const isCopy = (file: string): boolean => file !== unpackedName(file) && files.includes(unpackedName(file));
  return files
    .filter((file) => isRewardFile(file) && !isCopy(file))
    .flatMap((file) => {
      const infix = infixOf(file, stem);
      if (infix === undefined || longerStems.some((other) => infixOf(file, other) !== undefined)) return [];
      return [[infix.replace(/^[._-]/, '') || 'default', rewardFile(join(folder, file))]];
    });
}

/** PRISM's .pexp holds all the parts in one file, each under a heading. */
function sectionsOf(source: Source): ExplicitFiles | undefined {
  const headings = [...source.text.matchAll(SECTION_HEADING)].filter(({ index }) => index > 0);
  if (headings.length === 0) return undefined;
  const sections = headings.map(({ 1: kind, index }, position) => ({
    kind,
    source,
    start: index,
    end: headings[position + 1]?.index,
  }));
  const counts = { states: 0, transitions: 0 };
  const rewards = sections
    .filter(({ kind }) => kind === 'Reward structure')
    .map((section): [string, RewardPart] => {
      const of = headingOf(section).includes('# State rewards') ? 'states' : 'transitions';
      return [String(++counts[of]), { ...section, of }];
    });
  const [labels, values] = ['Labels', 'States'].map((wanted) => sections.find(({ kind }) => kind === wanted));
  return { transitions: { source, end: sections[0].start }, labels, values, rewards: byStructure(rewards) };
}

export function findExplicitFiles(source: Source): ExplicitFiles {
  const folder = dirname(source.file);
  const stem = basename(unpackedName(source.file), extname(unpackedName(source.file)));
  const beside = (ending: string): FilePart | undefined => {
    const file = ['', '.gz'].map((packed) => join(folder, stem + ending + packed)).find(fileStore().has);
    return file === undefined ? undefined : wholeFile(file);
  };
  return (
    sectionsOf(source) ?? {
      transitions: { source },
      labels: beside('.lab'),
      values: beside('.sta'),
      rewards: byStructure(rewardsBeside(folder, stem)),
    }
  );
}
