import assert from 'node:assert/strict';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { Source } from '../../dist/formats/text.js';
import { composeTree } from '../../dist/formats/yaml/compose.js';
import { scanTree } from '../../dist/formats/yaml/scan.js';
import { attempt, Problems } from '../../dist/util/problems.js';
import { GEOJSON, INLINE, KTH, RMF, TMAP2 } from '../support/format-samples.js';
import { actionsOf, load, missionText, refusal } from '../support/mission-files.js';

/** Each node with its kind and, unless it is empty, its line. */
function outline(tree, node = 0) {
  const kind = tree.kind(node);
  if (kind === 'list' || kind === 'map') return [kind, tree.children(node).map((child) => outline(tree, child))];
  return [kind, tree.text(node), tree.text(node) && tree.source.line(tree.offset(node))];
}

/** Whether the scanner takes the text. If it does, the library must read the same. */
function agrees(text) {
  const source = new Source('file', text);
  const scanned = attempt(() => scanTree(source));
  if (typeof scanned === 'number') return false;
  if (scanned instanceof Error) assert.throws(() => composeTree(source, new Problems()), text);
  else assert.deepEqual(outline(scanned), outline(composeTree(source, new Problems())), text);
  return true;
}

const OTHER_FORMS = `%YAML 1.1
---
folded: one
  two

  three # a comment
block: |
  a
   b
text: >-
  c
  d
"quoted key": 'it''s
  long'
escapes: "\\u00fc\\t\\"x\\""
empty:
tagged: !!float 1
list:
- - 1
  - &x a:b
- k: *x
  l: [a, {b: , c}, "d",
    e f, ]
-
- &y
  m: -1
- &z !!python/object/new:a.b [1]
...
`;

describe('the scanner for large YAML files', () => {
  const samples = [INLINE, GEOJSON, TMAP2, RMF, KTH, OTHER_FORMS];

  it('takes every format, and reads it as the library does', () => {
    for (const text of samples) assert.ok(agrees(text), text);
  });

  it('reads what programs write as the library does', () => {
    const style = fc.record({
      indent: fc.integer({ min: 1, max: 4 }),
      indentSeq: fc.boolean(),
      lineWidth: fc.constantFrom(20, 80),
      collectionStyle: fc.constantFrom('any', 'flow'),
    });
    let taken = 0;
    const property = fc.property(fc.dictionary(fc.string(), fc.jsonValue()), style, (value, options) => {
      taken += agrees(stringify(value, options));
      assert.ok(agrees(JSON.stringify(value, null, options.indent - 1)));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
    assert.ok(taken > 900, `it took only ${taken}`);
  });

  it('never takes a damaged file otherwise than the library', () => {
    const piece = fc.constantFrom(
      '',
      ' ',
      '  ',
      '\n',
      '\t',
      ': ',
      '- ',
      ' #',
      '&x ',
      '*x',
      '!!s ',
      '|\n',
      '\n\n',
      ...'[]{},:"\'\\-#?!|>',
    );
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(2), piece), { minLength: 1, maxLength: 3 });
    let taken = 0;
    const property = fc.property(fc.constantFrom(INLINE, TMAP2, OTHER_FORMS, OTHER_FORMS), edits, (text, changes) => {
      for (const [at, cut, put] of changes)
        text = text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
      taken += agrees(text);
    });
    fc.assert(property, { seed: 2, numRuns: 5000 });
    assert.ok(taken > 1000, `it took only ${taken}`);
  });

  describe('on a mission of 50,000 states', () => {
    const lines = Array.from(
      { length: 50_000 },
      (_, state) => `    s${state}: { actions: { go: { cost: 1, to: s${(state + 1) % 50_000} } } }\n`,
    );
    const text = missionText('initial: s0', 'states:') + lines.join('');

    it('loads it', () => {
      assert.deepEqual(actionsOf(load({ 'mission.yaml': text }).model, 's49999'), { go: [1, { s0: 1 }] });
    });

    it('gives the line of an error in its meaning, its syntax or its length', () => {
      assert.match(
        refusal({ 'mission.yaml': text.replace('to: s40001 ', 'to: t ') }),
        /^mission\.yaml:40005: .*no state "t"/,
      );
      assert.match(
        refusal({ 'mission.yaml': text.replace('to: s40001 ', 'to: ] ') }),
        /^mission\.yaml:40005: not valid YAML/,
      );
      assert.match(refusal({ 'mission.yaml': text.slice(0, -9) }), /^mission\.yaml:50004: .*cut short/);
    });
  });
});
