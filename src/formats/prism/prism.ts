// A program in PRISM's language, as a model file.
import { listedGenerator } from '../../model/explorer.js';
import { placesAlone } from '../../model/states.js';
import { valuesAt, valuesText, type Valuations } from '../../model/valuations.js';
import type { TaskSpec } from '../../task/spec.js';
import { pointedAt } from '../../util/source.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { counted } from '../../util/words.js';
import {
  CHECKER_KEYS,
  chooseDurations,
  chooseRewards,
  loopsAtDeadEnds,
  negativeCostFault,
  negativeDurationFault,
} from '../checkers/settings.js';
import type { Source } from '../text.js';
import { DEFAULT_FRAME, type ModelFile, type World } from '../world.js';
import type { Fields } from '../yaml/value.js';
import { buildProgram, type StepSettings } from './build/generator.js';
import type { RewardStructure } from './build/rewards.js';
import { openConstants, readConstants } from './constants.js';
import { ProgramBudget } from './limits.js';
import { MODEL_TYPES, parseProgram } from './parser.js';
import { BUILT_IN_LABELS, compileProgram, type Program, type RewardItem } from './program.js';
import type { ProgramSyntax } from './syntax.js';

export const PROGRAM_KEYS = [...CHECKER_KEYS, 'constants'];

const FIRST_WORDS = new Set([...MODEL_TYPES, 'const', 'formula', 'label', 'global', 'module', 'rewards', 'init']);

/** Storm's explicit files also start with `mdp`, but numbers follow. In YAML, a colon would. */
export function isProgram({ file, text }: Source): boolean {
  const code = text.slice(0, 100_000).replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, ' ');
  const [, first, next] = /^\s*(\w*)\s*(.?)/.exec(code)!;
  if (FIRST_WORDS.has(first) && /[\p{L}_"]/u.test(next)) return true;
  const isOtherKind = /^\s*([#@{]|\d|\w+\s*:)/.test(code);
  return !isOtherKind && (/\bendmodule\b/.test(code) || /\.(prism|nm|pm|sm)(\.gz)?$/i.test(file));
}

/** A reward for an action that no command has is never earned, and is most likely a slip. */
function warnOfUnknownActions(items: readonly RewardItem[], program: Program, settings: Fields): void {
  const known = new Set(program.synchronisations.map(({ action }) => action));
  const unknown = items.find(({ action }) => action?.name && !known.has(action.name))?.action;
  if (!unknown) return;
  const cure = suggestion(unknown.name, [...known].filter(Boolean));
  const message = `No step has the action ${quote(unknown.name)}, so this reward has no effect. ${cure}`;
  settings.owner.problems.warnings.push(pointedAt(unknown.source, unknown.span, message).split('\n')[0]);
}

function warnOfDeadEnds(deadEnds: Uint32Array, valuations: Valuations, settings: Fields): void {
  if (deadEnds.length === 0 || settings.get('dead_ends') || settings.get('restart')) return;
  const example = quote(valuesText(valuations.variables, valuesAt(valuations, deadEnds[0])));
  const fault = `no command is enabled in ${counted(deadEnds.length, 'state')}, such as ${example}.`;
  const cure = 'Write "dead_ends: avoid" to count that as a failure, or "dead_ends: loop" to keep this.';
  (settings.get('file') ?? settings.owner).warn(`${fault} There the robot stays for ever, as in PRISM. ${cure}`);
}

function readProgram(syntax: ProgramSyntax, file: string, settings: Fields, task?: TaskSpec): World {
  const names = syntax.rewards.map(({ name }) => name.name);
  const durations = chooseDurations(names, task ?? {}, settings, file);
  const costs = chooseRewards(names, settings, file, durations);
  const given = readConstants(settings, syntax, file);
  const loops = loopsAtDeadEnds(settings, 'loop');
  settings.owner.problems.check();

  const budget = new ProgramBudget(file);
  const program = compileProgram(syntax, given, budget);
  const structure = (index: number, faultOf: typeof negativeCostFault): RewardStructure | undefined => {
    if (index < 0) return undefined;
    warnOfUnknownActions(program.rewards[index], program, settings);
    return { items: program.rewards[index], faultOf };
  };
  const steps: StepSettings = {
    cost: structure(costs, negativeCostFault),
    duration: durations === undefined ? undefined : (structure(durations, negativeDurationFault) ?? 'steps'),
    loopsAtDeadEnds: loops,
  };
  const { transitions, rows, labels } = buildProgram(program, steps, budget);
  const { layout, definitions } = program;
  const areNames = layout.variables.length > 0;
  const valuations = { ...layout, rows, areNames, definitions };
  warnOfDeadEnds(labels.get(BUILT_IN_LABELS.deadEnd)!, valuations, settings);
  return {
    moves: listedGenerator(transitions),
    states: placesAlone({ generated: transitions.mdp.stateCount, listed: [], valuations }),
    labels,
    frame: DEFAULT_FRAME,
    starts: [...labels.get(BUILT_IN_LABELS.start)!],
  };
}

export function programFile({ file, text }: Source): ModelFile {
  new ProgramBudget(file).check('characters', text.length);
  const syntax = parseProgram({ text, place: file, isFile: true });
  return {
    format: 'a PRISM program',
    keys: PROGRAM_KEYS,
    rewards: syntax.rewards.map(({ name }) => name.name),
    constants: new Map(openConstants(syntax).map(({ name, type }) => [name.name, type])),
    read: (settings, task) => readProgram(syntax, file, settings, task),
  };
}
