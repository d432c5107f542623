// `goto`: a way is found before the command is answered, and found again for each new plan.
import type { ErrandWay } from '../../planner/errand.js';
import { withBarriers } from '../../site/closures/barriers.js';
import { asWord } from '../../site/closures/closure.js';
import { quote } from '../../util/text.js';
import { accepted, numberIn, refused, type CommandResult } from '../commands.js';
import type { Ports } from '../ports.js';
import type { Errand } from '../recovery/checkpoint.js';
import type { Run } from '../run.js';

interface PendingErrand {
  readonly target: string;
  readonly wait: boolean;
  readonly answer: (result: CommandResult) => void;
}

/** Outside a map of cells, a point stands for the nearest place if that is no farther than this many metres. */
const FARTHEST = 5;

export function errandWords({ place, wait }: Errand): string {
  return asWord(place) + (wait ? ' wait' : '');
}

function placesOf({ atlas: { finder } }: Run, name: string): number[] {
  return finder.place(name) >= 0 ? [finder.place(name)] : finder.places(name);
}

/** The name of the place that a target means, and what the operator should know about that. */
function resolved(run: Run, target: string): { place: string; remark: string } | CommandResult {
  const { finder } = run.atlas;
  if (placesOf(run, target).length > 0) return { place: target, remark: '' };
  const [x, y, ...rest] = target.split(',').map(numberIn);
  const isPoint = Number.isFinite(x + y) && rest.length === 0;
  if (!isPoint) return refused('unknown_place', `There is no place ${quote(target)}. ${finder.cureFor(target)}`);
  const nearest = finder.nearest({ x, y }, finder.place(run.mission!.state));
  if (!nearest) return refused('unknown_place', 'The places of this model have no poses. Name one.');
  const [place, metres] = [finder.nameOf(nearest.place), nearest.metres.toFixed(1)];
  if (nearest.metres <= Math.max(FARTHEST, run.model.grid?.cellSize ?? 0)) {
    return { place, remark: `, the nearest place, ${metres} m from that point` };
  }
  return refused('unknown_place', `No place is near ${target}. The nearest is ${quote(place)}, ${metres} m away.`);
}

function refusalFor(run: Run, place: string, obstacle: ErrandWay['obstacle']): CommandResult {
  const name = quote(place);
  if (obstacle === 'closures') return refused('closed', `${name} is closed, or every way there is. Open it first.`);
  if (obstacle === 'model') return refused('unreachable', `The model has no way from the robot to ${name}.`);
  const conjunct = run.brokenAt(placesOf(run, place)[0]);
  if (conjunct !== undefined) return refused('breaks_task', `Going to ${name} would break the task: ${conjunct}.`);
  const { battery, deadlines = [] } = run.model.origin?.dynamics ?? {};
  const risks = [
    'break the task',
    ...(battery ? ['run the battery flat'] : []),
    ...(deadlines.length > 0 ? ['miss a deadline'] : []),
  ];
  return refused('breaks_task', `Every way to ${name} and back to work might ${risks.join(', or ')}.`);
}

export class Errands {
  private request?: PendingErrand;
  /** The way of the current errand, in the numbering of one run's plan. */
  private found?: { readonly run: Run; readonly offset: Int32Array };
  private seeking?: { readonly run: Run; readonly purpose: PendingErrand | Errand };

  /** `onNews` is told when a search has ended, and why an errand was given up. */
  constructor(
    private errand: Errand | undefined,
    private readonly router: Ports['router'],
    private readonly onNews: (warning?: string) => void,
  ) {}

  get current(): Errand | undefined {
    return this.errand;
  }

  /** Whether a `goto` waits for its answer. */
  get isAsked(): boolean {
    return this.request !== undefined;
  }

  /** Per product state of a run: the choice towards the goal. `unknown` while that is being worked out. */
  wayFor(run: Run): Int32Array | 'unknown' | undefined {
    if (!this.errand || this.errand.hasArrived) return undefined;
    return this.found?.run === run ? this.found.offset : 'unknown';
  }

  /** The robot goes on as it is until the request has been accepted. */
  ask(request: PendingErrand): void {
    this.refuse(refused('superseded', 'A newer goto has taken its place.'));
    this.request = request;
  }

  /** Ends the wait at the goal. */
  release(): void {
    if (this.errand?.hasArrived) this.errand = undefined;
  }

  drop(): void {
    this.refuse(refused('superseded', 'The mission was cancelled or restarted first.'));
    this.errand = this.found = undefined;
    this.stop();
  }

  /** Answers the request that waits, if there is one. */
  refuse(refusal: CommandResult): void {
    const { request } = this;
    this.request = undefined;
    request?.answer(refusal);
  }

  /**
   * Notes an arrival, and starts the search that is due. `run` is absent unless it is covered and up to date. Returns
   * why the errand was given up, if it was.
   */
  pursue(run: Run | undefined): string | undefined {
    if (run) this.follow(run);
    const purpose = this.request ?? (run && this.wayFor(run) === 'unknown' ? this.errand : undefined);
    if (!run || !purpose) this.stop();
    else if (this.seeking?.run !== run || this.seeking.purpose !== purpose) return this.seek(run, purpose);
    return undefined;
  }

  private follow(run: Run): void {
    const { errand, found } = this;
    if (!errand || errand.hasArrived) return;
    const isThere = placesOf(run, errand.place).includes(run.atlas.finder.place(run.mission!.state));
    const hasWayOn = found?.run === run && found.offset[run.position!.productState] >= 0;
    // The way may pass the goal to charge first, and must then come back to it.
    if (isThere && !hasWayOn) this.errand = errand.wait ? { ...errand, hasArrived: true } : undefined;
    // After a surprise the way is sought again, which also gives the reason if there is none.
    else if (!hasWayOn) this.found = undefined;
  }

  private seek(run: Run, purpose: PendingErrand | Errand): string | undefined {
    const goal = resolved(run, 'target' in purpose ? purpose.target : purpose.place);
    this.stop();
    if ('code' in goal) return this.giveUp(purpose, goal);
    const { plan, planned, position, mission, kept } = run;
    const request = {
      model: withBarriers(run.model, kept),
      plan,
      places: placesOf(run, goal.place),
      least: mission!.acceptedProbability,
      isBlocked: planned.isBlocked,
      start: position!.productState,
    };
    const ended = (warning: string | undefined): void => {
      this.seeking = undefined;
      this.onNews(warning);
    };
    this.seeking = { run, purpose };
    this.router.start(request, {
      done: ({ offset, obstacle }) => {
        if (obstacle) return ended(this.giveUp(purpose, refusalFor(run, goal.place, obstacle)));
        this.found = { run, offset };
        if (!('answer' in purpose)) return ended(undefined);
        this.errand = { place: goal.place, wait: purpose.wait, hasArrived: false };
        this.request = undefined;
        ended(undefined);
        const then = purpose.wait ? 'It waits there for "resume".' : 'Then it carries on.';
        purpose.answer(accepted(`The robot goes to ${quote(goal.place)}${goal.remark}. ${then}`));
      },
      failed: (reason) => ended(this.giveUp(purpose, refused('planning_failed', `No way could be planned: ${reason}`))),
    });
    return undefined;
  }

  /** Returns a warning, if nobody waits for an answer. */
  private giveUp(purpose: PendingErrand | Errand, refusal: CommandResult): string | undefined {
    if ('answer' in purpose) return void this.refuse(refusal);
    this.errand = undefined;
    return `The robot no longer goes to ${quote(purpose.place)}. ${refusal.message}`;
  }

  private stop(): void {
    if (this.seeking) this.router.stop();
    this.seeking = undefined;
  }
}
