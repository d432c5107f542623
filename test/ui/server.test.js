import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { MissionHistory } from '../../dist/ui/live/history.js';
import { EditedFile } from '../../dist/ui/server/mission-file.js';
import { servePage } from '../../dist/ui/server/server.js';
import { Workshop } from '../../dist/ui/work/workshop.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { until } from '../support/ros.js';

const MISSION = readFileSync(join(ROOT, 'config/delivery.yaml'), 'utf8');

describe("the page's server", () => {
  let workshop;
  let server;
  before(() => (workshop = new Workshop()));
  after(() => workshop.close());
  afterEach(() => server?.close());

  /** Returns a function that asks the server, always over loopback. */
  async function serve(path, listening = {}, worker = workshop) {
    server = await servePage({ workshop: worker, file: new EditedFile(path) }, { port: 0, ...listening });
    const { port } = new URL(server.addresses[0]);
    return (method, path, body, headers = {}, signal = undefined) =>
      new Promise((resolve, reject) => {
        const all = { 'content-type': 'application/json', ...headers };
        const sent = request({ host: '127.0.0.1', port, method, path, headers: all, signal }, async (response) => {
          const text = Buffer.concat(await response.toArray()).toString();
          resolve({ status: response.statusCode, headers: response.headers, text });
        });
        sent.on('error', reject).end(body && JSON.stringify(body));
      });
  }
  const missionFile = (text = MISSION, others = {}) => join(folderWith({ 'm.yaml': text, ...others }), 'm.yaml');
  const opened = async (ask) => JSON.parse((await ask('GET', '/api/mission')).text);

  it('listens on loopback, and refuses other hosts, origins and frames', async () => {
    const path = missionFile();
    const ask = await serve(path);
    assert.match(server.addresses.join(), /^http:\/\/127\.0\.0\.1:\d+\/$/);
    const { origin } = new URL(server.addresses[0]);
    const change = { ...(await opened(ask)), text: `${MISSION}# changed\n` };
    for (const [headers, status] of [
      [{ origin: 'http://site.example' }, 403],
      [{ origin: 'http://127.0.0.1:1' }, 403],
      [{ origin: 'null' }, 403],
      [{ 'sec-fetch-site': 'same-site' }, 403],
      [{ host: 'site.example', origin: 'http://site.example' }, 403],
      [{ host: '127.0.0.1.site.example' }, 403],
      [{ 'content-type': 'text/plain' }, 415],
    ]) {
      assert.equal((await ask('PUT', '/api/mission', change, headers)).status, status, JSON.stringify(headers));
    }
    assert.equal((await ask('GET', '/api/mission', undefined, { host: 'site.example' })).status, 403);
    assert.equal((await ask('PUT', '/api/mission', { text: 1 })).status, 400);
    assert.equal(readFileSync(path, 'utf8'), MISSION);
    assert.match((await ask('GET', '/')).headers['content-security-policy'], /frame-ancestors 'none'/);
    assert.equal((await ask('PUT', '/api/mission', change, { origin })).status, 200);
  });

  it('needs its token for everything on any other address', async () => {
    const ask = await serve(missionFile(), { host: '0.0.0.0' });
    const token = new URL(server.addresses[0]).searchParams.get('token');
    for (const path of ['/', '/page.js', '/api/mission', '/?token=', `/?token=${token}x`]) {
      assert.equal((await ask('GET', path)).status, 401, path);
    }
    const statusWith = async (headers) => (await ask('GET', '/api/mission', undefined, headers)).status;
    const { headers } = await ask('GET', `/?token=${token}`);
    const cookie = headers['set-cookie'][0].split(';')[0];
    assert.equal(headers.location, '/');
    assert.equal(await statusWith({ cookie }), 200);
    assert.equal(await statusWith({ authorization: `Bearer ${token}` }), 200);
    assert.equal(await statusWith({ authorization: 'Bearer wrong' }), 401);
    assert.equal(await statusWith({ cookie, origin: 'http://site.example' }), 403);
    assert.equal(await statusWith({ cookie, host: 'site.example' }), 403);
    await assert.rejects(serve(missionFile(), { token: '' }), /too short/);
  });

  it('opens no file that the mission on disk does not name', async () => {
    const path = missionFile(MISSION, { 'other.yaml': 'private: words', 'other.trew': '' });
    const ask = await serve(path);
    const { version } = await opened(ask);
    for (const text of [
      'task: { formula: G F a }\nmodel: { file: other.yaml }',
      'task: { automaton: other.yaml }',
      'task: { "fil\\x65": other.yaml }',
      '$schema: &path other.yaml\nmodel: { labels: { a: [{ mask: *path }] } }',
      'model: { <<: { zones: [{ speed_mask: other.yaml }] } }',
      'task: { file: other.yaml, file: [] }',
      '# one line?\rtask: { file: other.yaml }',
      Buffer.from('task: { file: other.yaml }', 'utf16le').toString(),
      'model: { label_file: other.yaml }',
      'model: { cost: other.trew }',
    ]) {
      for (const [method, route] of [
        ['POST', 'draft/plan'],
        ['POST', 'draft/picture'],
        ['PUT', 'mission'],
      ]) {
        const answer = await ask(method, `/api/${route}`, { text, version });
        assert.match(
          answer.text,
          /^The page may not open "other\.|m\.yaml:1: .*(twice|again|already)/,
          `${route} ${text}`,
        );
      }
    }
    assert.equal((await ask('GET', '/other.yaml')).status, 404);
    assert.equal(readFileSync(path, 'utf8'), MISSION);
  });

  it('saves in the encoding, line endings and permissions of the file, and through a link', () => {
    const windows = (text) => text.replaceAll('\n', '\r\n');
    for (const encode of [
      (text) => Buffer.from(`\uFEFF${windows(text)}`),
      (text) => Buffer.from(`\uFEFF${windows(text)}`, 'utf16le'),
      (text) => Buffer.from(text, 'utf16le').swap16(),
      (text) => Buffer.from(text, 'latin1'),
    ]) {
      const folder = folderWith();
      const [real, link] = ['real.yaml', 'link.yaml'].map((name) => join(folder, name));
      writeFileSync(real, encode('a: 1 # Büro\n'), { mode: 0o640 });
      symlinkSync(real, link);
      const file = new EditedFile(link);
      const { text, version } = file.read();
      file.save(text.replace('1', '2'), version);
      assert.deepEqual(readFileSync(real), encode('a: 2 # Büro\n'));
      assert.deepEqual([statSync(real).mode & 0o777, lstatSync(link).isSymbolicLink()], [0o640, true]);
      assert.throws(() => file.save(text, version), /changed elsewhere/);
      assert.deepEqual(readdirSync(folder).sort(), ['link.yaml', 'real.yaml']);
    }
  });

  it('does not save a new mission over a file that has appeared meanwhile', () => {
    const path = join(folderWith(), 'new.yaml');
    const file = new EditedFile(path, MISSION);
    const { text, version } = file.read();
    writeFileSync(path, 'theirs');
    assert.throws(() => file.save(text, version), /changed elsewhere/);
  });

  it('answers while it plans, and ends a plan that nobody waits for', async () => {
    const jobs = [];
    const run = (...job) => jobs[jobs.push(workshop.run(...job)) - 1];
    const ask = await serve(join(ROOT, 'config/courier.yaml'), {}, { run });
    const { text } = await opened(ask);
    const hangUp = new AbortController();
    const answer = ask('POST', '/api/draft/plan', { text }, {}, hangUp.signal);
    await until(() => jobs.length > 0);
    // The courier takes many seconds to plan.
    assert.equal((await opened(ask)).text, text);
    hangUp.abort();
    await Promise.all([answer, jobs[0]].map((ended) => assert.rejects(ended, { name: 'AbortError' })));
    assert.match(JSON.parse((await ask('POST', '/api/draft/plan', { text: MISSION })).text).verdict, /^Optimal/);
  });

  it('says what is wrong with its arguments', async () => {
    const path = missionFile();
    await serve(path);
    const map = join(ROOT, 'config/workshop_map.yaml');
    for (const [args, cure] of [
      [['missing.yaml'], /missing\.yaml: there is no such file/],
      [[map, '--output', path], /exists already/],
      [[path, '--port', new URL(server.addresses[0]).port], /is in use/],
    ]) {
      const { status, stderr } = rondo(['ui', '--no-ros', ...args]);
      assert.equal(status, 2);
      assert.match(stderr, cure);
    }
  });
});

describe("a planner's history", () => {
  const NEWS = { phase: 'executing', state: 'a', action: 'go', steps: 1, cycles: 0, totalCost: 2.5 };
  const news = (more) => ({ ...NEWS, planned: 3, observed: null, battery: null, variables: [], warnings: [], ...more });

  it('keeps names as text in its CSV, and has a row only for a change', () => {
    const history = new MissionHistory();
    const odd = news({ state: '=1+1', action: '3,4 "b"', variables: [['level', '-2']], warnings: ['@once'] });
    history.hear(odd, 0);
    history.hear(odd, 1000);
    const [header, ...rows] = history.csv().trimEnd().split('\r\n');
    assert.match(header, /"event","variables\/level"$/);
    assert.deepEqual(rows, [`"1970-01-01T00:00:00.000Z","executing","'=1+1","3,4 ""b""",1,0,2.5,3,,,"'@once",-2`]);
  });

  it('plots few samples of a long run, from its first to its newest', () => {
    const history = new MissionHistory();
    for (let steps = 0; steps < 1000; steps++) history.hear(news({ steps, observed: steps }), steps);
    const costs = history.costs();
    assert.deepEqual([costs[0], costs.at(-1), costs.length <= 121], [[0, 3, 0], [999, 3, 999], true]);
  });
});
