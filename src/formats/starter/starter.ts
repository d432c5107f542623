// Writes a first mission for a model file. Every task that it proposes has been found certain to succeed.
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { maximalEndComponents } from '../../graph/end-components.js';
import { printName } from '../../ltl/print.js';
import { LTL2BA } from '../../ltl/syntax/dialects.js';
import { readFormula } from '../../ltl/syntax/read.js';
import { holds, type Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { reachableFrom } from '../../model/reachable.js';
import { isCertain } from '../../planner/planner.js';
import { withRestart } from '../../site/restart.js';
import { buildModel } from '../../site/site.js';
import { recurringConditions } from '../../task/cycle.js';
import { TASK_DEFAULTS, type TaskSpec } from '../../task/spec.js';
import { printRound } from '../../task/task.js';
import { InputError, LimitError } from '../../util/errors.js';
import { attempt, Problems } from '../../util/problems.js';
import { listOf } from '../../util/suggest.js';
import { readTaskSpec } from '../mission/task-spec.js';
import { openModelFile } from '../model-file.js';
import { readTask } from '../task.js';
import { Source } from '../text.js';
import type { ModelFile, World } from '../world.js';
import { parseDocument } from '../yaml/parse.js';
import type { Value } from '../yaml/value.js';
import { modelAndTask } from './kth-pair.js';
import { mapStarter } from './map-starter.js';
import { commented, settingsToTry, yamlText } from './settings.js';
import { chooseSites, type Sites } from './sites.js';

const SCHEMA = fileURLToPath(new URL('../../../config/mission.schema.json', import.meta.url));
const MOST_LABELS_TRIED = 20;
const MOST_ENDS = 20;

/** A model file's own model, from its first start if it has one. */
type BuiltWorld = Model & Pick<World, 'starts'>;

interface Setup {
  readonly format: string;
  readonly settings: readonly string[];
  readonly world: BuiltWorld;
  readonly sites: Sites;
  readonly warnings: string[];
}

/** The lines under `task`, and those that it needs under `model`. */
interface Proposal {
  readonly task: string[];
  readonly model: string[];
}

function parsed(lines: readonly string[], file: string, problems: Problems): Value {
  return parseDocument(new Source(file, `${lines.join('\n')}\n# end`), problems);
}

function setupWith(settings: readonly string[], file: string): Setup {
  const problems = new Problems();
  const opened = openModelFile(file, problems);
  const read = opened.read(parsed(settings, file, problems).fields());
  problems.check();
  const world = { ...buildModel({ ...read, initial: read.starts[0] }, [], file), starts: read.starts };
  const sites = chooseSites(world);
  if (sites) return { format: opened.format, settings, world, sites, warnings: problems.warnings };
  throw new InputError(`${file}: every route ends in a dead end, so no mission can go on for ever. Add a way back.`);
}

function chooseSetup(file: string, opened: ModelFile): Setup {
  const candidates = settingsToTry(opened);
  for (const settings of candidates.slice(0, -1)) {
    const setup = attempt(() => setupWith(settings, file));
    if (!(setup instanceof InputError)) return setup;
    if (setup instanceof LimitError && opened.constants) throw setup;
  }
  return setupWith(candidates.at(-1)!, file);
}

function canMeet(spec: TaskSpec, world: BuiltWorld): boolean {
  return world.starts.length === 1 && attempt(() => isCertain(world, readTask(spec, world))) === true;
}

/** The user's own KTH task, with a cycle through everything that it asks for again and again. */
function kthProposal(file: string, path: string, world: BuiltWorld): Proposal | InputError {
  const problems = new Problems();
  const spec = readTaskSpec(parsed([`file: ${yamlText(file)}`], 'mission.yaml', problems));
  problems.check();
  const sites = recurringConditions(readFormula({ text: spec.formula! }, LTL2BA, world.labels).written);
  const optimize = sites.length > 0 ? printRound({ sites, anyOrder: sites.length > 2 }) : 'true';
  if (!canMeet({ ...spec, optimize }, world)) return new InputError('it cannot be met for ever on this model.');
  const task = [
    commented(`file: ${yamlText(path)}`, `its hard_task: ${spec.formula}`),
    commented(`optimize: ${yamlText(optimize)}`, 'what ends a cycle; Rondo minimises the cost per cycle'),
    commented('# soft_task: require', "makes the file's soft_task binding; otherwise it is left out"),
  ];
  return { task, model: [] };
}

function ownLabels({ labels }: BuiltWorld): string[] {
  return [...labels.keys()].filter((label) => label !== 'init' && label !== 'deadlock').slice(0, MOST_LABELS_TRIED);
}

/** A task over one of a model checker's own labels, from its own start. */
function labelProposal(world: BuiltWorld): Proposal | undefined {
  const formulas = ownLabels(world).map((label) => `G F ${printName(label)}`);
  const formula = formulas.find((candidate) => canMeet({ ...TASK_DEFAULTS, formula: candidate }, world));
  if (formula === undefined) return undefined;
  return {
    task: [commented(`formula: ${yamlText(formula)}`, 'visit it for ever; each visit ends a cycle')],
    model: [],
  };
}

/** Most programs come to an end, and what matters is the cost of getting there. */
function restartProposal(world: BuiltWorld): Proposal | undefined {
  const labels = ownLabels(world).filter(
    (label) => world.labels.get(label)!.length > 0 && !holds(world, label, world.initial),
  );
  const ends = (label: string): boolean => !reachableFrom(world.mdp, world.labels.get(label)![0])[world.initial];
  const end = labels
    .filter(ends)
    .map(printName)
    .find((text) =>
      canMeet({ ...TASK_DEFAULTS, optimize: text }, { ...withRestart(world, { text }), starts: world.starts }),
    );
  return end === undefined ? undefined : restartAt(end);
}

function restartAt(end: string): Proposal {
  return {
    task: [commented(`optimize: ${yamlText(end)}`, 'each visit ends a cycle')],
    model: [
      commented(`restart: ${yamlText(end)}`, 'start again there, so the cost per cycle is that of getting there'),
    ],
  };
}

/** For a program without a label at its end: a label for the states that it never leaves. */
function endProposal(world: BuiltWorld): Proposal | undefined {
  const { choiceStart, outcomeStart, outcomeState } = world.mdp;
  const ends = maximalEndComponents(world.mdp).flatMap(({ states }) => [...states]);
  const isAbsorbing = (state: number): boolean =>
    outcomeState
      .subarray(outcomeStart[choiceStart[state]], outcomeStart[choiceStart[state + 1]])
      .every((next) => next === state);
  if (ends.length > MOST_ENDS || ends.includes(world.initial) || !ends.every(isAbsorbing)) return undefined;
  const end = freeName('end', new Set(world.labels.keys()));
  const { task, model } = restartAt(end);
  const states = ends.map((state) => `    - ${yamlText(stateName(world.states, state))}`);
  return { task, model: [...model, commented('labels:', 'also { if: <condition> }'), `  ${end}:`, ...states] };
}

function freeName(name: string, taken: ReadonlySet<string>): string {
  return taken.has(name) ? freeName(`${name}_`, taken) : name;
}

/** A patrol of two sites, each given as a state's name or on a map as `[x, y]`. `taken` has the file's own labels. */
function patrolProposal(home: string, far: string, isMap: boolean, taken: ReadonlySet<string>): Proposal {
  const [first, second] = ['site_a', 'site_b'].map((name) => freeName(name, taken));
  const region = (place: string): string => (isMap ? `{ point: ${place} }` : `[${place}]`);
  const sites: [string, string][] =
    home === far
      ? [[first, home]]
      : [
          [first, home],
          [second, far],
        ];
  const task = [
    commented(
      `formula: patrol(${sites.map(([name]) => name).join(', ')})`,
      'visit them for ever, at the least cost per round',
    ),
    '# For a delivery, take the # off the jobs below and write instead:',
    '# formula: deliver(pickup, dropoff)',
  ];
  const model = [
    commented(`initial: ${home}`, `where the robot starts${isMap ? ', in metres' : ''}`),
    commented(
      'labels:',
      isMap
        ? 'also { circle: [x, y, radius] }, { box: [x1, y1, x2, y2] } or { mask: keepout.yaml }'
        : 'each lists its states',
    ),
    ...sites.map(([name, place]) => `  ${name}: ${region(place)}`),
    commented('# jobs:', 'things to do at a place; the name of a job holds for one step'),
    `#   pickup: { at: ${first}, cost: 4, success: 0.95 }`,
    `#   dropoff: { at: ${sites.at(-1)![0]}, cost: 2 }`,
  ];
  return { task, model };
}

/** The whole file. `about` describes the model file at `path`, and `settings` are its own keys. */
function missionText(path: string, about: string, settings: readonly string[], proposal: Proposal): string {
  const lines = [
    `# yaml-language-server: $schema=${SCHEMA}`,
    '# A starter mission. It plans as it stands, so try "rondo plan" on it before you make it your own.',
    'task:',
    ...proposal.task.map((line) => `  ${line}`),
    'model:',
    ...[commented(`file: ${yamlText(path)}`, about), ...settings, ...proposal.model].map((line) => `  ${line}`),
  ];
  return `${lines.join('\n')}\n`;
}

/** A commented mission for a model file. Relative paths in it are written from `folder`. */
export function starterMission(file: string, folder: string): { text: string; warnings: string[] } {
  const pathOf = (target: string): string => (isAbsolute(target) ? target : relative(folder, target));
  const files = modelAndTask(file);
  const opened = openModelFile(files.model, new Problems());
  if (opened.resolution !== undefined) {
    const { settings, home, far, warnings } = mapStarter(files.model);
    const patrol = patrolProposal(home, far, true, new Set());
    return { text: missionText(pathOf(files.model), opened.format, settings, patrol), warnings };
  }
  const { format, settings, world, sites, warnings } = chooseSetup(files.model, opened);
  const { task } = files;
  let proposal = task === undefined ? undefined : attempt(() => kthProposal(task, pathOf(task), world));
  if (proposal instanceof InputError) {
    warnings.push(`The starter does not use the task in ${task}: ${proposal.message}`);
    proposal = undefined;
  }
  const [home, far] = [sites.home, sites.far].map((state) => yamlText(stateName(world.states, state)));
  if (opened.constants) proposal ??= restartProposal(world) ?? endProposal(world);
  proposal ??= labelProposal(world) ?? patrolProposal(home, far, false, new Set(world.labels.keys()));
  const labels = [...world.labels].filter(([, states]) => states.length > 0).map(([label]) => label);
  const listed = labels.length > 0 ? [`# The file has these labels: ${listOf(labels)}`] : [];
  const about = `${format}; ${world.mdp.stateCount} states`;
  return { text: missionText(pathOf(files.model), about, [...listed, ...settings], proposal), warnings };
}
