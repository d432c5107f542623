import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { launchBrowser, NARROW } from '../support/browser.js';
import { folderWith, RONDO, ROOT } from '../support/cli.js';
import { addressOf, UiPage } from '../support/page.js';
import { rosEnv, startPython, startRondo, stopAll } from '../support/ros.js';

const TOKEN = 'a-token-of-these-tests';
const ODD_NAME = '=far <b>end';
const MISSION = `
task:
  formula: patrol(store, bench, "${ODD_NAME}") & avoid(wet)
  skip_unreachable: true
model:
  file: ${join(ROOT, 'config/workshop_map.yaml')}
  roadmap: true
  robot_radius: 0.25
  initial: [1, 1]
  variables: { lights: { initial: false } }
  labels:
    store: { point: [1, 1] }
    bench: { point: [10.75, 1] }
    "${ODD_NAME}": { point: [10.5, 7] }
    office: { point: [4, 7] }
    wet: { circle: [6, 1, 0.5] }
`;
const ODOMETRY = `
import rclpy
from nav_msgs.msg import Odometry
rclpy.init()
node = rclpy.create_node("base")
odom = Odometry()
odom.header.frame_id = "map"
odom.pose.pose.position.x, odom.pose.pose.position.y = 3.0, 4.0
out = node.create_publisher(Odometry, "/one/odom", 1)
node.create_timer(0.1, lambda: out.publish(odom))
rclpy.spin(node)
`;

const IN_TERMINAL = 'import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) != 0)';

const inNamespace = (namespace, ...parameters) => [
  ...['--ros-args', '-r', `__ns:=${namespace}`],
  ...parameters.flatMap((parameter) => ['-p', parameter]),
];

describe('the page beside real nodes, in Chromium', function () {
  let browser;
  let address;
  let ui;
  let planner;
  const robotAt = (state) => ui.page.locator(`#robot[data-state="${state}"]`).waitFor();

  /** Whether the robot is drawn within a few pixels of a point. */
  async function robotIsNear(point) {
    const [[x, y]] = await ui.pixelsOf(point);
    const box = await ui.page.locator('#robot').boundingBox();
    return Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) < 5;
  }

  before(async function () {
    // The first use of ROS on a machine builds it.
    this.timeout(1_200_000);
    await rosEnv();
    const file = join(folderWith({ 'm.yaml': MISSION }), 'm.yaml');
    planner = await startRondo(['node', ...inNamespace('/one', `mission_file:=${file}`)]);
    // The lights are left for the page to report.
    const remapping = ['-r', 'mission/variables/lights:=unheard'];
    await startRondo(['robot', file, ...inNamespace('/one', 'step_duration:=0.5'), ...remapping]);
    // With a mission and a ROS that is set up, it has both views.
    address = await addressOf(await startRondo(['ui', file, '--port', '0'], { env: { RONDO_UI_TOKEN: TOKEN } }));
    browser = await launchBrowser();
    ui = await UiPage.open(browser, address);
    await ui.press('Robots (1)');
    await ui.reads('#phase', /executing/);
  });
  afterEach(() => assert.deepEqual(ui.complaints, []));
  after(() => Promise.all([browser?.close(), stopAll()]));

  it('shows the robot, its route, the task, the variables and the cost', async () => {
    await robotAt('bench');
    await ui.page.locator('#route[points*=" "]').waitFor({ state: 'attached' });
    await ui.reads('#status', /Task now.*heading for/);
    const [, planned] = await ui.reads('#costs', /planned ([\d.]+).*observed [\d.]+/);
    // The triangle of the three sites has 27 m, and the shelves and the wet patch are in its way.
    assert.ok(planned > 27 && planned < 30, planned);
    await ui.page.getByLabel('lights').click();
    await ui.page.getByRole('checkbox', { name: 'lights', checked: true }).waitFor();
  });

  it('pauses and resumes', async () => {
    await ui.press('Pause');
    await ui.reads('#phase', /paused/);
    await ui.press('Resume');
    await ui.reads('#phase', /executing/);
  });

  it('sends the robot to a click, and says why it will not go where the task forbids', async () => {
    await ui.clickAt([6, 1]);
    await ui.press('Go here');
    await ui.page.locator('#answer[data-code=breaks_task]').waitFor();
    await ui.clickAt([4, 7]);
    await ui.press('Go here and wait');
    await robotAt('office');
    assert.ok(await robotIsNear([4, 7]));
    await ui.reads('#status', /Sent to.*office/);
    await ui.press('Resume');
    await robotAt('store');
  });

  it('closes an area and a place, and opens them again', async () => {
    const [whole] = await ui.reads('#costs .planned b', /[\d.]+/);
    await ui.press('Close an area');
    await ui.drag([10, 0.6], [11.4, 1.6]);
    await ui.reads('#status', /Left out.*bench/);
    await ui.reads('#status .warning', /bench/);
    await ui.reads('[aria-label=Closed]', /box (9\.9|10)/);
    await ui.page.locator('.closed polygon').waitFor();
    await ui.page.getByRole('button', { name: /^Open box/ }).click();
    await robotAt('bench');
    await ui.reads('#costs .planned b', new RegExp(whole));

    await ui.page.setViewportSize(NARROW);
    await ui.clickAt([10.5, 7]);
    await ui.press('Close this place');
    await ui.reads('#status', /Left out.*=far <b>end/);
    await ui.page.locator('.closed .sign').waitFor();
    assert.equal(await ui.overflows(), false);
    await ui.press(`Open "${ODD_NAME}"`);
    await ui.page.locator('[aria-label=Closed]').waitFor({ state: 'detached' });
    await robotAt(ODD_NAME);
  });

  it('downloads the history, in which names stay text', async () => {
    const [download] = await Promise.all([
      ui.page.waitForEvent('download'),
      ui.page.getByText('History as CSV').click(),
    ]);
    const csv = readFileSync(await download.path(), 'utf8');
    assert.match(csv, /"executing","'=far <b>end"/);
    assert.match(csv, /"goto office wait: accepted"[^]*"close box [^"]*: accepted"/);
  });

  it('obeys neither another site in the same browser, nor anyone without the token', async () => {
    const url = new URL('/api/command', address).href;
    const body = JSON.stringify({ planner: '/one', command: 'pause' });
    const headers = { 'content-type': 'application/json' };
    assert.equal((await fetch(url, { method: 'POST', headers, body })).status, 401);
    const foreign = { ...headers, authorization: `Bearer ${TOKEN}`, origin: 'http://site.example' };
    assert.equal((await fetch(url, { method: 'POST', headers: foreign, body })).status, 403);

    // Another port of the same host is sent the cookie, so the token does not stand in its way.
    const site = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<p>Elsewhere'));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    const other = await ui.page.context().newPage();
    try {
      await other.goto(`http://127.0.0.1:${site.address().port}/`);
      const options = { method: 'POST', mode: 'no-cors', credentials: 'include', body };
      await other.evaluate(([to, how]) => fetch(to, how).catch(() => {}), [url, options]);
    } finally {
      await other.close();
      site.close().closeAllConnections();
    }
    await robotAt('store');
    await robotAt('bench');
  });

  it("follows the robot's own pose", async () => {
    await startPython(['-c', ODOMETRY]);
    await ui.page.locator('#robot path').waitFor();
    assert.ok(await robotIsNear([3, 4]));
  });

  it('lists a later planner, draws a model that came by topic, and tells of a planner that has gone', async () => {
    await startRondo(['node', ...inNamespace('/two')]);
    await ui.press('/two');
    await ui.reads('#phase', /waiting/);
    await startRondo(['publish', join(ROOT, 'config/delivery.yaml'), ...inNamespace('/two')]);
    await planner.stop('SIGKILL');
    await ui.clickAt([7.5, 3.5]);
    await ui.press('Close this way');
    await ui.reads('[aria-label=Closed]', /ring office|office ring/);
    await ui.press('/one');
    await ui.reads('#phase', /silent/);
  });

  it('is served by the demo, which in a terminal drives on for it until Ctrl-C', async () => {
    const demo = await startPython(['-c', IN_TERMINAL, process.execPath, RONDO, 'demo']);
    const [, steps, page] = await demo.printed(/in ([\d,]+) steps[^]*Watch and steer the robot at (\S+)\s/, 280);
    await ui.page.goto(page);
    await ui.reads('#status', new RegExp(`cycles in (?!${steps})[\\d,]+ steps`));
    await robotAt('office');
    demo.child.stdin.write('\x03');
    assert.equal((await demo.ended).status, 0);
    await ui.reads('#alerts', /server cannot be reached/);
  });
});
