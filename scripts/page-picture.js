// Makes docs/page.png, the README's picture: `node scripts/page-picture.js`, after a build.
import { join } from 'node:path';
import { launchBrowser } from '../test/support/browser.js';
import { folderWith, ROOT } from '../test/support/cli.js';
import { addressOf, UiPage } from '../test/support/page.js';
import { startRondo, stopAll } from '../test/support/ros.js';

const mission = `
task:
  formula: deliver(pick, drop) & avoid(wet)
model:
  file: ${JSON.stringify(join(ROOT, 'config/workshop_map.yaml'))}
  roadmap: true
  robot_radius: 0.25
  speed: 0.5
  initial: [1.25, 7.25]
  labels:
    dock: { point: [1.25, 7.25] }
    store: { point: [1, 1] }
    bench: { point: [10.75, 4.25] }
    office: { point: [10.5, 7] }
    wet: { box: [4.5, 0.5, 6.5, 1.7] }
  variables:
    load: { range: [0, 1], initial: 0 }
  jobs:
    pick: { at: store, cost: 10, success: 0.8, set: { load: 1 }, if: load = 0 }
    drop: { at: bench, cost: 5, set: { load: 0 }, if: load = 1 }
    charge: { at: dock, cost: 60, recharge: 0.5 }
  battery: { lasts: 1800 }
`;
const file = join(folderWith({ 'm.yaml': mission }), 'm.yaml');
const browser = await launchBrowser();
try {
  const address = await addressOf(await startRondo(['demo', file, '--cycles', '1000000']));
  const ui = await UiPage.open(browser, address, { viewport: { width: 1200, height: 765 }, deviceScaleFactor: 1.5 });
  await ui.reads('#status', /So far([4-9]|\d\d+) cycles/);
  await ui.press('Close an area');
  await ui.drag([7, 3.4], [9, 4.7]);
  await ui.reads('[aria-label=Closed]', /box/);
  await ui.page.waitForTimeout(20_000);
  await ui.clickAt([1.25, 7.25]);
  // On a busy machine the robot may have moved on before the picture is taken.
  const setsOut = /Atstore\/pickDoinggoto/;
  do {
    await ui.reads('#status', setsOut);
    await ui.page.screenshot({ path: join(ROOT, 'docs/page.png') });
  } while (!setsOut.test(await ui.page.textContent('#status')));
} finally {
  await browser.close();
  await stopAll();
}
