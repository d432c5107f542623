import assert from 'node:assert/strict';
import { join } from 'node:path';
import { planJson } from '../../dist/report/json.js';
import { summaryText } from '../../dist/report/text/summary.js';
import { folderWith } from '../support/cli.js';
import { roadmapFiles } from '../support/floors.js';
import { namesOf } from '../support/mission-files.js';
import { planned as plannedFile } from '../support/tours.js';
import { bridge, desk, floor, GAMBLE, office, planned, warehouse } from './missions.js';

const summaryOf = (mission) => summaryText(planned(mission));

describe('the summary on a terminal', () => {
  it('gives the verdict, the cost per cycle and the cycle as a route', () => {
    const text = summaryOf(office());
    assert.match(text, /Optimal: cost 9 per cycle/);
    assert.match(text, /Likeliest cycle +dock \(pickup\) ─out→ hall ─lift→ desk \(dropoff\) ─home→ dock \(pickup\)\n/);
  });

  it('tells a route on a map by its stops, in metres', () => {
    const route = /pickup at \(0.5, 0.5\) ─48 steps→ dropoff at \(39.5, 9.5\) ─48 steps→ pickup/;
    assert.match(summaryOf(warehouse(40, 10, 0)).replace(/\s+/g, ' '), route);
  });

  it("does not repeat the labels that a state's name spells out", () => {
    const dimension = (node, moves) => ({ initial: node, nodes: { [node]: { connected_to: moves } } });
    const system = {
      state_dim: ['place', 'load'],
      state_models: { place: dimension('r1', { r1: 'on' }), load: dimension('loaded', {}) },
      actions: { on: { weight: 1, guard: '1' } },
    };
    const model = { file: 'system.json', labels: { work: 'r1+loaded' } };
    const text = summaryOf({ task: { formula: 'G F work' }, model, files: { 'system.json': JSON.stringify(system) } });
    assert.match(text, /cycle +r1\+loaded \(work\) ─on→/);
  });

  it('gives the bound, the detour and the notes when an obligation is rare', () => {
    const text = summaryOf(desk());
    assert.match(text, /Near optimal: cost 1\.01 per cycle\. The lower bound is 1\./);
    assert.match(text, /Detour +desk \(work\) ─go→ plug \(charge\) ─back→ desk \(work\)/);
    assert.match(text, /Note: "G F charge" is served once after every 1,899 cycles/);
  });

  it('tells each outcome of a gamble', () => {
    const text = summaryOf(GAMBLE);
    assert.match(text, /50% of runs, 2 per cycle\n +Way in +lobby ─toss→ cheap/);
    assert.match(text, /50% of runs, 8 per cycle\n +Way in +lobby ─toss→ dear/);
  });

  it('says that the costs are conditional when the task can fail', () => {
    assert.match(
      summaryOf(bridge({ min_probability: 0.5 })),
      /in 90% of runs; the costs are those of the runs that succeed/,
    );
  });

  it('explains an infeasible task, and gives no cost', () => {
    const text = summaryOf(bridge());
    assert.match(text, /Infeasible/);
    assert.match(text, /river/);
    assert.doesNotMatch(text, /per cycle|NaN/);
  });

  it('shows warnings, wrapped to 100 columns', () => {
    const text = summaryText({ ...planned(office()), warnings: ['beware '.repeat(40).trim()] });
    assert.equal(text.match(/beware/g).length, 40);
    assert.match(text, /^Warning: beware/m);
    assert.ok(text.split('\n').every((line) => line.length <= 100));
  });

  it('warns only if the route crosses unexplored grey that the map calls free', () => {
    const labels = { a: { point: [0.5, 0.5] }, b: { point: [4.5, 0.5] } };
    const subjectWithGreyAt = (...pixels) => {
      const mission = floor(5, 2, () => false, { labels }, { formula: 'patrol(a, b)' });
      const image = mission.files['floor.pgm'];
      for (const pixel of pixels) image[image.length - 10 + pixel] = 205;
      return planned(mission);
    };
    const crossing = subjectWithGreyAt(2, 7);
    assert.match(summaryText(crossing), /Warning: The route crosses unexplored space \(grey 205\)/);
    assert.match(planJson(crossing).warnings.at(-1), /"unknown: blocked"/);
    assert.doesNotMatch(summaryText(subjectWithGreyAt(2)), /The route crosses/);
  });

  it("leaves out the places where a roadmap's routes only pass between regions", () => {
    const files = roadmapFiles({}, { labels: { a: { circle: [1, 3, 0.5] }, b: { circle: [9, 3, 0.5] } } });
    const subject = plannedFile(join(folderWith(files), 'mission.yaml'));
    assert.ok(namesOf(subject.model).some((name) => name.startsWith('via@')));
    assert.match(summaryText(subject), /Likeliest cycle +b → start \(a\) → b\n/);
  });

  it('lets no name command the terminal', () => {
    const text = summaryText({ ...planned(office()), name: '\u001b[2Jmission\u009b' });
    assert.ok(text.startsWith('\\x1b[2Jmission\\x9b'));
  });
});
