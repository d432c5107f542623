// Judges a run from Gazebo's own poses, against the map's image and the mission's shapes. It shares no code with Rondo.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { folderWith, ROOT } from '../support/cli.js';
import { Program } from '../support/ros.js';

const ROBOT_RADIUS = 0.15;
/** A label's cells may reach past its shape by half a cell. On a roadmap there is no slack. */
const JOB_SLACK_ON_CELLS = 0.1;

/** The distance from a point to the nearest pixel that is not free, up to half a metre. The map is not turned. */
function clearanceOn(mapFile) {
  const { image, resolution, origin, free_thresh } = parse(readFileSync(mapFile, 'utf8'));
  const text = readFileSync(join(dirname(mapFile), image), 'latin1');
  const [header, kind, ...sizes] = /^P([25])\s+(?:#.*\s+)*(\d+)\s+(\d+)\s+(\d+)\s/.exec(text);
  const [width, height, white] = sizes.map(Number);
  const body = text.slice(header.length);
  const greys = kind === '2' ? body.trim().split(/\s+/).map(Number) : Buffer.from(body, 'latin1');
  const reach = Math.ceil(0.5 / resolution);
  return ({ x, y }) => {
    const [u, v] = [(x - origin[0]) / resolution, (y - origin[1]) / resolution];
    let least = reach;
    for (let row = Math.floor(v) - reach; row <= v + reach; row++) {
      for (let column = Math.floor(u) - reach; column <= u + reach; column++) {
        if (1 - greys[(height - 1 - row) * width + column] / white <= free_thresh) continue;
        least = Math.min(least, Math.hypot(Math.max(column - u, 0, u - column - 1), Math.max(row - v, 0, v - row - 1)));
      }
    }
    return least * resolution;
  };
}

function distanceTo({ box, circle }, { x, y }) {
  if (circle) return Math.max(0, Math.hypot(x - circle[0], y - circle[1]) - circle[2]);
  return Math.hypot(Math.max(box[0] - x, 0, x - box[2]), Math.max(box[1] - y, 0, y - box[3]));
}

/** Starts `npm run gazebo`. Its `events` are those that the trace has so far. */
export function startInGazebo(missionFile, options, { env, trace = join(folderWith(), 'trace.jsonl') } = {}) {
  writeFileSync(trace, '');
  const command = [join(ROOT, 'gazebo/run.js'), missionFile, '--json', '--trace', trace, ...options];
  const lines = () => readFileSync(trace, 'utf8').split('\n').slice(0, -1);
  return {
    program: new Program(process.execPath, command, { env }),
    events: () => lines().map((line) => JSON.parse(line)),
  };
}

/** Runs it to the end, and returns its exit status, result and trace. */
export async function runInGazebo(missionFile, options, trace) {
  const { program, events } = startInGazebo(missionFile, options, { trace });
  const { status, stdout, stderr } = await program.ended;
  assert.ok(status < 2, stderr);
  return { status, stderr, result: JSON.parse(stdout), events: events() };
}

/** The jobs that the robot reported, each with the span of time that the mission gives it. */
function jobsIn(events, model) {
  const reports = events.filter(({ event, state }) => event === 'report' && state.includes('/'));
  return reports.map(({ state, time }) => {
    const name = state.split('/')[1];
    return { name, from: time - model.jobs[name].cost, to: time };
  });
}

/** Reckons the battery anew from the clock and the charges, and returns its level as each charge begins. */
function judgeBattery({ battery: { lasts, reserve }, jobs: rules }, jobs, poses) {
  const levels = [];
  // The robot starts on its dock, and stays full until it leaves.
  let since = poses.find((pose) => Math.hypot(pose.x - poses[0].x, pose.y - poses[0].y) > 0.02).time;
  for (const { from, to } of jobs.filter(({ name }) => rules[name].recharge === 1)) {
    levels.push(1 - (from - since) / lasts);
    const [before, after] = [from, to].map((time) => poses.find((pose) => pose.time >= time).battery);
    assert.ok(Math.abs(before - levels.at(-1)) < 0.04 && after > 0.99, `a charge from ${before} to ${after}`);
    since = to;
  }
  const least = Math.min(...levels, 1 - (poses.at(-1).time - since) / lasts);
  assert.ok(levels.length > 0, 'it never charged');
  assert.ok(least >= reserve, `the battery fell to ${least}`);
  return levels;
}

/** Runs deliveries, with a push on the way if one is given, and checks every rule. Returns the result and more. */
export async function judgeDeliveries(missionFile, { simulator, deliveries, forbidden, push, trace }) {
  const { model } = parse(readFileSync(missionFile, 'utf8'));
  const options = [
    '--simulator',
    simulator,
    '--cycles',
    String(deliveries + 1),
    ...(push ? ['--push', push.join()] : []),
  ];
  const { status, stderr, result, events } = await runInGazebo(missionFile, options, trace);
  assert.equal(status, 0, stderr);
  assert.equal(result.simulator, simulator);

  const poses = events.filter(({ event }) => event === 'pose');
  const least = (measure) =>
    poses.reduce((smallest, pose) => Math.min(smallest, measure(pose)), Infinity) - ROBOT_RADIUS;
  const wallGap = least(clearanceOn(resolve(dirname(missionFile), model.file)));
  const forbiddenGap = least((pose) => distanceTo(model.labels[forbidden], pose));
  assert.ok(wallGap > 0 && result.wall_contacts === 0, `it touched a wall: ${wallGap} m`);
  assert.ok(forbiddenGap > 0, `it entered the forbidden region: ${forbiddenGap} m`);

  const jobs = jobsIn(events, model);
  for (const { name, from, to } of jobs) {
    const place = model.labels[model.jobs[name].at];
    const slack = model.roadmap ? 0 : JOB_SLACK_ON_CELLS;
    const outside = poses.find((pose) => pose.time >= from && pose.time <= to && distanceTo(place, pose) > slack);
    assert.equal(outside, undefined, `${name} outside its place: ${JSON.stringify(outside)}`);
  }
  const carrying = jobs.filter(({ name }) => !model.jobs[name].recharge);
  assert.equal(carrying.map(({ name }) => name).join(' '), `${'pickup dropoff '.repeat(deliveries)}pickup`);
  if (push) {
    const landing = events.find(({ event }) => event === 'push');
    assert.equal(carrying.findLast(({ to }) => to < landing.time).name, 'pickup');
  }
  const charges = model.battery ? judgeBattery(model, jobs, poses) : [];
  return { ...result, wall_gap: wallGap, forbidden_gap: forbiddenGap, charged_at: charges };
}
