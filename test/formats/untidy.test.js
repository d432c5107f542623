import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readMission } from '../../dist/formats/mission/mission.js';
import { modelFromMessage, modelToMessage } from '../../dist/ros/messages/mdp-message.js';
import { attempt } from '../../dist/util/problems.js';
import { folderWith } from '../support/cli.js';
import { SAMPLES } from '../support/format-samples.js';
import { described, load } from '../support/mission-files.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file as people save it gives the same model', () => {
  const ways = {
    'with a byte-order mark': (text) => `\uFEFF${text}`,
    'in UTF-16': (text) => utf16(`\uFEFF${text}`),
    'in big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
    'in UTF-16 without a mark': utf16,
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'with CR': (text) => text.replaceAll('\n', '\r'),
    'with trailing blanks': (text) => text.replaceAll('\n', ' \t\n'),
    'with blank lines': (text) => text.replace(/\n/g, '\n\n'),
    'without a last line feed': (text) => text.trimEnd(),
    'with decimals in quotes': (text) => text.replace(/(?<=[ [:,])\d+\.\d+(?=[\s,\]}])/g, '"$&"'),
    'with exponents': (text) =>
      text.replace(/(?<=[ [:,])0\.(\d+)(?=[\s,\]}])/g, (_, digits) => `${Number(digits)}e-${digits.length}`),
  };
  for (const [way, save] of Object.entries(ways)) {
    it(way, () => {
      for (const [format, files] of Object.entries(SAMPLES)) {
        const saved = Object.entries(files).map(([name, content]) => [
          name,
          typeof content === 'string' ? save(content) : content,
        ]);
        assert.deepEqual(described(load(Object.fromEntries(saved)).model), described(load(files).model), format);
      }
    });
  }
});

describe('a mutated file gives a sound model or a named error', () => {
  const words = [
    '',
    '0',
    '-1',
    '2',
    '0.5',
    '1e308',
    '1e-320',
    '4294967296',
    'NaN',
    '1/0',
    '0,5',
    'null',
    '[]',
    '{}',
    '[[1]]',
    '*x',
    '""',
    '__proto__',
    '\x07',
  ];
  const place = fc.noBias(fc.nat(99_999));
  const replaceNth = (pattern, change) => (text, at) => {
    const matches = [...text.matchAll(pattern)];
    const { 0: found, index } = matches[at % matches.length] ?? { 0: '', index: 0 };
    return text.slice(0, index) + change(found) + text.slice(index + found.length);
  };
  const edit = fc.oneof(
    fc.constant((text, at) => text.slice(0, at % (text.length + 1))),
    fc.constant(replaceNth(/.*\n/g, () => '')),
    fc.constant(replaceNth(/.*\n/g, (line) => line + line)),
    fc.nat(255).map((byte) => replaceNth(/[^]/g, () => String.fromCharCode(byte))),
    fc.constantFrom(...words).map((word) => replaceNth(/\[[^[\]]*\]|\{[^{}]*\}/g, () => word)),
    { weight: 4, arbitrary: fc.constantFrom(...words).map((word) => replaceNth(/[\w.]+/g, () => word)) },
  );

  for (const [format, files] of Object.entries(SAMPLES)) {
    it(`in ${format}`, () => {
      const folder = folderWith(files);
      const seen = { models: 0, errors: 0 };
      const edits = fc.array(fc.tuple(edit, place), { minLength: 1, maxLength: 2 });
      const property = fc.property(fc.constantFrom(...Object.keys(files)), edits, (name, changes) => {
        const text = changes.reduce(
          (before, [change, at]) => change(before, at),
          Buffer.from(files[name]).toString('latin1'),
        );
        writeFileSync(join(folder, name), text, 'latin1');
        try {
          const result = attempt(() => readMission(join(folder, 'mission.yaml')));
          if (result instanceof Error)
            assert.ok(result.message.startsWith(folder) && !/undefined|\[object/.test(result.message), result.message);
          else assert.deepEqual(described(modelFromMessage(modelToMessage(result.model))), described(result.model));
          seen[result instanceof Error ? 'errors' : 'models']++;
        } catch (error) {
          throw new Error(`${name} was:\n${text}`, { cause: error });
        } finally {
          writeFileSync(join(folder, name), files[name]);
        }
      });
      fc.assert(property, { seed: 4, numRuns: 500 });
      assert.ok(seen.models > 10 && seen.errors > 100, JSON.stringify(seen));
    });
  }
});
