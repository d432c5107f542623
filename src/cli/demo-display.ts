import type { Model } from '../model/model.js';
import { wordNames } from '../model/names.js';
import { isNearBound } from '../report/text/digest.js';
import { costText, perText, spanText } from '../report/text/units.js';
import type { NextActionMessage, StatusMessage } from '../ros/messages/generated.js';
import type { DemoResult, Spectator, Tally } from '../ros/nodes/demo.js';
import { withoutValues } from '../site/variables/places.js';
import type { Task } from '../task/task.js';
import { counted } from '../util/words.js';

/** The first steps are shown one by one, slowly enough to follow. After them, only the running cost is. */
const STEPS_SHOWN = 30;
const SECONDS_PER_STEP_SHOWN = 0.08;
const MILLISECONDS_BETWEEN_UPDATES = 1000;
const WIDEST_COLUMN = 24;

/** Tells a person what happens in the demo. */
export class DemoDisplay implements Spectator {
  private readonly stateWidth: number;
  private readonly actionWidth: number;
  private steps = 0;
  private percent = 0;
  private lastUpdate = Date.now();

  constructor(
    private readonly model: Model,
    private readonly task: Pick<Task, 'spec'>,
    private readonly say: (line: string) => void,
    private readonly slowStart: boolean,
  ) {
    const width = (names: readonly string[]): number =>
      Math.min(
        WIDEST_COLUMN,
        names.reduce((widest, name) => Math.max(widest, name.length), 'action'.length + 2),
      );
    this.stateWidth = width(wordNames(withoutValues(model).states));
    this.actionWidth = width(model.actionNames);
  }

  planning({ progress }: StatusMessage): void {
    const percent = Math.round(100 * progress);
    if (percent === this.percent || !this.updateIsDue()) return;
    this.percent = percent;
    this.say(`Planning: ${percent}%`);
  }

  planned({ formula, verdict, acpc, lower_bound: lowerBound, obligations }: StatusMessage): void {
    this.say(`Task: ${formula}`);
    const heading =
      verdict === 'near_optimal' && !isNearBound(acpc, lowerBound) ? 'feasible' : verdict.replace('_', ' ');
    this.say(`Plan: ${heading}, at a cost of ${costText(this.model, acpc)} ${this.per}`);
    obligations.forEach((note) => this.say(note));
    this.say('');
    this.row('step', 'state', 'action', 'outcome');
  }

  pace(): number {
    return this.slowStart && this.steps < STEPS_SHOWN ? SECONDS_PER_STEP_SHOWN : 0;
  }

  stepped({ step, state, action, intended }: NextActionMessage, outcome: string, labels: readonly string[]): void {
    if (++this.steps <= STEPS_SHOWN) {
      const remarks = [
        labels.length > 0 && `[${labels.join(', ')}]`,
        outcome !== intended && `(aimed for ${intended})`,
      ];
      this.row(String(step), state, action, [outcome, ...remarks].filter(Boolean).join(' '));
      this.lastUpdate = Date.now();
    } else if (this.steps === STEPS_SHOWN + 1) {
      this.say('\nAnd on, at full speed:');
    }
  }

  cycleEnded(tally: Tally): void {
    const { cycles, steps, cost } = tally;
    if (steps > STEPS_SHOWN) {
      if (this.updateIsDue()) this.say(`  ${this.length(tally)}: ${this.observed(tally, 4)} ${this.per}`);
    } else if (!this.task.spec.per) {
      this.say(`      -- cycle ${cycles} ends, at a total cost of ${costText(this.model, cost)}`);
    }
  }

  finished(result: DemoResult): void {
    const { steps, plan } = result;
    if (!plan) return;
    this.say(`\n${this.length(result)} in ${counted(steps, 'step')} over ROS topics.`);
    this.say(`Cost ${this.per}: planned ${costText(this.model, plan.acpc)}, observed ${this.observed(result)}`);
  }

  private get per(): string {
    return perText(this.model, this.task);
  }

  /** How far the run has come, in what its cost is averaged over. */
  private length({ cycles, duration }: Tally): string {
    return this.task.spec.per ? spanText(this.model, this.task, duration) : counted(cycles, 'cycle');
  }

  private observed({ cycles, cost, duration }: Tally, digits?: number): string {
    const length = this.task.spec.per ? duration : cycles;
    return length > 0 ? costText(this.model, cost / length, digits) : 'none yet';
  }

  private row(step: string, state: string, action: string, outcome: string): void {
    this.say(`${step.padStart(4)}  ${state.padEnd(this.stateWidth)}  ${action.padEnd(this.actionWidth)}  ${outcome}`);
  }

  private updateIsDue(): boolean {
    if (Date.now() - this.lastUpdate < MILLISECONDS_BETWEEN_UPDATES) return false;
    this.lastUpdate = Date.now();
    return true;
  }
}
