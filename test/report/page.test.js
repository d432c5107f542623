/* global document, PointerEvent */
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { launchBrowser, NARROW, openReport, WIDE } from '../support/browser.js';
import { folderWith, rondo } from '../support/cli.js';
import { bentMission, floorFiles } from '../support/floors.js';
import { bridge, desk, missionFile, move, office, warehouse } from './missions.js';

function reportOf(mission, expectedStatus = 0) {
  const file = missionFile(mission);
  const report = join(dirname(file), 'report.html');
  const { status, stderr } = rondo(['plan', file, '--report', report]);
  assert.equal(status, expectedStatus, stderr);
  return report;
}

/** Moves the mouse to the first state whose name matches, and returns the tooltip's rows. */
async function hover(page, name) {
  await page.locator('#picture').scrollIntoViewIfNeeded();
  const at = await page.evaluate((source) => {
    const [picture, tooltip] = ['picture', 'tooltip'].map((id) => document.getElementById(id));
    const { left, right, top, bottom } = picture.getBoundingClientRect();
    for (let clientY = Math.ceil(top) + 2; clientY < bottom; clientY += 16) {
      for (let clientX = Math.ceil(left) + 2; clientX < right; clientX += 16) {
        picture.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY }));
        if (!tooltip.hidden && new RegExp(source).test(tooltip.querySelector('b')?.textContent))
          return [clientX, clientY];
      }
    }
    return undefined;
  }, name.source);
  assert.ok(at, `no state's name matches ${name}`);
  await page.mouse.move(0, 0);
  await page.mouse.move(...at);
  return (await page.innerText('#tooltip')).split(/\n+/).map((row) => row.replace(/\s+/g, ' '));
}

/** The picture, once what was asked for has been painted. */
async function picture(page) {
  await page.waitForSelector('body[aria-busy=false]');
  return page.$eval('#scene', (canvas) => canvas.toDataURL());
}

async function chooseStage(page, text) {
  const titles = await page.locator('#layer option').allTextContents();
  await page.selectOption('#layer', { index: titles.findIndex((title) => text.test(title)) });
  return picture(page);
}

function coloursOn(page) {
  return page.$eval('#scene', (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
}

describe('the HTML report', () => {
  let browser;
  let opened = [];

  async function open(report, viewport) {
    opened.push(await openReport(browser, report, viewport));
    return opened.at(-1).page;
  }

  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  afterEach('has logged nothing, thrown nothing and requested nothing', async () => {
    const complaints = opened.flatMap(({ complaints }) => complaints);
    await Promise.all(opened.map(({ page }) => page.close()));
    opened = [];
    assert.deepEqual(complaints, []);
  });

  it("draws a roadmap's routes round its walls, and tells the coordinates of any point", async () => {
    const file = bentMission();
    const report = join(dirname(file), 'report.html');
    assert.equal(rondo(['plan', file, '--report', report]).status, 0);
    const page = await open(report);
    const { x, y, width, height } = await page.locator('#picture').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    assert.match(await page.innerText('#tooltip'), /^x (4\.9|5\.0)\d, y (2\.9|3\.0)\d$/);
    // The route is the only blue on the line down the middle of the picture.
    const blueAt = await page.$eval('#scene', (canvas) => {
      const { data } = canvas.getContext('2d').getImageData(canvas.width / 2, 0, 1, canvas.height);
      return [...Array(canvas.height).keys()]
        .filter((row) => data[4 * row + 2] > data[4 * row] + 100)
        .map((row) => row / canvas.height);
    });
    assert.ok(blueAt.length > 0 && blueAt.every((share) => Math.abs(share - 0.29) < 0.03), String(blueAt));
  });

  const kinds = [
    ['a graph', office(), 0],
    ['a map', warehouse(60, 40), 0],
    ['a model without poses', office({ poses: false }), 0],
    ['an infeasible task', bridge(), 1],
    ['a task that contradicts itself', desk({ formula: 'G F work & G !work' }), 1],
  ];
  for (const [kind, mission, status] of kinds) {
    it(`draws ${kind} within the window's width, wide and narrow`, async () => {
      const report = reportOf(mission, status);
      for (const viewport of [WIDE, NARROW]) {
        const page = await open(report, viewport);
        assert.ok((await coloursOn(page)) > 20);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
      }
    });
  }

  it('gives the action under the mouse, and what each alternative would cost', async () => {
    const page = await open(reportOf(office()));
    const rows = ['hall', 'lift costs 3, to desk', 'stairs costs 4 more', 'back breaks the task'];
    assert.deepEqual((await hover(page, /^hall$/)).slice(0, 4), rows);
  });

  it("shows a map's policy for each stage", async () => {
    const page = await open(reportOf(warehouse(30, 1, 0)));
    const loaded = await chooseStage(page, /dropoff/);
    const outwards = await hover(page, /^15,0$/);
    assert.deepEqual(outwards.slice(0, 2), ['15,0 x 15.50, y 0.50', 'east costs 1']);
    assert.ok(outwards.includes('west costs 2 more'));
    await page.$eval('#position', (slider) => Object.assign(slider, { value: 40 }).dispatchEvent(new Event('input')));
    assert.notEqual(await picture(page), loaded);
    assert.equal((await hover(page, /^15,0$/))[1], 'west costs 1');
  });

  it("steps through a run, with the automaton's state in view", async () => {
    const page = await open(reportOf(office()));
    const stage = () => page.getAttribute('.stage.current', 'data-stage');
    const loaded = await stage();
    assert.match(await page.innerText('#moment'), /Step 0.*at dock, next out/);
    await page.click('#step');
    await page.click('#step');
    assert.match(await page.innerText('#moment'), /Step 2.*at desk, next home.*cost of 5/);
    assert.notEqual(await stage(), loaded);
    await page.click('#back');
    assert.equal(await stage(), loaded);
  });

  it('plays and pauses the run', async () => {
    const page = await open(reportOf(office()));
    await page.click('#play');
    await page.waitForFunction(() => document.getElementById('position').valueAsNumber >= 1);
    await page.getByRole('button', { name: 'Pause' }).click();
    const paused = await page.innerText('#moment');
    await page.waitForTimeout(700);
    assert.equal(await page.innerText('#moment'), paused);
  });

  it("labels the automaton's arrows with short conditions", async () => {
    const page = await open(reportOf(office()));
    const conditions = async (kind) =>
      (await page.locator(`.arrow.${kind} text`).allTextContents()).map((text) => text.split(' [')[0]);
    assert.deepEqual(await conditions('cycle'), ['pickup']);
    assert.deepEqual(await conditions('broken'), ['pickup']);
  });

  it('shows where the time and the cost go', async () => {
    const page = await open(reportOf(office()));
    assert.match(await page.innerText('#usage'), /home\s+33\.3%\s+44\.4%/);
    const pictures = new Set([await picture(page)]);
    for (const view of ['Time', 'Cost']) {
      await page.locator('.tabs').getByText(view).click();
      pictures.add(await picture(page));
    }
    assert.equal(pictures.size, 3);
    assert.equal((await hover(page, /^desk$/)).at(-1), '33% of the steps, 44% of the cost');
  });

  it('shows the detour of a rare obligation within the first cycles of its run', async () => {
    const page = await open(reportOf(desk()));
    assert.match(await page.innerText('header'), /once after every 1,899 cycles/);
    for (let step = 0; step < 3; step++) await page.click('#step');
    assert.match(await page.innerText('#moment'), /at plug, next back/);
  });

  it('lists and plays the path that defeats an infeasible task', async () => {
    const page = await open(reportOf(bridge(), 1));
    assert.match(await page.innerText('#failure'), /0\s+gate\s+cross\s+1\s+river\s+wet\s+10%/);
    await page.click('#step');
    assert.match(await page.innerText('#moment'), /task broken: at river/);
    assert.equal(await page.textContent('.stage.current text'), 'task broken');
  });

  it("keeps names from the user's file as text", async () => {
    const names = { hall: '</script><b id=hall>', lift: '"><i id=lift>&amp;', dropoff: "<u id=dropoff>'<!--" };
    const page = await open(reportOf(office({ poses: false, ...names })));
    const rows = await hover(page, /script/);
    assert.deepEqual(rows.slice(0, 2), [names.hall, `${names.lift} costs 3, to desk`]);
    for (const name of Object.values(names)) assert.ok((await page.innerText('#facts')).includes(name));
    assert.equal(await page.locator('#hall, #lift, #dropoff').count(), 0);
  });

  it('colours only the labels that matter if a graph has more labels than there are colours', async () => {
    const mission = office();
    mission.model.labels = Object.fromEntries(Array.from({ length: 12 }, (_, row) => [`row${row}`, ['hall']]));
    const page = await open(reportOf(mission));
    assert.deepEqual((await page.innerText('#legend')).match(/row\d+|pickup|dropoff/g), ['pickup', 'dropoff']);
  });

  it('draws the part of a large model without poses that lies near the run', async () => {
    const count = 3000;
    const state = (index) => ({
      labels: index === 0 ? ['work'] : [],
      actions: { on: move(`s${(index + 1) % count}`), home: move('s0', 9000) },
    });
    const states = Object.fromEntries(Array.from({ length: count }, (_, index) => [`s${index}`, state(index)]));
    const page = await open(reportOf({ task: { formula: 'G F work' }, model: { initial: 's0', states } }));
    assert.match(await page.innerText('#viewer'), /shows 500 of 3,000 states/);
  });

  it('holds every cell of a million-state map in under 10 MB', async () => {
    const report = reportOf(warehouse(1060, 1060));
    assert.ok(statSync(report).size < 10e6);
    const page = await open(report);
    assert.match(await page.innerText('#facts'), /1,0\d\d,\d\d\d states/);
    assert.doesNotMatch(await page.innerText('#viewer'), /one cell stands for/);
    assert.match((await hover(page, /^5\d\d,/))[1], /^(south|west) costs 1$/, 'towards the pickup');
  });

  describe('with variables', () => {
    /** A robot that serves calls at b and charges at a, where `floor` says what the places are. */
    const courier = (floor) => ({
      task: { formula: 'G (call -> F serve)', per: 'time' },
      model: {
        ...floor,
        wait: 5,
        variables: { call: { initial: false, rises: 60 } },
        jobs: {
          serve: { at: 'b', if: 'call', cost: 2, set: { call: false } },
          charge: { at: 'a', cost: 20, recharge: 1 },
        },
        penalties: [
          { while: 'call', rate: 5 },
          { while: '!b', rate: 1 },
        ],
        battery: { lasts: 100, levels: 100 },
      },
    });
    const map = join(folderWith(floorFiles({ size: [5, 3], resolution: 1 })), 'map.yaml');
    const onMap = { file: map, initial: [0.5, 1.5], labels: { a: { point: [0.5, 1.5] }, b: { point: [4.5, 1.5] } } };
    const graph = {
      a: { pose: [0, 0], actions: { go: move('b', 4) } },
      b: { pose: [4, 1], actions: { go: move('a', 4) } },
    };
    const floors = {
      graph: [{ initial: 'a', states: graph }, /^b/, /^go /],
      roadmap: [{ ...onMap, roadmap: true }, /^b/, /^goto_a /],
      'map of cells': [{ ...onMap, cell_size: 1, slip: 0 }, /^4,1/, /^west /],
    };

    for (const [kind, [floor, b, leaving]] of Object.entries(floors)) {
      it(`shows the policy on a ${kind} for the values that are picked`, async () => {
        const page = await open(reportOf(courier(floor)));
        const rowsAtB = async (call, level) => {
          await page.setChecked('[name=call]', call);
          await page.fill('[name=battery]', String(level));
          await picture(page);
          return hover(page, b);
        };
        const [heading, action] = await rowsAtB(true, 75);
        assert.match(`${heading}\n${action}`, /call · battery 75%.*\nserve costs 12/);
        assert.match((await rowsAtB(false, 75))[1], /^wait /);
        assert.match((await rowsAtB(false, 15))[1], leaving);
        assert.match((await rowsAtB(false, 0))[1], /never here in this stage with these values/);
      });
    }

    it('plots the battery of the played run, which the controls follow', async () => {
      const page = await open(reportOf(courier(floors.graph[0])), NARROW);
      const points = (await page.getAttribute('#battery polyline', 'points')).split(' ').map((at) => at.split(','));
      const step = points.findIndex(([, y]) => y > 50);
      await page.fill('#position', String(step));
      const [x, y] = points[step].map(Number);
      assert.match(await page.innerText('#moment'), new RegExp(`battery ${100 - y}%`));
      assert.equal(await page.inputValue('[name=battery]'), String(100 - y));
      const [plot, cursor] = await page.$$eval('#battery svg, #cursor', (parts) =>
        parts.map((part) => part.getBoundingClientRect().toJSON()),
      );
      assert.ok(Math.abs((cursor.x - plot.x) / plot.width - x / 1000) < 0.01);
      assert.ok(points.some(([, height], at) => at > step && height === '0.0'));
    });
  });

  it('keeps the floor plan when one state has no pose', async () => {
    const states = {
      a: { pose: [0, 0], labels: ['p'], actions: { go: move('b', 1) } },
      b: { pose: [30, 0], actions: { go: move('c', 1) } },
      c: { pose: [30, 10], actions: { go: move('asleep', 1) } },
      asleep: { actions: { go: move('a', 1) } },
    };
    const page = await open(reportOf({ task: { formula: 'G F p' }, model: { initial: 'a', states } }));
    assert.match(await page.innerText('#scale'), /\d m/);
    assert.match(await page.innerText('#viewer'), /without a pose are drawn near their neighbours/);
    assert.match((await hover(page, /^asleep/))[1], /^go /);
  });
});
