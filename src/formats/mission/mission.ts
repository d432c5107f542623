import type { Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { reachableFrom } from '../../model/reachable.js';
import { sameValues, statesAt } from '../../model/states.js';
import { withRestart } from '../../site/restart.js';
import { boundsOfPoses } from '../../site/shapes.js';
import { buildModel, type Site } from '../../site/site.js';
import { unitsWithZones, withZones, type Zone } from '../../site/zones.js';
import type { TaskSpec } from '../../task/spec.js';
import { InputError } from '../../util/errors.js';
import { attempt, Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { COUNT_STEPS } from '../checkers/settings.js';
import { isImage } from '../maps/occupancy.js';
import { maskOptions } from '../maps/settings.js';
import { isKnownFormat, openModelFile } from '../model-file.js';
import { existingFile } from '../paths.js';
import { readBytes } from '../files.js';
import { isProgram } from '../prism/prism.js';
import { readText, Source } from '../text.js';
import type { World } from '../world.js';
import { objectDocument, readDocument } from '../yaml/parse.js';
import type { Fields, Value } from '../yaml/value.js';
import { readInlineStates } from './inline.js';
import { readJobs } from './jobs.js';
import { readLabels } from './labels.js';
import { StateLookup } from './state-lookup.js';
import { readTaskSpec } from './task-spec.js';
import { settleLabels } from './value-labels.js';
import { DYNAMIC_KEYS, hasDynamics, readUnfoldedModel } from './variables/dynamics.js';
import { isConditional, readExpression } from './variables/expressions.js';
import { readZones } from './zones.js';

export interface Mission {
  readonly model: Model;
  readonly task: TaskSpec;
  readonly warnings: string[];
}

export const MISSION_KEYS = ['task', 'model', '$schema'];
/** The keys that every model may have. Each format adds its own. */
export const MODEL_KEYS = ['states', 'file', 'initial', 'labels', 'jobs', 'zones', 'frame', 'restart', ...DYNAMIC_KEYS];

/** What messages call a mission that is no file. */
export const OBJECT_NAME = 'mission';

const MOST_LABEL_WARNINGS = 20;
const RULED_OUT = 'No route leads there, or an "if", a range, the battery or a deadline rules it out.';

/** Newcomers hand over their map or graph itself, and are told how to get a mission for it. */
function readMissionDocument(file: string, problems: Problems): Value {
  const refuse = (what: string, cure = '"rondo init" makes a mission for it.'): never => {
    throw new InputError(`${file}:1: this is ${what}, not a mission. ${cure}`);
  };
  const root = attempt(() => readDocument(file, problems));
  if (!(root instanceof InputError) && (root.peek('task') || root.peek('model'))) return root;
  const opened = attempt(() => openModelFile(file, new Problems()));
  if (!(opened instanceof InputError)) return refuse(opened.format);
  if (isImage(readBytes(file))) refuse('an image', 'Give the YAML file of its map to "rondo init".');
  if (attempt(() => isProgram(new Source(file, readText(file)))) === true) refuse('a PRISM program');
  if (!(root instanceof InputError) && root.peek('hard_task')) refuse('a KTH task');
  if (isKnownFormat(file)) throw opened;
  if (root instanceof InputError) throw root;
  return root;
}

/** Only a model checker's file has other quantities than time to count the cost by. Its reader checks their names. */
function refuseRewardAsPer(task: TaskSpec | undefined, problems: Problems): void {
  if (!task?.per || task.per === 'time') return;
  const fault = `per is ${quote(task.per)}, but this model has no reward structures. Write "per: time".`;
  problems.error(`${task.places?.per ?? 'task'}: ${fault}`);
}

function readWorld(settings: Fields, task: TaskSpec | undefined): World {
  const { problems } = settings.owner;
  const named = settings.get('file');
  if (!named) {
    settings.allowOnly(MODEL_KEYS, ' for a model without a file');
    refuseRewardAsPer(task, problems);
    const states = settings.get('states');
    if (states) return readInlineStates(states);
    settings.owner.error('it needs "states", or a "file" such as a map or a route graph.');
    return problems.abort();
  }
  settings.get('states')?.error('the model names a file too. Keep one of them.');
  const file = openModelFile(existingFile(named) ?? problems.abort(), problems);
  settings.allowOnly([...MODEL_KEYS, ...file.keys], ` for ${file.format}`);
  if (!file.rewards) refuseRewardAsPer(task, problems);
  const world = file.read(settings, task);
  const countsSteps = settings.getName('cost')?.scalar === COUNT_STEPS && !file.rewards?.includes(COUNT_STEPS);
  return file.rewards?.length && !countsSteps ? { ...world, costsAreRewards: true } : world;
}

/** The mission's `initial`, or else the file's own start. */
function readStart(settings: Fields, world: World, lookup: StateLookup): number | undefined {
  if (world.starts.length === 1 && (world.roadmap || !settings.getName('initial'))) return world.starts[0];
  const ownStart = world.starts.length > 1 ? JSON.stringify(stateName(world.states, world.starts[0])) : '<state>';
  const initial = settings.need('initial', world.grid ? '[x, y]' : ownStart);
  if (!initial?.isList && !initial?.peek('point')) return lookup.named(initial);
  const fields = initial.isMap ? initial.fields(['point', 'level']) : undefined;
  // A point says where the robot starts, and the file what it carries.
  const candidates = statesAt(world.states, lookup.placesAt(fields?.need('point') ?? initial, fields?.get('level')));
  return candidates.find((state) => sameValues(world.states, state, world.starts[0] ?? state)) ?? candidates.at(0);
}

/** The model file's own labels are many, so only those that the task mentions are worth a warning. */
function mentionedLabels(world: World, task: TaskSpec | undefined, file: Value | undefined): [string, Value][] {
  const words = new Set([task?.formula, task?.optimize, task?.automaton].join(' ').split(/[^\p{L}\d_.-]+/u));
  const mentioned = [...world.labels.keys()].filter((label) => words.has(label));
  return file ? mentioned.map((label) => [label, file.called(`label ${quote(label)}`)]) : [];
}

/** `places` has the labels to look at, with where each is defined. */
function warnOfUnreachable(model: Model, places: Map<string, Value>): void {
  if (places.size === 0) return;
  const reached = reachableFrom(model.mdp, model.initial);
  const unreachable = [...places].filter(([label]) => !model.labels.get(label)!.some((state) => reached[state]));
  const onMap = model.grid ? 'No free cell has it.' : model.roadmap && 'The robot can get to no part of it.';
  const empty = onMap ? `${onMap} Check its place on the map.` : 'It has no states at all.';
  for (const [label, place] of unreachable.slice(0, MOST_LABEL_WARNINGS)) {
    const hasStates = model.labels.get(label)!.length > 0;
    const isRuledOut = model.origin && model.origin.base.labels.get(label)?.length !== 0;
    const cure = hasStates ? 'No route leads there from the start.' : isRuledOut ? RULED_OUT : empty;
    place.warn(`it covers no reachable state, so it never holds. ${cure}`);
  }
}

function zonesOf(settings: Fields, world: World, lookup: StateLookup): readonly Zone[] {
  const value = settings.get('zones');
  const poses = value && lookup.posesFor(value);
  return world.zones ?? (poses ? readZones(settings, world.speed, boundsOfPoses(poses), world.floors) : []);
}

/** The moves of cells and graphs under the mission's zones. A roadmap's routes were drawn with the zones in mind. */
function zonedMoves(world: World, zones: readonly Zone[]): Pick<Site, 'moves' | 'units'> {
  if (world.roadmap) return world;
  return { moves: zones.length > 0 ? withZones(world, zones) : world.moves, units: unitsWithZones(world.units, zones) };
}

function modelWithJobs(settings: Fields, site: Site, entries: Map<string, Value>): Model {
  const jobs = readJobs(entries, site);
  const restart = readExpression(settings.get('restart'));
  settings.owner.problems.check();
  const model = buildModel(site, jobs, (settings.get('jobs') ?? settings.owner).place);
  return restart ? withRestart(model, restart) : model;
}

function readModel(settings: Fields, world: World, task: TaskSpec | undefined, deadlines?: Value): Model {
  const lookup = new StateLookup(world);
  const entries = [...(settings.get('labels')?.entries('label') ?? [])];
  const labels = new Map(entries.filter(([, value]) => !isConditional(value)));
  const zones = zonesOf(settings, world, lookup);
  const site = {
    ...world,
    ...zonedMoves(world, zones),
    initial: readStart(settings, world, lookup) ?? 0,
    labels: readLabels(labels, world, lookup, maskOptions(settings), (settings.get('labels') ?? settings.owner).place),
    frame: settings.get('frame')?.name() ?? world.frame,
  };
  const conditional = settleLabels(new Map(entries.filter(([, value]) => isConditional(value))), world, site.labels);
  const jobEntries = settings.get('jobs')?.entries('job') ?? new Map<string, Value>();
  const parts = { settings, deadlines, world, site, lookup, zones, conditional, jobs: jobEntries };
  const model = hasDynamics(parts) ? readUnfoldedModel(parts) : modelWithJobs(settings, site, jobEntries);
  const ownLabels = world.labelPlaces ?? mentionedLabels(world, task, settings.get('file'));
  warnOfUnreachable(model, new Map([...ownLabels, ...entries, ...jobEntries]));
  return model;
}

/**
 * Reads a mission file, or an object with the same keys, and the files that it names. Throws an InputError that lists
 * all that is wrong with them.
 */
export function readMission(mission: string | object): Mission & Pick<World, 'occupancy'> {
  const problems = new Problems();
  const root =
    typeof mission === 'string'
      ? readMissionDocument(mission, problems)
      : objectDocument(OBJECT_NAME, mission, problems);
  return problems.during(() => {
    const fields = root.fields(MISSION_KEYS);
    const taskValue = fields.need('task', '{ formula: G F <label> }');
    const task = taskValue && readTaskSpec(taskValue);
    const settings = (fields.need('model', '{ file: <map or graph> }') ?? problems.abort()).fields();
    const world = readWorld(settings, task);
    const model = readModel(settings, world, task, taskValue?.peek('deadlines'));
    return {
      model,
      task: task ?? problems.abort(),
      warnings: [...new Set(problems.warnings)],
      occupancy: world.occupancy,
    };
  });
}
