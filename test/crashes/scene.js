import { readMission } from '../../dist/formats/mission/mission.js';
import { distance } from '../../dist/util/geometry.js';
import { seededRandom } from '../../dist/util/random.js';
import { MemoryStore } from '../supervisor/rig.js';
import { graphMission, localiserFor } from '../support/places.js';
import { MAX_DELAY, Network } from './network.js';
import { DRIVER_SETTINGS, DriverProgram, PlannerProgram, ServerProgram } from './programs.js';

const TICK = 0.1;
const NODES = { a: [0, 0], b: [3, 0], c: [3, 3] };
const PROGRAMS = { planner: PlannerProgram, driver: DriverProgram, server: ServerProgram };
/** The last good status may be late, and the driver trusts it for `planner_timeout`. */
const STOPPING_SECONDS = MAX_DELAY + DRIVER_SETTINGS.planner_timeout + 2 * TICK;

/** A robot that delivers from a to c, its three programs, and an operator. `offences` is the judge's verdict. */
export class Scene {
  time = 1;
  goals = 0;
  disk = new MemoryStore();
  network = new Network(this);
  position = { x: 0, y: 0 };
  /** The job server's own record of the jobs that it has done. `restart` marks where the operator began afresh. */
  jobLog = [];
  kills = { planner: 0, driver: 0, server: 0 };
  commands = { pause: 0, cancel: 0, resume: 0, restart: 0, 'job done': 0, 'job failed': 0 };
  killRate = 0;
  #offences = [];
  #restartAt = {};
  #halt;
  #passed = new Set(['a']);

  constructor(seed, driverSettings = {}) {
    const file = graphMission(NODES, ['ab', 'bc'], { shelf: ['a'], bay: ['c'] });
    Object.assign(this, { random: seededRandom(seed), mission: readMission(file), driverSettings });
    this.localiser = localiserFor(file);
    this.programs = Object.fromEntries(Object.entries(PROGRAMS).map(([name, Kind]) => [name, new Kind(this)]));
  }

  get faults() {
    return { ...this.kills, ...this.network.faults };
  }

  get offences() {
    const { jobLog } = this;
    // A job that is done twice repeats itself, and one that is lost makes the other repeat itself.
    const repeats = jobLog.filter(({ job }, index) => job !== 'restart' && job === jobLog[index - 1]?.job);
    return [...this.#offences, ...repeats.map(({ job, goal }) => `${job} twice in a row, by ${goal}`)];
  }

  between(least, most) {
    return least + (most - least) * this.random();
  }

  driveTowards(goal) {
    const { x, y } = this.position;
    const share = (3 * TICK) / distance(this.position, goal);
    this.position =
      share >= 1 ? { x: goal.x, y: goal.y } : { x: x + share * (goal.x - x), y: y + share * (goal.y - y) };
    for (const [name, [x, y]] of Object.entries(NODES)) {
      if (distance(this.position, { x, y }) <= 0.5) this.#passed.add(name);
    }
    if (this.time > this.#halt?.at + STOPPING_SECONDS) this.#offences.push(`moved after ${this.#halt.command}`);
  }

  suffer(faults) {
    this.network.faultRate = 0.01;
    this.killRate = 0.008;
    while (Object.values(this.faults).reduce((sum, count) => sum + count) < faults) this.#tick();
    this.network.faultRate = this.killRate = 0;
    return this;
  }

  /** Runs on without faults, and returns how many jobs were done meanwhile. */
  recover(seconds) {
    const before = this.jobLog.length;
    for (const end = this.time + seconds; this.time < end;) this.#tick();
    return this.jobLog.length - before;
  }

  #tick() {
    this.time += TICK;
    const blackout = this.random() < this.killRate / 8;
    for (const name of Object.keys(PROGRAMS)) this.#run(name, blackout);
    const programs = Object.values(this.programs);
    // Two rounds, so that most answers come at once.
    this.network.deliver(programs);
    this.network.deliver(programs);
    if (this.programs.planner.isAlive) this.#operate(this.programs.planner);
    this.#checkVisit();
  }

  #run(name, blackout) {
    const program = this.programs[name];
    if (program.isAlive) {
      if (this.random() < this.killRate) program.fuse = Math.floor(this.between(0, 6));
      if (blackout) program.isAlive = false;
      else program.tick();
    } else if (!this.#restartAt[name]) {
      this.kills[name]++;
      this.#restartAt[name] = this.time + (this.random() < 0.1 ? 15 : this.between(0.2, 2));
    } else if (this.time >= this.#restartAt[name]) {
      this.#restartAt[name] = undefined;
      this.programs[name] = new PROGRAMS[name](this);
    }
  }

  /** The operator stops the robot now and then, and looks at its gripper when asked to. */
  #operate(planner) {
    const { supervisor, rig } = planner;
    const { server } = this.programs;
    const halt = this.#halt;
    const send = (command) => supervisor.command(command).accepted && planner.isAlive && ++this.commands[command];
    const job = supervisor.snapshot.ledger?.job;
    const isStill = !(server.isAlive && server.isBusy);
    this.askedAt = job && /Nobody knows/.test(rig.status.message) && isStill ? (this.askedAt ?? this.time) : undefined;
    if (this.time > this.askedAt + MAX_DELAY) {
      send(this.jobLog.some(({ goal }) => goal === job.goal) ? 'job done' : 'job failed');
    } else if (!halt && this.random() < this.killRate / 4) {
      const command = this.random() < 0.6 ? 'pause' : 'cancel';
      // A command that a kill cuts short may or may not have been kept, so the operator undoes it all the same.
      this.#halt = { command, at: send(command) ? this.time : Infinity, until: this.time + this.between(0, 25) };
    } else if (this.time > halt?.until && (halt.command === 'pause' || (!job && isStill))) {
      if (halt.command === 'cancel') this.jobLog.push({ job: 'restart' });
      halt.at = Infinity;
      if (send(halt.command === 'pause' ? 'resume' : 'restart')) this.#halt = undefined;
    }
  }

  /** The planner may count a visit only to a node that the robot has been at. */
  #checkVisit() {
    const place = this.programs.planner.supervisor.snapshot.ledger?.state?.split('/')[0];
    if (!place || !this.programs.planner.isAlive || place === this.counted) return;
    if (!this.#passed.has(place)) this.#offences.push(`a visit to ${place} was invented`);
    this.#passed.delete(this.counted);
    this.counted = place;
  }
}
