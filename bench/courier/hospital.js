// The courier's world in continuous time: an exact battery, and calls and a door that do not depend on the robot.
import { choiceNamed } from '../../dist/model/choices.js';
import { actionName, durationOf, intendedState } from '../../dist/model/model.js';
import { seededRandom } from '../../dist/util/random.js';

export const WARDS = ['a', 'b', 'c', 'd', 'e'];

export class Hospital {
  time = 0;
  charge = 1;
  load = 0;
  isOpen = true;
  /** The job that has just been done. */
  job = undefined;
  /** Per ward that waits: since when. */
  calledAt = new Map();
  waits = [];
  chargingTime = 0;
  leastCharge = 1;
  strandings = 0;

  constructor({ base, dynamics }) {
    Object.assign(this, { base, dynamics, place: base.initial });
    const rule = (name) => dynamics.variables.find((variable) => variable.name === name);
    this.door = rule('door_open');
    // Each source has a generator of its own, so every robot meets the same events.
    const [doorDelay, ...callDelays] = [0, ...WARDS].map((_, index) => {
      const random = seededRandom(index + 1);
      return (mean) => -mean * Math.log(1 - random());
    });
    this.doorDelay = () => doorDelay(this.isOpen ? this.door.falls : this.door.rises);
    this.doorMoves = this.doorDelay();
    this.buttons = WARDS.map((ward, index) => {
      const delay = () => callDelays[index](rule(`call_${ward}`).rises);
      return { ward, delay, next: delay() };
    });
  }

  placeOf(label) {
    return this.base.labels.get(label)[0];
  }

  /** The moves from a place, each as `{ name, to, duration, needsDoor }`. */
  movesFrom(place) {
    const { base, dynamics } = this;
    const { choiceStart } = base.mdp;
    return Array.from({ length: choiceStart[place + 1] - choiceStart[place] }, (_, offset) => {
      const choice = choiceStart[place] + offset;
      const [name, to] = [actionName(base, choice), intendedState(base, place, choice)];
      return { name, to, duration: durationOf(base, choice), needsDoor: dynamics.moves.choiceGuard[choice] > 0 };
    });
  }

  get isStranded() {
    return this.charge < this.dynamics.battery.reserve - 1e-9;
  }

  act(name) {
    const { jobs, wait, rescue, battery } = this.dynamics;
    const job = jobs.find((own) => own.name === name);
    const move =
      choiceNamed(this.base, this.place, name) >= 0 && this.movesFrom(this.place).find((own) => own.name === name);
    if (move && move.needsDoor && !this.isOpen) throw new Error('The robot drove through a shut door.');
    const duration = move ? move.duration : (job?.cost ?? { wait, rescue }[name].time);
    this.pass(duration);
    this.job = job?.name;
    if (move) this.place = move.to;
    if (name === 'pick') this.load++;
    const served = WARDS.find((ward) => name === `serve_${ward}`);
    if (served) {
      this.waits.push(this.time - this.calledAt.get(served));
      this.calledAt.delete(served);
      this.load--;
    }
    if (name === 'charge') this.chargingTime += duration;
    if (name === 'rescue') [this.place, this.charge] = [rescue.to, 1];
    else this.charge = Math.min(1, this.charge + (job?.recharge ?? -duration / battery.lasts));
    this.leastCharge = Math.min(this.leastCharge, this.charge);
    if (this.isStranded) this.strandings++;
  }

  /** A ward that calls while it is still waiting adds nothing. */
  pass(duration) {
    this.time += duration;
    while (this.doorMoves <= this.time) {
      this.isOpen = !this.isOpen;
      this.doorMoves += this.doorDelay();
    }
    for (const button of this.buttons) {
      for (; button.next <= this.time; button.next += button.delay()) {
        if (!this.calledAt.has(button.ward)) this.calledAt.set(button.ward, button.next);
      }
    }
  }
}
