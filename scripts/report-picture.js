// Makes docs/report.png, the picture of docs/guides/report.md: `node scripts/report-picture.js`, after a build.
import { join } from 'node:path';
import { launchBrowser, openReport } from '../test/support/browser.js';
import { folderWith, rondo, ROOT } from '../test/support/cli.js';

const report = join(folderWith(), 'report.html');
rondo(['plan', join(ROOT, 'config/recharge.yaml'), '--report', report], { stdio: 'inherit' });
const browser = await launchBrowser();
const { page } = await openReport(browser, report, { width: 1200, height: 800 }, { deviceScaleFactor: 1.5 });
for (let step = 0; step < 6; step++) await page.click('#step');
await page.evaluate('scrollTo(0, 0)');
await page.waitForSelector('body[aria-busy=false]');
const [main, moment] = await Promise.all(['main', '#moment'].map((part) => page.locator(part).boundingBox()));
await page.screenshot({
  path: join(ROOT, 'docs/report.png'),
  fullPage: true,
  clip: { ...main, height: moment.y + moment.height + 6 - main.y },
});
await browser.close();
