import assert from 'node:assert/strict';
import { join } from 'node:path';
import { folderWith } from '../../support/cli.js';
import { graphMission } from '../../support/places.js';
import { Site } from './site.js';

export const QUICK = { max_speed: 1.5, max_turn_rate: 4, retry_delay: 0, job_server: 'do_job' };

/** A robot that stands at the shelf, with the bay some metres east. Each program can be started again. */
export class Delivery extends Site {
  checkpoint = join(folderWith(), 'checkpoint.json');

  constructor(metres = 1.5) {
    super(graphMission({ a: [0, 0], b: [metres, 0] }, ['ab'], { shelf: ['a'], bay: ['b'] }));
  }

  async start(parameters = {}, ...quirk) {
    this.parameters = { ...QUICK, ...parameters };
    [this.robot] = await Promise.all([
      this.base(),
      this.startServer(...quirk),
      this.startPlanner(),
      this.startDriver(),
    ]);
    assert.equal((await this.server.next('goal')).job, 'pickup');
    return this;
  }

  async startServer(...quirk) {
    this.server = await this.script('action_server.py', 'job', 'do_job', ...quirk);
  }

  async startPlanner() {
    this.node = await this.planner({ checkpoint_file: this.checkpoint });
  }

  async startDriver() {
    this.driver = await this.rondo(['drive', this.mission], this.parameters);
  }

  /** The job that the server is asked for next. */
  async nextJob() {
    return (await this.server.next('goal')).job;
  }

  /** The server loses its memory during the pickup, along with the driver. */
  async loseJob() {
    await Promise.all([this.server.stop('SIGKILL'), this.driver.stop('SIGKILL')]);
    await Promise.all([this.startServer(), this.startDriver()]);
    return this;
  }
}
