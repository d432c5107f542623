import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { launchBrowser, NARROW } from '../support/browser.js';
import { folderWith, rondo, RONDO, ROOT } from '../support/cli.js';
import { addressOf, UiPage } from '../support/page.js';
import { Program, stopAll } from '../support/ros.js';

const example = (name) => readFileSync(join(ROOT, 'config', name), 'utf8');
const examples = (...names) => Object.fromEntries(names.map((name) => [name, example(name)]));
const MAP = examples('workshop_map.yaml', 'workshop_map.pgm');
const costIn = (text) => Number(/Optimal: cost ([\d.]+)/.exec(text)?.[1] ?? assert.fail(text));

function assertNear(numbers, expected) {
  const isNear = (number, index) => Math.abs(number - expected.flat()[index]) < 0.06;
  assert.ok(numbers.flat().length === expected.flat().length && numbers.flat().every(isNear), `${numbers}`);
}

describe('the editor, in Chromium', () => {
  let browser;
  let ui;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());
  afterEach(async () => {
    await ui.page.close();
    await stopAll();
    assert.deepEqual(ui.complaints, []);
  });

  /** The cache folder is empty, as on a machine that has never had ROS. */
  async function edit(file, files, options) {
    const cwd = folderWith(files);
    const env = { PATH: process.env.PATH, XDG_CACHE_HOME: join(cwd, 'cache') };
    const program = new Program(process.execPath, [RONDO, 'ui', file, '--port', '0'], { cwd, env });
    ui = await UiPage.open(browser, await addressOf(program), options);
    await ui.planned();
    return cwd;
  }

  async function save() {
    await ui.press('Save');
    await ui.reads('#file span', /^saved$/);
  }

  it('leads from a bare map to a saved mission, without ROS', async () => {
    const folder = await edit('workshop_map.yaml', MAP);
    await ui.clickAt([1, 1], [10.75, 1]);
    await ui.type('Name of site1', 'store');
    await ui.press('store', 'site2', 'Add to task');
    const direct = costIn(await ui.planned());
    assert.ok(Math.abs(direct - 2 * 9.75) < 0.2, `${direct}`);

    await ui.press('Region');
    await ui.drag([4.5, 0.7], [6.5, 1.6]);
    await ui.page.getByLabel('Pattern').selectOption('avoid');
    await ui.press('region1', 'Add to task');
    const around = costIn(await ui.planned());
    assert.ok(around > direct + 0.2, `${around}`);

    await ui.press('Zone', 'Circle');
    await ui.drag([10.75, 1], [11.75, 1]);
    await ui.type('price of zone 1', '3');
    const priced = costIn(await ui.planned());
    assert.ok(Math.abs(priced - around - 2 * 2) < 0.3, `${priced}`);

    await ui.press('Region', 'Polygon');
    await ui.clickAt([8, 6.5], [10, 6.5], [9, 7.3], [8, 6.5]);
    await ui.press('Start');
    await ui.clickAt([3, 7]);
    await ui.press('Move');
    await ui.drag([1, 1], [1, 2]);
    await ui.type('Name of region1', 'Wet <b>floor');
    const shown = costIn(await ui.planned());
    assert.equal(existsSync(join(folder, 'mission.yaml')), false);
    await save();

    const { task, model } = parse(readFileSync(join(folder, 'mission.yaml'), 'utf8'));
    assert.equal(task.formula, 'patrol(store, site2) & avoid("Wet <b>floor")');
    assertNear(model.initial, [3, 7]);
    assertNear(model.labels.store.point, [1, 2]);
    assertNear(model.labels['Wet <b>floor'].box, [4.5, 0.7, 6.5, 1.6]);
    assertNear(model.labels.region2.polygon, [8, 6.5, 10, 6.5, 9, 7.3]);
    assertNear(model.zones[0].circle, [10.75, 1, 1]);
    assert.equal(costIn(rondo(['plan', 'mission.yaml'], { cwd: folder }).stdout), shown);
    assert.equal(await ui.page.locator('main b').count(), 0);
    assert.equal(existsSync(join(folder, 'cache')), false);
  });

  it('explains a fault and an impossible task, keeps comments, and saves over no other change', async () => {
    const original = example('recharge.yaml').replace('slip: 0.1', 'slip: 0.1      # measured');
    const file = join(await edit('m.yaml', { ...MAP, 'm.yaml': original }), 'm.yaml');
    await ui.type('Formula', 'deliver(load, unlaod)');
    assert.match(await ui.planned(), /m\.yaml:5.*unlaod/);
    await ui.type('Formula', 'deliver(load, unload) & avoid(store)');
    assert.match(await ui.planned(), /Infeasible[^]*store/);
    await ui.press('Undo');
    await ui.type('Name of store', 'depot');
    assert.match(await ui.planned(), /Near optimal|Feasible/);
    await save();
    const saved = original.replace('store: {', 'depot: {').replace('at: store', 'at: depot');
    assert.equal(readFileSync(file, 'utf8'), saved);

    // On cells the picture has its own units.
    await ui.press('Site');
    await ui.clickAt([6.25, 7.25]);
    await ui.reads('.places li', /at 6\.2\d, 7\.2\d/);
    const theirs = `${saved}# added elsewhere\n`;
    writeFileSync(file, theirs);
    await ui.press('Save');
    await ui.reads('#alerts', /m\.yaml was changed elsewhere/);
    assert.equal(readFileSync(file, 'utf8'), theirs);
    const [mine] = await Promise.all([ui.page.waitForEvent('download'), ui.press('Download my version')]);
    assert.match(readFileSync(await mine.path(), 'utf8'), /site1: \{ point/);
    await ui.press('Drop my changes and reload');
    await ui.reads('#file span', /^saved$/);
    assert.equal(await ui.page.locator('#text').inputValue(), theirs);

    writeFileSync(file, theirs.replaceAll('depot', 'shelf'));
    await ui.page.getByLabel('Name of shelf').waitFor();

    await ui.page.locator('summary').click();
    await ui.type("The mission's text", theirs.replace('formula: ', 'formula: !store & '));
    assert.match(await ui.planned(), /m\.yaml:5:.*single quotes/);
    await ui.type("The mission's text", theirs);
    await ui.planned();
    assert.ok(await ui.page.locator('#text').isVisible());
  });

  it('begins a mission on a graph, where a click picks a node', async () => {
    await edit('office_graph.geojson', examples('office_graph.geojson'));
    const { features } = JSON.parse(example('office_graph.geojson'));
    const lab = features.find(({ properties }) => JSON.stringify(properties).includes('"lab"'));
    await ui.press('Site');
    await ui.clickAt(lab.geometry.coordinates.slice(0, 2));
    await ui.press('site1', 'Add to task');
    assert.match(await ui.planned(), /Likeliest cycle\s.*lab \(.*site1/);
    assert.match(await ui.page.locator('#text').inputValue(), /^ {4}site1: \[lab\]$/m);
  });

  it('draws the map of a mission whose start is in a wall, so that a finger can mend it', async () => {
    const mission = `task: { formula: G F a }
model: { file: workshop_map.yaml, cell_size: 0.5, initial: [4, 5], labels: { a: { point: [1, 1] } } }`;
    await edit('m.yaml', { ...MAP, 'm.yaml': mission }, { viewport: NARROW, hasTouch: true });
    assert.match(await ui.planned(), /m\.yaml:2: initial/);
    await ui.button('Start').tap();
    await ui.page.touchscreen.tap(...(await ui.pixelsOf([6.2, 1.2]))[0]);
    assert.match(await ui.planned(), /Optimal/);
    assert.equal(await ui.overflows(), false);
  });
});
