// A courier on the hospital's map: `npm run bench:courier -- DIR`, where DIR holds aws_hospital. It times the plan,
// and then runs it beside two rules written by hand, over the same calls.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'yaml';
import { loadMission } from '../dist/formats/mission/load.js';
import { planAndExplain } from '../dist/planner/explained.js';
import { Hospital } from './courier/hospital.js';
import { byHand, planned } from './courier/robots.js';

const DAYS = 100;

const text = readFileSync(new URL('courier/mission.yaml', import.meta.url), 'utf8');
const mission = parse(text);
const given = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.');
const file = ['', 'maps', 'data/maps'].map((part) => join(given, part, mission.model.file)).find(existsSync);
if (!file) {
  console.error('Usage: npm run bench:courier -- DIR, where DIR holds aws_hospital.');
  process.exit(2);
}

function table(titles, rows) {
  const lines = [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}

const whole = (number) => Math.round(number).toLocaleString('en-US');
const percent = (share) => `${(100 * share).toFixed(0)}%`;

const { model, plan } = planAndExplain(loadMission({ ...mission, model: { ...mission.model, file } }));
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const size = [text.trimEnd().split('\n').length, model.mdp.stateCount, model.mdp.outcomeState.length];
const effort = [process.uptime(), (userCPUTime + systemCPUTime) / 1e6, maxRSS / 1024];
table(
  ['Lines', 'States', 'Transitions', 'Verdict', 'Seconds', 'Processor seconds', 'Peak MB'],
  [[...size.map(whole), plan.status, ...effort.map(whole)]],
);

function run(title, robotFor) {
  const hospital = new Hospital(model.origin);
  const next = robotFor(hospital);
  while (hospital.time < DAYS * 86_400) hospital.act(next());
  const { waits, time, chargingTime, leastCharge, strandings } = hospital;
  waits.sort((a, b) => a - b);
  const mean = waits.reduce((sum, wait) => sum + wait, 0) / waits.length;
  const figures = [waits.length, mean, waits[Math.floor(0.95 * waits.length)], waits.at(-1)];
  return [title, ...figures.map(whole), percent(chargingTime / time), percent(leastCharge), strandings];
}

table(
  ['Robot', 'Calls served', 'Mean wait in s', '95% within', 'Longest', 'Charging', 'Least battery', 'Stranded'],
  [
    run("Rondo's plan", (hospital) => planned(hospital, model, plan)),
    run('First come first served, and charge at 20%', (hospital) => byHand(hospital, { topsUp: false })),
    run('The same, and charge whenever idle', (hospital) => byHand(hospital, { topsUp: true })),
  ],
);
