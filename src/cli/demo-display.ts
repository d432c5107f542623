import type { Model } from '../model/model.js';
import { wordNames } from '../model/names.js';
import type { NextActionMessage, StatusMessage } from '../ros/messages/generated.js';
import type { DemoResult, Spectator, Tally } from '../ros/nodes/demo.js';
import { counted, figure } from '../util/words.js';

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
    model: Model,
    private readonly say: (line: string) => void,
    private readonly slowStart: boolean,
  ) {
    const width = (names: readonly string[]): number =>
      Math.min(
        WIDEST_COLUMN,
        names.reduce((widest, name) => Math.max(widest, name.length), 'action'.length + 2),
      );
    this.stateWidth = width(wordNames(model.states));
    this.actionWidth = width(model.actionNames);
  }

  planning({ progress }: StatusMessage): void {
    const percent = Math.round(100 * progress);
    if (percent === this.percent || !this.updateIsDue()) return;
    this.percent = percent;
    this.say(`Planning: ${percent}%`);
  }

  planned({ formula, verdict, acpc, obligations }: StatusMessage): void {
    this.say(`Task: ${formula}`);
    this.say(`Plan: ${verdict.replace('_', ' ')}, at a cost of ${figure(acpc)} per cycle`);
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

  cycleEnded({ cycles, steps, cost }: Tally): void {
    if (steps <= STEPS_SHOWN) this.say(`      -- cycle ${cycles} ends, at a total cost of ${figure(cost)}`);
    else if (this.updateIsDue()) this.say(`  ${counted(cycles, 'cycle')}: ${figure(cost / cycles, 4)} per cycle`);
  }

  finished({ cycles, steps, cost, plan }: DemoResult): void {
    if (!plan) return;
    this.say(`\n${counted(cycles, 'cycle')} in ${counted(steps, 'step')} over ROS topics.`);
    const observed = cycles > 0 ? figure(cost / cycles) : 'none yet';
    this.say(`Cost per cycle: planned ${figure(plan.acpc)}, observed ${observed}`);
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
