// Drives the page of `rondo ui` as a person would: with the mouse, and by what is written on it.
import { WIDE } from './browser.js';

/** The address that a program prints for the page. */
export async function addressOf(program) {
  return (await program.printed(/page is at (\S+)\n/))[1];
}

export class UiPage {
  /** Faults of the page's script, and what its content security policy refused. */
  complaints = [];

  static async open(browser, address, options = {}) {
    const ui = new UiPage(await (await browser.newContext({ viewport: WIDE, ...options })).newPage());
    await ui.page.goto(address);
    return ui;
  }

  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => this.complaints.push(error.message));
    // Chromium logs each refusal of the server, and the page shows those itself.
    page.on('console', (line) => /^Failed to load resource/.test(line.text()) || this.complaints.push(line.text()));
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  async press(...names) {
    for (const name of names) await this.button(name).click();
  }

  async type(label, text) {
    const field = this.page.getByLabel(label, { exact: true });
    await field.fill(text);
    await field.blur();
  }

  /** Waits until the element's text matches, and returns the match. */
  async reads(selector, pattern) {
    const element = this.page.locator(selector).filter({ hasText: pattern }).first();
    const text = await element.textContent().catch(async (error) => {
      throw new Error(`${error.message}\nThe page reads:\n${await this.page.locator('body').innerText()}`);
    });
    return pattern.exec(text);
  }

  /** The editor's verdict or complaint, once it has caught up. */
  async planned() {
    await this.page.waitForSelector('main[aria-busy=false]');
    return this.page.locator('[aria-label=Plan]').innerText();
  }

  /** Where points in metres are on the screen, going by the coordinates that the page shows under the mouse. */
  async pixelsOf(...points) {
    const map = this.page.locator('#marks');
    await this.page.evaluate('scrollTo(0, 0)');
    const { x, y, width, height } = await map.boundingBox();
    const probes = [];
    for (const share of [0.05, 0.95]) {
      const pixel = [Math.round(x + share * width), Math.round(y + share * height)];
      await this.page.mouse.move(...pixel);
      const [, ...metres] = await this.reads('#pointer', /x (\S+), y (\S+)/);
      probes.push({ pixel, metres: metres.map(Number) });
    }
    const [from, to] = probes;
    const slope = (axis) => (to.pixel[axis] - from.pixel[axis]) / (to.metres[axis] - from.metres[axis]);
    return points.map((point) => point.map((own, axis) => from.pixel[axis] + (own - from.metres[axis]) * slope(axis)));
  }

  async clickAt(...points) {
    for (const pixel of await this.pixelsOf(...points)) await this.page.mouse.click(...pixel);
  }

  async drag(from, to) {
    const [start, end] = await this.pixelsOf(from, to);
    await this.page.mouse.move(...start);
    await this.page.mouse.down();
    await this.page.mouse.move(...end, { steps: 3 });
    await this.page.mouse.up();
  }

  /** Whether the page is wider than its window. */
  overflows() {
    return this.page.evaluate('document.documentElement.scrollWidth > innerWidth');
  }
}
