// The planner, a driver and a job server, each with Rondo's own behaviour inside and a simulated network outside.
import { isDeepStrictEqual } from 'node:util';
import { JobRunner } from '../../dist/robot/job-runner.js';
import { Pilot } from '../../dist/robot/pilot.js';
import { actionMessage } from '../../dist/ros/messages/action-message.js';
import { distance } from '../../dist/util/geometry.js';
import { Rig } from '../supervisor/rig.js';

export const DRIVER_SETTINGS = {
  planner_timeout: 3,
  move_timeout: 60,
  job_duration: 2,
  retry_delay: 0.2,
  job_accept_timeout: 10,
  repeatable_jobs: '',
};

class Program {
  isAlive = true;
  /** How many more things it does before it is killed, which may be in the middle of an event. */
  fuse = Infinity;
  #foundAt = new Map();
  #timers = new Map();

  constructor(scene) {
    this.scene = scene;
    this.startedAt = scene.time;
  }

  /** Whether it lives to do one more thing that the world can see. */
  acts() {
    return (this.isAlive &&= this.fuse-- > 0);
  }

  publish(topic, message) {
    if (this.acts()) this.scene.network.send(topic, message);
  }

  /** Discovery takes a while, and another while for each topic. */
  hears(topic) {
    if (!this.isAlive || !(topic in this)) return false;
    if (!this.#foundAt.has(topic)) this.#foundAt.set(topic, this.startedAt + this.scene.between(0, 1));
    return this.scene.time >= this.#foundAt.get(topic);
  }

  isDue(timer, seconds) {
    const isDue = this.scene.time >= (this.#timers.get(timer) ?? 0);
    if (isDue) this.#timers.set(timer, this.scene.time + seconds);
    return isDue;
  }
}

export class PlannerProgram extends Program {
  constructor(scene) {
    super(scene);
    const { disk } = scene;
    this.rig = new Rig({
      checkpoints: {
        name: disk.name,
        load: () => disk.load(),
        replaced: () => false,
        save: (checkpoint) => this.acts() && disk.save(checkpoint),
        setAside: () => this.acts() && disk.setAside(),
      },
      wallTime: () => scene.time,
      robotTime: () => scene.time,
      send: (order, details) => this.publish('order', actionMessage({}, order, details)),
    });
    this.supervisor = this.rig.supervisor;
    this.supervisor.subscribe((snapshot) => this.#show(snapshot));
  }

  robotState(report) {
    this.supervisor.report(report);
  }

  jobReport(report) {
    this.supervisor.reportJob(report);
  }

  tick() {
    const { mission, random } = this.scene;
    if (!this.hasRead && random() < 0.4) {
      this.hasRead = true;
      this.supervisor.setStartingMission(mission.model, mission.task, 'digest');
    }
    if (this.rig.job && random() < 0.4) this.rig.finishPlan();
    this.supervisor.tick();
  }

  #show({ phase, standing, ledger }) {
    const isNews = phase !== this.shown?.phase || !standing !== !this.shown.standing;
    if (this.isDue('status', 0.5) || isNews) this.publish('status', this.rig.status);
    if (ledger && (this.isDue('ledger', 0.5) || !isDeepStrictEqual(ledger, this.shown?.ledger))) {
      this.publish('ledger', ledger);
    }
    this.shown = { phase, standing, ledger };
  }
}

export class DriverProgram extends Program {
  constructor(scene) {
    super(scene);
    const settings = { ...DRIVER_SETTINGS, ...scene.driverSettings };
    const common = { expectsLedger: () => true, warn() {}, wallTime: () => scene.time };
    this.jobs = new JobRunner(settings, {
      ...common,
      server: {
        available: () => scene.programs.server.isAlive,
        send: (goal, { action }) => this.publish('goal', { goal, job: action }),
        ask: (goal) => this.publish('question', goal),
        cancel: (goal) => this.publish('cancellation', goal),
      },
      newGoal: () => `goal ${++scene.goals}`,
      stands: (step) => this.pilot.stands(step),
      report: (report) => this.publish('jobReport', report),
    });
    this.pilot = new Pilot(settings, {
      ...common,
      followsEdges: true,
      move: ({ to }, done) => {
        this.move = { to, done };
        return { stop: () => this.#endMove('stopped') };
      },
      job: (order, done) => this.jobs.start(order, done),
      report: (state, step) => this.publish('robotState', (this.report = { state, step })),
      robotTime: () => scene.time,
    });
    this.pilot.setLocaliser(scene.localiser);
  }

  order(order) {
    this.pilot.hearOrder(order);
  }

  status(status) {
    this.pilot.hearStatus(status);
  }

  ledger(ledger) {
    this.pilot.hearLedger(ledger);
    this.jobs.hearLedger(ledger);
  }

  answer({ goal, answer }) {
    this.jobs.hearAnswer(goal, answer);
  }

  tick() {
    const { scene } = this;
    if (this.move && this.acts()) scene.driveTowards(this.move.to);
    this.pilot.hearPose({ ...scene.position, yaw: 0 });
    if (this.move && distance(scene.position, this.move.to) === 0) this.#endMove('succeeded');
    this.jobs.settle();
    if (this.report && this.pilot.idle && this.isDue('repeat', 0.25)) this.publish('robotState', this.report);
  }

  #endMove(outcome) {
    const { done } = this.move;
    this.move = undefined;
    done(outcome);
  }
}

/** It may be slow to accept a goal, refuse to cancel it, fail, and forget a result. It shares no code with Rondo. */
export class ServerProgram extends Program {
  #goals = new Map();

  get isBusy() {
    return [...this.#goals.values()].some(({ result }) => !result);
  }

  goal({ goal, job }) {
    const { time, random } = this.scene;
    if (this.#goals.has(goal)) return;
    const acceptAt = time + (random() < 0.1 ? 4 : 0);
    this.#goals.set(goal, { job, acceptAt, endAt: acceptAt + this.scene.between(0.1, 2) });
  }

  question(goal) {
    const known = this.#goals.get(goal);
    if (!known?.isAccepted || known.result) this.publish('answer', { goal, answer: known?.result ?? 'unknown' });
    else known.isAskedAfter = true;
  }

  cancellation(goal) {
    const known = this.#goals.get(goal);
    if (!known?.isAccepted) return;
    this.publish('answer', { goal, answer: 'cancel_heard' });
    if (!known.result && this.scene.random() < 0.5) this.#end(goal, known, 'canceled');
  }

  tick() {
    const { time, random } = this.scene;
    for (const [goal, known] of this.#goals) {
      if (!known.isAccepted && time >= known.acceptAt) {
        known.isAccepted = true;
        this.publish('answer', { goal, answer: 'accepted' });
      }
      if (!known.result && time >= known.endAt) this.#end(goal, known, random() < 0.85 ? 'succeeded' : 'aborted');
      if (time > known.endAt + 10) this.#goals.delete(goal);
    }
  }

  #end(goal, known, result) {
    known.result = result;
    if (result === 'succeeded' && this.acts()) this.scene.jobLog.push({ goal, job: known.job });
    if (known.isAskedAfter) this.publish('answer', { goal, answer: result });
  }
}
