import { isTighter, type Barriers } from '../../site/closures/barriers.js';
import { refused } from '../commands.js';
import type { Ports } from '../ports.js';
import type { Checkpoint } from '../recovery/checkpoint.js';
import type { Replanner } from '../replanner.js';
import type { Run } from '../run.js';
import type { Situation } from '../status/situation.js';
import type { TakenStep } from '../tracker.js';
import { Closures } from './closures.js';
import { Errands } from './errands.js';

/** In these a `goto` can be judged, or soon will be. */
const TAKES_ERRANDS: readonly Situation[] = [
  'executing',
  'planning',
  'checking_model',
  'listening',
  'paused',
  'waiting_at_goal',
  'blocked',
  'job_in_doubt',
];

/** What the operator has asked for and what was found blocked, and how that guides the run. */
export class Steering {
  readonly closures: Closures;
  readonly errands: Errands;
  /** Comparing barriers takes too long to do at every event. */
  private readonly compared = new WeakMap<Run, { barriers: Barriers; within: Barriers; isTighter: boolean }>();

  /** `earlier` was in use before the checkpoint turned up. */
  constructor(
    found: Checkpoint | undefined,
    earlier: Steering | undefined,
    private readonly ports: Pick<Ports, 'router' | 'robotTime' | 'retryAfter'>,
    private readonly events: { giveUp: (text: string) => void; settle: () => void },
  ) {
    earlier?.errands.drop();
    this.closures = new Closures(found?.closures, earlier?.closures);
    this.errands = new Errands(found?.errand, ports.router, (warning) => {
      if (warning !== undefined) events.giveUp(warning);
      events.settle();
    });
  }

  noteStep({ attempt, isAchievement }: TakenStep): void {
    const { ways } = this.closures;
    if (isAchievement) ways.noteAchievement();
    if (attempt) ways.note(attempt, this.ports.robotTime(), this.ports.retryAfter());
  }

  /** Tells the run what overrides its plan now. */
  guide({ run, pending }: Replanner): void {
    if (!run) return;
    const barriers = this.closures.barriersIn(run.assignment.model);
    if (this.compared.get(run)?.barriers !== barriers) {
      const within = run.within(barriers);
      this.compared.set(run, { barriers, within, isTighter: barriers !== run.barriers && isTighter(within, run.kept) });
    }
    const compared = this.compared.get(run)!;
    const isUpToDate = run.covered() && run.barriers === barriers && pending?.cause !== 'inputs';
    const warning = this.errands.pursue(isUpToDate && run.broken() === undefined ? run : undefined);
    if (warning !== undefined) this.events.giveUp(warning);
    const safe = compared.isTighter ? (pending?.safe ?? 'unknown') : undefined;
    const errand = this.errands.wayFor(run);
    run.guide({ barriers: compared.within, safe, errand: errand && safe ? 'unknown' : errand });
  }

  /** Refuses a `goto` that waits, if the robot cannot be sent anywhere. */
  screen(situation: Situation, run: Run | undefined, why: () => string): void {
    const isPossible = TAKES_ERRANDS.includes(situation) && (situation === 'planning' || run?.covered());
    if (!isPossible && this.errands.isAsked) {
      this.errands.refuse(refused('not_running', `The robot cannot be sent anywhere now. ${why()}`));
    }
  }
}
