import { durationOf } from '../model/model.js';
import type { Order } from './orders.js';
import type { OrderDetails, Ports } from './ports.js';

/** The repeated reports that are answered one by one: at once, and then with each tick. The rest share one answer. */
const MAX_REPEATS = 100;
const REPEATS_PER_TICK = 10;

/** A robot may take this many times an action's planned seconds, or this many seconds for each of its metres. */
const PATIENCE = { seconds: 2, metres: 10 };

/** The seconds that an action gets beyond the time-out. A roadmap's route, or a charge, may rightly take minutes. */
function allowanceFor({ model, choice }: OrderDetails): number {
  // Of the models of places, only those of missions with variables have docks.
  if (choice < 0 || !(model.roadmap ?? model.docks)) return 0;
  return durationOf(model, choice) * (model.units?.duration === 'm' ? PATIENCE.metres : PATIENCE.seconds);
}

/** Sends the order that the robot should be carrying out, and decides when to say so again. */
export class Dispatcher {
  private order?: Order;
  private details?: OrderDetails;
  private hasSent = false;
  private isOverdue = false;
  private sentAt = 0;
  private givenAt = 0;
  private repeatWanted = false;
  private repeats = 0;

  constructor(private readonly ports: Pick<Ports, 'robotTime' | 'actionTimeout' | 'send'>) {}

  /** The order that the robot has been sent and should go on with. Without one it should stand still. */
  get standing(): Order | undefined {
    return this.order;
  }

  get standingWithDetails(): { order: Order; details: OrderDetails } | undefined {
    return this.order && { order: this.order, details: this.details! };
  }

  /** For how many of its seconds the robot has had the standing order. */
  get elapsed(): number {
    return this.order ? this.ports.robotTime() - this.givenAt : 0;
  }

  /** Whether any order has ever been sent. */
  get commanded(): boolean {
    return this.hasSent;
  }

  /** Whether the standing order has been unanswered for longer than the time-out. */
  get overdue(): boolean {
    return this.isOverdue;
  }

  /** Sends the order if it is new to the robot, or a repeat is due. */
  deliver(order: Order, details: OrderDetails): void {
    if (order !== this.order) {
      this.suspend();
      this.order = order;
      this.sentAt = this.givenAt = this.ports.robotTime();
    } else if (!this.repeatWanted || this.flooded()) {
      return;
    } else {
      this.repeats++;
    }
    this.repeatWanted = false;
    this.details = details;
    this.hasSent = true;
    this.ports.send(order, details);
  }

  suspend(): void {
    this.order = this.details = undefined;
    this.isOverdue = false;
    this.repeats = 0;
  }

  askRepeat(): void {
    this.repeatWanted = true;
  }

  flooded(): boolean {
    return this.repeats >= MAX_REPEATS;
  }

  tick(): void {
    this.repeats = Math.max(0, this.repeats - REPEATS_PER_TICK);
    const timeout = this.ports.actionTimeout();
    if (!this.order || timeout === 0) return;
    const now = this.ports.robotTime();
    // A simulator's clock reads 0 until its first message, and goes back when the simulator is reset.
    if (this.sentAt === 0 || now < this.sentAt) this.sentAt = now;
    if (now - this.sentAt < timeout + (this.isOverdue ? 0 : allowanceFor(this.details!))) return;
    this.sentAt = now;
    this.isOverdue = this.repeatWanted = true;
  }
}
