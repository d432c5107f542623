// Reads all that makes a model's states more than places, and unfolds the model by it.
import { stateScope } from '../../../ltl/comparison.js';
import { BATTERY, canStrand, STRANDED, type Deadline, type Dynamics, type JobRule } from '../../../model/dynamics.js';
import { choiceNamed } from '../../../model/choices.js';
import type { Model } from '../../../model/model.js';
import { stateFinder, stateName } from '../../../model/names.js';
import { buildModel, placesOf, unitsWithTimes, type Site } from '../../../site/site.js';
import { defaultStep } from '../../../site/variables/clock-step.js';
import { moveRulesOf } from '../../../site/variables/move-rules.js';
import { SiteScope } from '../../../site/variables/scope.js';
import { WAIT } from '../../../site/variables/steps.js';
import { unfold } from '../../../site/variables/unfold.js';
import { isHazard, type Zone } from '../../../site/zones.js';
import { range } from '../../../util/arrays.js';
import type { SourceText } from '../../../util/source.js';
import { suggestion } from '../../../util/suggest.js';
import { quote } from '../../../util/text.js';
import { NOT_NEGATIVE, type Range } from '../../numbers.js';
import type { World } from '../../world.js';
import type { Fields, Value } from '../../yaml/value.js';
import { JOB_KEYS, readJobs } from '../jobs.js';
import type { StateLookup } from '../state-lookup.js';
import { readBattery, readDeadlines, readPenalties, readVariable, readWait } from './declarations.js';
import { checkExpressions, readExpression } from './expressions.js';

export const DYNAMIC_KEYS = ['variables', 'wait', 'penalties', 'battery', 'rescue'];
export const RESCUE_KEYS = ['to', 'cost', 'time'];

const RECHARGE: Range = { words: 'a share above 0 and at most 1', holds: (share) => share > 0 && share <= 1 };

/** The parts of a mission that have been read, or at least found, by the time that its variables are. */
export interface MissionParts {
  readonly settings: Fields;
  readonly deadlines?: Value;
  readonly world: World;
  readonly site: Site;
  readonly lookup: StateLookup;
  readonly zones: readonly Zone[];
  /** The labels that hold by a condition. */
  readonly conditional: ReadonlyMap<string, Value>;
  readonly jobs: Map<string, Value>;
}

/** Whether the mission says anything that a model of places and jobs cannot hold. */
export function hasDynamics({ settings, deadlines, world, zones, conditional, jobs }: MissionParts): boolean {
  return (
    deadlines !== undefined ||
    conditional.size > 0 ||
    (world.conditions?.length ?? 0) > 0 ||
    DYNAMIC_KEYS.some((key) => settings.get(key)) ||
    zones.some(isHazard) ||
    [...jobs.values()].some((job) => ['if', 'set', 'recharge', 'dock'].some((key) => job.peek(key)))
  );
}

function readJobRules({ site, jobs, settings }: MissionParts, variables: readonly string[]): JobRule[] {
  return readJobs(jobs, site).map((job) => {
    const fields = jobs.get(job.name)!.fields(JOB_KEYS);
    const sets = [...(fields.get('set')?.entries('new value of', `job ${quote(job.name)}`) ?? [])].flatMap(
      ([name, entry]) => {
        const [variable, value] = [variables.indexOf(name), readExpression(entry)];
        if (variable >= 0) return value ? { variable, value } : [];
        const cure = name === BATTERY ? 'To charge the battery, use "recharge".' : suggestion(name, variables);
        return entry.error(`there is no such variable. ${cure}`) ?? [];
      },
    );
    const [condition, recharge] = [readExpression(fields.get('if')), fields.get('recharge')];
    if (!settings.get('battery')) recharge?.error('the model has no battery. Add "battery: { lasts: <duration> }".');
    const dock = fields.get('dock');
    if (!recharge) dock?.error('only a job that charges is done at a dock. Add "recharge: <share>".');
    return {
      ...job,
      conditions: condition ? [condition] : [],
      sets,
      recharge: recharge?.number(RECHARGE),
      dock: dock?.name(),
    };
  });
}

/** `to` is a state, a position, or a label such as that of a point on a map. */
function readRescue(value: Value, { site, lookup }: MissionParts): Dynamics['rescue'] {
  const fields = value.fields(RESCUE_KEYS);
  const cost = fields.need('cost', '3600')?.number(NOT_NEGATIVE) ?? 0;
  const time = fields.get('time')?.number(NOT_NEGATIVE) ?? cost;
  const target = fields.need('to', '<place>');
  const name = target?.scalar ?? '';
  const labelled = stateFinder(site.states)(name) < 0 ? site.labels.get(name) : undefined;
  const to =
    labelled?.[labelled.length >> 1] ?? (target?.isList ? lookup.placesAt(target).at(0) : lookup.named(target));
  return to === undefined ? undefined : { to, cost, time };
}

/** Variables, labels and jobs share one set of names, and the battery and stranding bring their own. */
function checkNames(parts: MissionParts, variables: Map<string, Value>, base: Model, dynamics: Dynamics): void {
  const { settings, conditional, jobs } = parts;
  const taken = new Map([...base.labels.keys()].map((name) => [name, 'a label of places']));
  const claim = (name: string, what: string, value: Value): void => {
    if (taken.has(name)) value.error(`${quote(name)} would be both ${taken.get(name)} and ${what}. Rename one.`);
    taken.set(name, what);
  };
  if (canStrand(dynamics)) {
    if (stateFinder(base.states)(STRANDED) >= 0) taken.set(STRANDED, 'a place');
    claim(STRANDED, 'the label of a stranded robot', settings.get('battery') ?? settings.get('zones')!);
  }
  if (dynamics.battery && !taken.has(BATTERY)) taken.set(BATTERY, "the battery's level");
  else if (dynamics.battery) claim(BATTERY, "the battery's level", settings.get('battery')!);
  for (const [name, value] of variables) {
    if (stateScope(base.states)?.get(name)) taken.set(name, "a name in the model's file");
    claim(name, 'a variable', value);
  }
  for (const [name, value] of conditional) claim(name, 'a label with "if"', value);
  for (const [name, value] of jobs) if (!base.labels.has(name)) claim(name, 'a job', value);
  const wait = settings.get('wait');
  if (!wait) return;
  jobs.get(WAIT)?.error('"wait" gives every place an action of this name. Rename the job.');
  const waits = base.actionNames.includes(WAIT) ? range(base.mdp.stateCount) : [];
  const clash = waits.find((place) => choiceNamed(base, place, WAIT) >= 0);
  if (clash === undefined) return;
  wait.error(`state ${quote(stateName(base.states, clash))} already has an action "wait". Rename or remove that.`);
}

function readConditionalLabels(entries: ReadonlyMap<string, Value>): Map<string, SourceText> {
  const labels = new Map<string, SourceText>();
  for (const [name, entry] of entries) {
    const fields = entry.fields();
    fields.allowOnly(['if'], ' beside "if"');
    labels.set(name, readExpression(fields.need('if')) ?? { text: 'false' });
  }
  return labels;
}

/** The model of a mission for which `hasDynamics` holds. */
export function readUnfoldedModel(parts: MissionParts): Model {
  const { settings, world, site, zones } = parts;
  const { problems, place: source } = settings.owner;
  const declared = settings.get('variables')?.entries('variable') ?? new Map<string, Value>();
  const variables = [...declared].map(([name, entry]) => readVariable(name, entry));
  const jobs = readJobRules(parts, [...declared.keys()]);
  const [waitValue, batteryValue, rescueValue] = ['wait', 'battery', 'rescue'].map((key) => settings.get(key));
  const wait = waitValue && readWait(waitValue);
  const battery = batteryValue && readBattery(batteryValue);
  const rescue = rescueValue && readRescue(rescueValue, parts);
  const places = placesOf(buildModel(site, [], source));
  const hasOwnTimes = [wait, rescue, ...jobs].some((action) => action && (action.time ?? action.cost) !== action.cost);
  const base = { ...places, units: hasOwnTimes ? unitsWithTimes(places.units) : places.units };
  const stepFor = (within: number, count: number): Pick<Deadline, 'step' | 'scales'> => {
    const scales = count + (battery ? 1 : 0);
    return { step: defaultStep(within, base, { wait, rescue, jobs }, scales), scales };
  };
  const dynamics: Dynamics = {
    ...{ source, variables, jobs, wait, battery, rescue },
    labels: readConditionalLabels(parts.conditional),
    moves: moveRulesOf(base, world.conditions ?? [], zones),
    penalties: readPenalties(settings.get('penalties')),
    deadlines: readDeadlines(parts.deadlines, stepFor),
    restart: readExpression(settings.get('restart')),
  };
  if (!canStrand(dynamics)) rescueValue?.warn('it has no effect, since no battery or "risk" can strand the robot.');
  checkNames(parts, declared, base, dynamics);
  // A job that was refused would be an unknown name.
  if (jobs.length < parts.jobs.size) problems.check();
  const doors = zones.flatMap(({ condition }) => condition ?? []);
  checkExpressions(dynamics, doors, new SiteScope(base, dynamics), problems);
  problems.check();
  return unfold({ base, dynamics });
}
