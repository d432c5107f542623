import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { rondo, ROOT } from '../support/cli.js';
import { anchorsOf, blocksOf, linksOf, PAGES } from './pages.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

async function commands() {
  const program = new Command().enablePositionalOptions();
  for (const file of readdirSync(join(ROOT, 'dist/cli/commands')).filter((name) => name.endsWith('.js'))) {
    (await import(`../../dist/cli/commands/${file}`)).define(program);
  }
  return program.commands;
}

describe('the manual', () => {
  it('links only to files and headings that exist', () => {
    const broken = PAGES.flatMap((page) =>
      linksOf(page)
        .filter((link) => !/^https?:/.test(link))
        .filter((link) => {
          const [path, anchor] = link.split('#');
          const target = path ? join(dirname(page), path) : page;
          return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
        })
        .map((link) => `${page}: ${link}`),
    );
    assert.deepEqual(broken, []);
  });

  it('has every page listed in the README', () => {
    assert.deepEqual(
      PAGES.slice(1).filter((page) => !linksOf('README.md').includes(page)),
      [],
    );
  });

  it('names only scripts, commands and launch files that exist, even in examples that cannot run here', async () => {
    const shown = PAGES.flatMap(blocksOf).flatMap(({ language, text }) => (language === 'sh' ? [text] : []));
    const unknown = (pattern, known) =>
      [...shown.join('\n').matchAll(pattern)].map(([, name]) => name).filter((name) => !known.includes(name));
    assert.deepEqual(unknown(/\bnpm run (\w[\w:]*)/g, Object.keys(JSON.parse(read('package.json')).scripts)), []);
    assert.deepEqual(
      unknown(
        /^rondo (\w+)/gm,
        (await commands()).map((command) => command.name()),
      ),
      [],
    );
    assert.deepEqual(unknown(/launch rondo_planner (\S+)/g, readdirSync(join(ROOT, 'launch'))), []);
  });

  it('describes every command and option', async () => {
    const sections = read('docs/reference/commands.md').split(/^## /m);
    const missing = (await commands()).flatMap((command) => {
      const section = sections.find((text) => text.startsWith(`rondo ${command.name()}\n`));
      if (!section) return [command.name()];
      const options = command.options.filter(({ hidden, long }) => !hidden && !section.includes(long));
      return options.map(({ long }) => `${command.name()} ${long}`);
    });
    assert.deepEqual(missing, []);
  });

  it('describes every key that plan and simulate print', () => {
    const keys = ['plan', 'simulate'].flatMap((command) =>
      Object.keys(JSON.parse(rondo([command, join(ROOT, 'config/delivery.yaml'), '--json']).stdout)),
    );
    assert.deepEqual(
      keys.filter((key) => !read('docs/reference/commands.md').includes(`\`${key}\``)),
      [],
    );
  });
});
