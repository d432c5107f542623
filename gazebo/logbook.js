import { openSync, writeSync } from 'node:fs';

/** Physics leaves little to chance, so a robot that is back in one situation this often will be there for ever. */
const MOST_REPEATS = 20;
/** A robot that stands this many seconds longer than its order takes is not going to carry it out. */
const MOST_IDLE_SECONDS = 30;
/** Between two poses. */
const STANDSTILL_METRES = 1e-4;

/** What the robot has done, by Gazebo's poses and the planner's orders. */
export class Logbook {
  /** The totals at the end of each cycle. */
  cycleEnds = [];
  pose;
  /** Undefined without a battery. */
  leastBattery;
  /** Why the run should not go on, once there is a reason. */
  failure;
  /** Per state and automaton state: the orders given there in this cycle. */
  #repeats = new Map();
  #totals = { cost: 0, metres: 0 };
  #stepsIntoCycle = 0;
  #lastStep = 0;
  #answeredStep = 0;
  /** The newest order, with its duration. */
  #order;
  #standsSince = 0;
  #lastReport;
  #pushedTo;
  #trace;

  /** The trace has one JSON object a line: a pose, a push, or an order or a report with the pose at that time. */
  constructor(traceFile) {
    this.#trace = traceFile && openSync(traceFile, 'w');
  }

  /** The orders and the metres since the last cycle ended. */
  get intoCycle() {
    return { steps: this.#stepsIntoCycle, metres: this.#totals.metres - (this.cycleEnds.at(-1)?.metres ?? 0) };
  }

  get hasOpenOrder() {
    return this.#lastStep > this.#answeredStep;
  }

  addPose(pose) {
    const moved = this.pose ? Math.hypot(pose.x - this.pose.x, pose.y - this.pose.y) : 0;
    const landed = this.#pushedTo && Math.hypot(pose.x - this.#pushedTo[0], pose.y - this.#pushedTo[1]) < 0.1;
    if (landed) this.#pushedTo = undefined;
    else this.#totals.metres += moved;
    // An order that is repeated while the battery fills does get the robot further.
    if (pose.battery > this.pose?.battery) this.#repeats.clear();
    if (pose.battery !== undefined) this.leastBattery = Math.min(this.leastBattery ?? 1, pose.battery);
    this.pose = pose;
    if (moved > STANDSTILL_METRES) this.excuseStanding();
    const where = `(${pose.x.toFixed(2)}, ${pose.y.toFixed(2)})`;
    if (pose.wallContacts > 0)
      this.failure ??= `The robot touched a wall at ${where}. Give the map a larger robot_radius.`;
    if (pose.battery === 0) {
      const cure = 'Give the battery a larger reserve, or the mission a speed that the robot reaches.';
      this.failure ??= `The battery ran out at ${where}. ${cure}`;
    }
    if (this.hasOpenOrder && pose.time - this.#standsSince > this.#order.duration + MOST_IDLE_SECONDS) {
      this.failure ??=
        `The robot stands, and does not carry out "${this.#order.action}" in "${this.#order.state}". ` +
        'If wheels cannot do that, as with a ride in a lift, --wait-actions lets it pass as a wait.';
    }
    this.#write({ event: landed ? 'push' : 'pose', ...pose });
  }

  /** The time until now does not count as standing idle. */
  excuseStanding() {
    this.#standsSince = this.pose.time;
  }

  expectPush(point) {
    this.#pushedTo = point;
  }

  /** Returns whether it answers the open order. */
  addReport({ state, step }) {
    const answers = this.hasOpenOrder && step >= this.#lastStep;
    if (`${step} ${state}` !== this.#lastReport) this.#write({ event: 'report', state, step, ...this.pose });
    this.#lastReport = `${step} ${state}`;
    this.#answeredStep = Math.max(this.#answeredStep, step);
    return answers;
  }

  /** Returns whether a cycle has just ended. */
  addOrder({ step, cycle, cost, state, action, automaton_state }, duration) {
    if (step <= this.#lastStep) return false;
    const ended = cycle > this.cycleEnds.length;
    if (ended) this.cycleEnds.push({ ...this.#totals, seconds: this.pose.time });
    this.#write({ event: 'order', state, action, step, cost, ...this.pose });
    this.#stepsIntoCycle = ended ? 0 : this.#stepsIntoCycle + 1;
    this.#lastStep = step;
    this.#order = { state, action, duration };
    this.excuseStanding();
    this.#totals.cost += cost;
    if (ended) this.#repeats.clear();
    const situation = `${automaton_state} ${state}`;
    this.#repeats.set(situation, (this.#repeats.get(situation) ?? 0) + 1);
    if (this.#repeats.get(situation) >= MOST_REPEATS) {
      this.failure ??=
        `The robot gets no further: "${action}" in "${state}" was ordered ${MOST_REPEATS} times in one cycle. ` +
        'If the plan counts on a slip or another chance that this robot does not have, take that out of the model.';
    }
    return ended;
  }

  /** The mean of a total over the cycles after the first, which is only the way in. Null before there is one. */
  perCycle(total) {
    const ends = this.cycleEnds;
    return ends.length < 2 ? null : (ends.at(-1)[total] - ends[0][total]) / (ends.length - 1);
  }

  #write(entry) {
    if (this.#trace) writeSync(this.#trace, `${JSON.stringify(entry)}\n`);
  }
}
