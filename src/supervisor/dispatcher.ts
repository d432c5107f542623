import { choiceNamed } from '../model/choices.js';
import { actionName } from '../model/model.js';
import { stateName } from '../model/names.js';
import type { Order, Orders } from './orders.js';
import type { Ports } from './ports.js';
import type { Run } from './run.js';

/** The repeated reports that are answered one by one between two ticks. The rest share one answer. */
const MAX_REPEATS = 100;

/** Decides which order the robot should be carrying out, and when to say so again. */
export class Dispatcher {
  /** The order that the robot has been sent and should go on with. Without one it should stand still. */
  standing?: Order;
  /** Whether the standing order has been unanswered for longer than the time-out. */
  overdue = false;
  private sentAt = 0;
  private repeatWanted = false;
  private repeats = 0;

  constructor(
    private readonly orders: Orders,
    private readonly ports: Pick<Ports, 'robotTime' | 'actionTimeout' | 'send'>,
  ) {}

  /** The current order if the run permits it, and otherwise a new one. The run must have a choice. */
  prepare(run: Run, state: number): { order: Order; choice: number } {
    const name = stateName(run.model.stateNames, state);
    const current = this.orders.current();
    const begun = current?.state === name ? choiceNamed(run.model, state, current.action) : -1;
    if (current && run.permits(begun)) return { order: current, choice: begun };
    const choice = run.choice();
    return { order: this.orders.issue(name, actionName(run.model, choice), run.model.mdp.choiceCost[choice]), choice };
  }

  /** Sends the order if it is new to the robot, or a repeat is due. */
  deliver(order: Order, run: Run, choice: number): void {
    if (order !== this.standing) {
      this.suspend();
      this.standing = order;
      this.sentAt = this.ports.robotTime();
    } else if (!this.repeatWanted || this.flooded()) {
      return;
    } else {
      this.repeats++;
    }
    this.repeatWanted = false;
    this.ports.send(order, run, choice);
  }

  suspend(): void {
    this.standing = undefined;
    this.overdue = false;
    this.repeats = 0;
  }

  askRepeat(): void {
    this.repeatWanted = true;
  }

  flooded(): boolean {
    return this.repeats >= MAX_REPEATS;
  }

  tick(): void {
    this.repeats = 0;
    const timeout = this.ports.actionTimeout();
    if (!this.standing || timeout === 0) return;
    const now = this.ports.robotTime();
    // A simulator's clock reads 0 until its first message, and goes back when the simulator is reset.
    if (this.sentAt === 0 || now < this.sentAt) this.sentAt = now;
    if (now - this.sentAt < timeout) return;
    this.sentAt = now;
    this.overdue = this.repeatWanted = true;
  }
}
