import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { readMission } from '../../dist/formats/mission/mission.js';
import { folderWith } from '../support/cli.js';
import { Rig } from './rig.js';

/** A supervisor on one of the missions with known answers, after `change` has edited it. */
export class SiteRig extends Rig {
  constructor(name, change = () => {}, ports = {}) {
    super(ports);
    const text = parse(readFileSync(new URL(`../missions/site/${name}.yaml`, import.meta.url), 'utf8'));
    change(text.model, text.task);
    const { model, task } = readMission(join(folderWith({ 'm.json': JSON.stringify(text) }), 'm.json'));
    this.supervisor.setStartingMission(model, task, name);
    this.start = text.model.initial;
    this.plan();
  }

  get values() {
    return Object.fromEntries(this.supervisor.snapshot.values);
  }

  get health() {
    return this.supervisor.snapshot.health;
  }

  begin(readings = {}, state = this.start) {
    return this.hear(readings).report(state).plan().wait(2.5);
  }

  hear(readings, id) {
    for (const [name, value] of Object.entries(readings)) this.supervisor.hearValue(name, +value, id);
    return this.wait(0.025);
  }
}
