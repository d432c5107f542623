import assert from 'node:assert/strict';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { privateDomain } from '../../dist/ros/setup/domain.js';
import { folderWith, rondo, RONDO, ROOT } from '../support/cli.js';
import { Program, rosEnv } from '../support/ros.js';
import { blocksOf, PAGES } from './pages.js';

const NEEDS_ROS = /\brondo (node|publish|demo|env|robot|drive|nav2)\b/;
const COMMAND_SECONDS = 240;

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

/** A reader who follows one page in a new folder, with Rondo installed and a copy of its example missions. */
class Reader {
  folder = folderWith();
  prefix = folderWith();
  output = '';
  running = [];

  constructor() {
    cpSync(join(ROOT, 'config'), join(this.folder, 'config'), { recursive: true });
    // What `npm link` makes, in a prefix of the reader's own, and what `npm link rondo-planner` then adds.
    link(RONDO, join(this.prefix, 'bin/rondo'));
    link(ROOT, join(this.prefix, 'lib/node_modules/rondo-planner'));
    link(ROOT, join(this.folder, 'node_modules/rondo-planner'));
  }

  save(file, text) {
    mkdirSync(dirname(join(this.folder, file)), { recursive: true });
    writeFileSync(join(this.folder, file), `${text}\n`);
  }

  /** ROS is built beforehand, but the commands have to find it themselves. Their domain is a private one. */
  async start(script) {
    if (NEEDS_ROS.test(script)) await rosEnv();
    this.domain ??= await privateDomain();
    const PATH = [join(this.prefix, 'bin'), process.env.PATH].join(delimiter);
    const options = {
      cwd: this.folder,
      env: { ...process.env, ...this.domain, PATH, npm_config_prefix: this.prefix },
      detached: true,
    };
    const program = new Program('bash', ['-e', '-o', 'pipefail', '-c', script], options);
    this.running.push(program);
    return program;
  }

  async run(script, expectedStatus) {
    const program = await this.start(script);
    const timer = setTimeout(() => signal(program, 'SIGKILL'), 1000 * COMMAND_SECONDS);
    const { status, stdout, stderr } = await program.ended;
    clearTimeout(timer);
    this.output = stdout + stderr;
    assert.equal(status, expectedStatus, `${script}\nprinted:\n${this.output}`);
  }

  /** Starts a node, and waits for its first line in the ROS log. */
  async startLasting(script) {
    const program = await this.start(script);
    await program.printed(/^\[(INFO|WARN)\]|^Rondo's page is at/m);
    return program;
  }

  expectOutput(shown) {
    const printed = this.output.replace(/\s+/g, ' ');
    for (const piece of shown.split(/[\n…]/).map((text) => text.replace(/\s+/g, ' ').trim())) {
      assert.ok(printed.includes(piece), `"${piece}" is not in:\n${this.output}`);
    }
  }

  async leave() {
    for (const program of this.running) signal(program, 'SIGTERM');
    await Promise.all(this.running.map(({ ended }) => ended));
  }
}

/** Signals a script and all that it started. */
function signal({ child }, name) {
  try {
    process.kill(-child.pid, name);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

async function follow(reader, blocks) {
  const lasting = [];
  for (const { file, text } of blocks.toReversed()) if (file) reader.save(file, text);
  for (const { language, text, file, remark } of blocks) {
    const expectedStatus = Number(/^exit status: (\d+)/.exec(remark)?.[1] ?? 0);
    if (remark.startsWith('not run:')) continue;
    if (remark === 'output') reader.expectOutput(text);
    else if (remark === 'keeps running') lasting.push(await reader.startLasting(text));
    else if (language === 'sh') await reader.run(text, expectedStatus);
    else if (file) reader.save(file, text);
    const isMission = file && /^task:/m.test(text) && /^model:/m.test(text);
    if (isMission && !blocks.some((block) => isRun(block) && block.text.includes(file))) {
      const { status, stdout, stderr } = rondo(['plan', file], { cwd: reader.folder });
      assert.equal(status, expectedStatus, `${file}:\n${stdout}${stderr}`);
    }
  }
  for (const program of lasting) {
    if (/rondo node .*mission_file/.test(program.child.spawnargs.at(-1))) await program.printed(/: (ready|executing):/);
    assert.equal(program.child.exitCode, null, `a command ended early:\n${program.stderr}`);
    assert.doesNotMatch(program.stderr, /^\[ERROR\]|Traceback/m);
  }
}

function isRun({ language, remark }) {
  return language === 'sh' && !remark.startsWith('not run:');
}

describe('the examples of the manual', () => {
  for (const page of PAGES) {
    const blocks = blocksOf(page);
    if (!blocks.some((block) => isRun(block) || block.file)) continue;

    it(`work as ${page} shows them`, async function () {
      this.timeout(900_000);
      const reader = new Reader();
      try {
        await follow(reader, blocks);
      } finally {
        await reader.leave();
      }
    });
  }
});
