// Multiplies a model of places by its variables. The result is an ordinary MDP, so the solver's proof holds for it.
import { canStrand, STRANDED, type Dynamics } from '../../model/dynamics.js';
import { explore, type ChoiceSink, type StateGenerator } from '../../model/explorer.js';
import { checkLabelSize, MOST_JOBS_AFTER_JOBS, MOST_LABELLED, type ModelSize } from '../../model/limits.js';
import { CHOICE_KIND, type Model, type ModelOrigin } from '../../model/model.js';
import { keyOfSiteState, type SiteState } from '../../model/site-state.js';
import { placeOf, type StateSpace } from '../../model/states.js';
import { GrowingArray, shared } from '../../util/arrays.js';
import { checkJobsAfterJobs, crowdedJobs } from '../jobs.js';
import { withRestart } from '../restart.js';
import { KeyTable } from './key-table.js';
import { decode, keyCountOf, layoutOf, newValuation } from './layout.js';
import { SiteScope } from './scope.js';
import { checkForeseenSize, excessOf, tooLarge } from './size.js';
import { Stepper } from './steps.js';

export interface UnfoldOptions {
  /** The model's start. The default is the mission's: its initial values, a full battery, and clocks at 0. */
  readonly start?: SiteState;
  /** A limit below Rondo's own. */
  readonly mostOutcomes?: number;
}

function missionStart({ base, dynamics: { variables, battery, deadlines } }: ModelOrigin): SiteState {
  const own = variables.map(({ initial, low }) => initial - low);
  return { place: base.initial, digits: [...own, ...(battery ? [battery.levels] : []), ...deadlines.map(() => 0)] };
}

/** Finds and counts the states, so that the model's arrays are allocated once, and only if they fit. */
class Census implements ChoiceSink {
  readonly size: ModelSize = { states: 0, actions: 0, outcomes: 0 };
  /** Per key that was found: 1 at first, and once they are `sorted`, 1 more than its state. */
  readonly numbers: KeyTable;
  private readonly keys = new GrowingArray<Float64Array>(Float64Array);
  /** Whether a job has just been done in the state that is being expanded. */
  private isAfterJob = false;
  private jobsAfterJobs = 0;

  constructor(
    private readonly origin: ModelOrigin,
    private readonly states: StateSpace,
    private readonly mostOutcomes: number,
  ) {
    this.numbers = new KeyTable(keyCountOf(states));
  }

  addChoice(_action: number, _cost: number, intended: number, kind: number): void {
    this.size.actions++;
    if (this.isAfterJob && kind === CHOICE_KIND.job) this.jobsAfterJobs++;
    this.add(intended);
  }

  addOutcome(key: number): void {
    this.size.outcomes++;
    this.add(key);
  }

  add(key: number): void {
    if (this.numbers.get(key) !== 0) return;
    this.numbers.set(key, 1);
    this.keys.push(key);
    this.size.states++;
    this.check();
  }

  /** The keys of all that those so far lead to, ascending. */
  sorted(stepper: Stepper): Float64Array {
    for (let index = 0; index < this.keys.length; index++) {
      this.isAfterJob = this.keys.values[index] >= this.states.jobStride;
      stepper.expand(this.keys.values[index], this);
      this.check();
    }
    const keys = this.keys.finish().sort();
    keys.forEach((key, state) => this.numbers.set(key, state + 1));
    return keys;
  }

  private check(): void {
    const { base, dynamics } = this.origin;
    if (this.jobsAfterJobs > MOST_JOBS_AFTER_JOBS) throw crowdedJobs(dynamics.jobs, base.states, dynamics.source);
    const excess = this.size.outcomes > this.mostOutcomes ? 'too many outcomes' : excessOf(this.size);
    if (excess) throw tooLarge(base, dynamics, this.states, this.keys.finish(), excess);
  }
}

/** Passes choices on, with the numbers of states in place of their keys. */
class Renumbering implements ChoiceSink {
  constructor(
    private readonly sink: ChoiceSink,
    private readonly numbers: KeyTable,
  ) {}

  addChoice(action: number, cost: number, intended: number, kind: number, duration?: number): void {
    this.sink.addChoice(action, cost, this.numbers.get(intended) - 1, kind, duration);
  }

  addOutcome(key: number, probability: number): void {
    this.sink.addOutcome(this.numbers.get(key) - 1, probability);
  }
}

/** Refuses labels of places that the variables multiply beyond the limit. */
function checkLabelsOfPlaces({ base, dynamics }: ModelOrigin, states: StateSpace): void {
  const statesAt = new Uint32Array(base.mdp.stateCount + 1);
  for (let state = 0; state < states.keys.length; state++) statesAt[placeOf(states, state)]++;
  let covered = 0;
  for (const places of base.labels.values()) for (const place of places) covered += statesAt[place];
  checkLabelSize(covered, base.labels.size, dynamics.source);
}

/** The labels of places, and those that hold by a condition: Booleans, `if` labels, `stranded` and jobs. */
function labelsOf({ base, dynamics }: ModelOrigin, states: StateSpace, scope: SiteScope): Model['labels'] {
  const labels = new Map<string, GrowingArray<Uint32Array>>();
  const declare = (name: string): GrowingArray<Uint32Array> =>
    labels.set(name, new GrowingArray<Uint32Array>(Uint32Array)).get(name)!;
  const ofPlace: GrowingArray<Uint32Array>[][] = [];
  for (const [name, places] of base.labels) {
    const holders = declare(name);
    for (const place of places) (ofPlace[place] ??= []).push(holders);
  }
  const conditional = [
    ...dynamics.variables.flatMap(({ name, isBoolean }) => (isBoolean ? name : [])),
    ...dynamics.labels.keys(),
    ...(canStrand(dynamics) ? [STRANDED] : []),
    ...states.jobs,
  ].map((name) => ({ holders: declare(name), holds: scope.meaningOf(name) }));
  const values = newValuation(states);
  states.keys.forEach((key, state) => {
    decode(states, key, values);
    ofPlace[values[states.variables.length]]?.forEach((holders) => holders.push(state));
    for (const { holders, holds } of conditional) if (holds(values)) holders.push(state);
  });
  return new Map([...labels].map(([name, holders]) => [name, holders.finish()]));
}

/** A stranded robot has no pose. */
function posesOf({ poses }: Model, dynamics: Dynamics): Float64Array | undefined {
  if (!poses || !canStrand(dynamics)) return poses;
  const longer = shared<Float64Array>(Float64Array, poses.length + 3).fill(NaN);
  longer.set(poses);
  return longer;
}

/** With penalties in it, a cost is no longer plain metres or seconds. */
function unitsOf({ units }: Model, { penalties, deadlines }: Dynamics): Model['units'] {
  const isWeighted = penalties.length > 0 || deadlines.some(({ late }) => late !== undefined);
  return isWeighted && units?.cost?.startsWith('weighted') === false
    ? { ...units, cost: `weighted ${units.cost}` }
    : units;
}

/** The model of all that can follow from the start. Throws a LimitError if that is too much. */
export function unfold(
  origin: ModelOrigin,
  { start = missionStart(origin), mostOutcomes = Infinity }: UnfoldOptions = {},
): Model {
  const { base, dynamics } = origin;
  const layout = layoutOf(base, dynamics);
  checkForeseenSize(base, dynamics, layout);
  // Conditions and ranges can keep jobs apart, so only the census can count the others.
  const alwaysOffered = dynamics.jobs.filter(({ conditions, sets }) => conditions.length + sets.length === 0);
  checkJobsAfterJobs(alwaysOffered, base.states, dynamics.source);
  const scope = new SiteScope(base, dynamics);
  const stepper = new Stepper(base, dynamics, layout, scope);
  const census = new Census(origin, layout, mostOutcomes);
  const first = keyOfSiteState(layout, start);
  census.add(first);
  const again = dynamics.restart ? keyOfSiteState(layout, missionStart(origin)) : first;
  census.add(again);
  const keys = census.sorted(stepper);
  const generator: StateGenerator = {
    denseCount: keys.length,
    bounds: census.size,
    actions: stepper.actions,
    expand: (state, sink) => stepper.expand(keys[state], new Renumbering(sink, census.numbers)),
  };
  const states = { ...layout, keys };
  if (base.labels.size * keys.length > MOST_LABELLED) checkLabelsOfPlaces(origin, states);
  const { frame, grid, roadmap, floors, costsAreRewards } = base;
  const model = {
    ...explore(generator, dynamics.source).transitions,
    initial: census.numbers.get(first) - 1,
    states,
    labels: labelsOf(origin, states, scope),
    poses: posesOf(base, dynamics),
    units: unitsOf(base, dynamics),
    ...{ frame, grid, roadmap, floors, costsAreRewards, origin },
  };
  return dynamics.restart ? withRestart(model, dynamics.restart, census.numbers.get(again) - 1) : model;
}

/** The labels of one state, which the model need not hold. It is state 0 there. */
export function loneState(model: Model, site: SiteState): Pick<Model, 'states' | 'labels'> {
  const origin = model.origin!;
  const states = { ...model.states, keys: Float64Array.of(keyOfSiteState(model.states, site)) };
  return { states, labels: labelsOf(origin, states, new SiteScope(origin.base, origin.dynamics)) };
}
