// How long each site of a task waits for the robot, measured on one simulated run with a fixed seed.
import { CYCLE_MARK } from '../automata/task-automaton.js';
import { holdsIn, proposition, propositionsOf, type Expression } from '../ltl/expression.js';
import { distinct, print } from '../ltl/print.js';
import { sampleOutcome } from '../model/choices.js';
import { durationOf, type Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import type { RecurrentPolicy } from '../planner/policy.js';
import { recurringConditions } from '../task/cycle.js';
import type { Task } from '../task/task.js';
import { seededRandom } from '../util/random.js';
import { AbsenceLog, type AbsenceFigures, type LogPosition } from './absences.js';
import { choiceAt, likeliestCircuit, reachedRecurrentPolicies, stepTo, type Position } from './route.js';

export interface SiteVisits extends AbsenceFigures {
  /** In the user's words. */
  readonly site: string;
}

export interface Visits {
  readonly sites: readonly SiteVisits[];
  /** Whether the run repeats itself and was followed in full. Otherwise the figures are estimates. */
  readonly exact: boolean;
}

/** A run has one step for each product state, within these limits, so it takes a small share of the planning time. */
const FEWEST_STEPS = 200_000;
const MOST_STEPS = 2_000_000;
/** A run without a counter ends early once each site has been left this often. */
const ENOUGH_ABSENCES = 5000;
/** Of a long pause between detours, two stretches of this share of the run are simulated. */
const STRETCH_SHARE = 1 / 50;

/** A moment of a pause at which a cycle ended. */
interface Milestone {
  readonly steps: number;
  readonly cycles: number;
  readonly log: LogPosition;
}

/** A simulated robot in one recurrent policy, which logs the sites that it is at. */
class Patroller {
  steps = 0;
  /** The last step that was left to chance, and the last after which time was skipped. */
  lastChance = -1;
  lastSkip = -1;
  private readonly random = seededRandom(1);
  private pauseStart = 0;
  private stretch?: Milestone;

  constructor(
    private readonly subject: { model: Model; plan: Plan; routine: RecurrentPolicy; sitesOf: readonly number[][] },
    private readonly log: AbsenceLog,
    private readonly stretchSteps: number,
    public position: Position,
  ) {}

  step(): void {
    const { model, plan, routine, sitesOf } = this.subject;
    const choice = choiceAt(model, plan, this.position);
    if (model.mdp.outcomeStart[choice + 1] - model.mdp.outcomeStart[choice] > 1) this.lastChance = this.steps;
    const next = sampleOutcome(model.mdp, choice, this.random);
    const { to, marks } = stepTo(plan, this.position, choice, next);
    this.log.add(durationOf(model, choice), sitesOf[plan.letterOf[next]]);
    this.position = to;
    this.steps++;
    if (to.memory.cycles === 0 || to.memory.leg >= 0) [this.pauseStart, this.stretch] = [this.steps, undefined];
    // A growing pause has no typical length, and in the long run it is all that the robot does.
    else if (routine.growing) this.setCycles(0);
    else if (marks.includes(CYCLE_MARK)) this.shortenPause(routine.interval);
  }

  /** Once a pause has settled, one stretch of it is simulated, and stands for as many more as fit in the rest. */
  private shortenPause(interval: number): void {
    const { steps, stretch, stretchSteps } = this;
    const { cycles } = this.position.memory;
    if (steps - (stretch?.steps ?? this.pauseStart) < stretchSteps) return;
    if (!stretch) this.stretch = { steps, cycles, log: this.log.position() };
    if (!stretch || cycles - stretch.cycles < 2) return;
    const copies = Math.floor((interval - cycles) / (cycles - stretch.cycles));
    if (copies <= 0) return;
    this.log.repeatSince(stretch.log, copies);
    this.setCycles(cycles + copies * (cycles - stretch.cycles));
    this.lastSkip = steps;
  }

  private setCycles(cycles: number): void {
    this.position = { ...this.position, memory: { ...this.position.memory, cycles } };
  }
}

/** The sites of the round, and each p of a `G F p`. */
function sitesOfTask({ round, conjuncts }: Task): Expression[] {
  const recurring = conjuncts.flatMap((conjunct) => ('ltl' in conjunct ? recurringConditions(conjunct.ltl) : []));
  return distinct([...round.sites, ...recurring]).filter(({ op }) => op !== 'true');
}

function isSame({ productState, memory }: Position, other: Position): boolean {
  return (
    productState === other.productState && memory.leg === other.memory.leg && memory.cycles === other.memory.cycles
  );
}

/**
 * Runs the robot, and tells whether the log is exact. A run that repeats itself is found as Brent (1980) does. It may
 * end early once enough is known of the first `decisive` sites.
 */
function run(robot: Patroller, log: AbsenceLog, budget: number, decisive: number): boolean {
  let [kept, keptAt] = [robot.position, 0];
  while (robot.steps < budget) {
    robot.step();
    if (robot.lastChance < keptAt && isSame(robot.position, kept)) {
      log.forget();
      for (let left = robot.steps - keptAt; left > 0; left--) robot.step();
      return robot.lastSkip < keptAt;
    }
    if (robot.steps > 2 * keptAt) [kept, keptAt] = [robot.position, robot.steps];
    if (decisive > 0 && robot.steps % 1024 === 0 && log.fewestAbsences(decisive) >= ENOUGH_ABSENCES) break;
  }
  return false;
}

/**
 * The time between visits in the likeliest recurrent policy: to what the task says must recur, and to its other labels
 * that the robot keeps coming to, such as a drop-off. An infeasible plan has none.
 */
export function visitsOf(model: Model, task: Task, plan: Plan): Visits {
  const demanded = sitesOfTask(task);
  // A variable is no site. A call's wait is among the results.
  const variables = model.origin?.dynamics.variables.map(({ name }) => name) ?? [];
  const named = new Set([...propositionsOf(demanded), ...variables]);
  const others = task.propositions.filter((name) => !named.has(name)).map((name) => proposition(name));
  const sites = plan.status === 'infeasible' ? [] : [...demanded, ...others];
  const [index] = reachedRecurrentPolicies(plan);
  const start = sites.length > 0 && likeliestCircuit(model, plan, index).loop.at(0)?.from;
  if (!start) return { sites: [], exact: true };
  const sitesOf = plan.automaton.letters.map((letter) => {
    const holding = new Set(letter);
    return [...sites.keys()].filter((site) => holdsIn(sites[site], holding));
  });
  const routine = plan.policy.recurrentPolicies[index];
  const budget = Math.min(Math.max(plan.productStates.modelState.length, FEWEST_STEPS), MOST_STEPS);
  const log = new AbsenceLog(sites.length);
  const robot = new Patroller({ model, plan, routine, sitesOf }, log, budget * STRETCH_SHARE, start);
  const exact = run(robot, log, budget, routine.rare ? 0 : demanded.length);
  const all = sites.map((site, number) => ({ site: print(site), ...log.figures(number) }));
  return { sites: all.filter(({ mean }, number) => number < demanded.length || !Number.isNaN(mean)), exact };
}
