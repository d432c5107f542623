import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { withLabel, withLabelRenamed, withPattern, withZone } from '../../dist/ui/draft/edits.js';
import { withoutValue, withValue } from '../../dist/ui/draft/splices.js';

const POINT = { kind: 'point', numbers: [1, 2.5] };

describe("the editor's changes to a mission's text", () => {
  it('leave every other character where it was', () => {
    const text = `# head
task:
    formula:   G F a      # why
model:
    initial:
    - 1   # x
    - 2   # y
    labels:               # none yet
    # zones: later
`;
    let changed = withValue(text, ['model', 'initial'], [3, 4]);
    changed = withZone(withLabel(withPattern(changed, 'avoid', ['b']), 'b', POINT), {
      kind: 'circle',
      numbers: [0, 0, 1],
    });
    const expected = `# head
task:
    formula:   G F a & avoid(b)      # why
model:
    initial:
    - 3   # x
    - 4   # y
    labels:               # none yet
      b: { point: [1, 2.5] }
    zones:
      - { circle: [0, 0, 1], price: 4 }
    # zones: later
`;
    assert.equal(changed, expected);
    assert.equal(withValue('a: >- # why\n  G F\n  a\nb: 1\n', ['a'], '!x'), 'a: "!x" # why\nb: 1\n');
  });

  it('agree with the same change to the parsed value, in every layout', () => {
    const name = fc.oneof(
      fc.constantFrom('007', 'no', 'null', 'a: b', '# c', '[', 'x, y', '"', '-', 'é\n'),
      fc.string({ minLength: 1 }),
    );
    const key = name.filter((text) => text !== '__proto__' && text !== '<<');
    const label = fc.oneof(fc.array(name, { maxLength: 2 }), fc.record({ point: fc.tuple(fc.nat(9), fc.nat(9)) }));
    const model = fc.record({
      labels: fc.dictionary(key, label, { maxKeys: 3 }),
      zones: fc.array(label, { maxLength: 3 }),
    });
    const layouts = [
      (value) => stringify(value, { aliasDuplicateObjects: false }),
      (value) => stringify(value, { aliasDuplicateObjects: false, indent: 4, indentSeq: false }).trimEnd(),
      (value) => stringify(value, { aliasDuplicateObjects: false, collectionStyle: 'flow', lineWidth: 30 }),
      (value) => JSON.stringify(value),
      (value) => JSON.stringify(value, null, 2),
    ];
    const property = fc.property(
      model,
      fc.nat(layouts.length - 1),
      key,
      label,
      fc.nat(9),
      (given, layout, added, value, pick) => {
        const expected = JSON.parse(JSON.stringify(given));
        let text = layouts[layout]({ model: expected });
        const gone = Object.keys(expected.labels)[pick % 3];
        if (gone !== undefined) text = withoutValue(text, ['model', 'labels', gone]);
        delete expected.labels[gone];
        text = withoutValue(text, ['model', 'zones', pick % 4]);
        expected.zones.splice(pick % 4, 1);
        text = withValue(text, ['model', 'labels', added], value);
        expected.labels[added] = value;
        text = withValue(text, ['model', 'zones', expected.zones.push(value) - 1], value);
        assert.deepEqual((layout < 3 ? parse : JSON.parse)(text).model, JSON.parse(JSON.stringify(expected)));
      },
    );
    fc.assert(property, { numRuns: 200 });
  });

  it('rename each mention of a label, and nothing else', () => {
    const mission = (label, word) => `task:
  formula: patrol(${word}, ab) & G (ab -> F ${word}) # a
  deadlines: [{ reach: ${label}, within: 9 }]
model:
  file: a
  labels: { ${label}: [a], ab: [a] }
  jobs: { load: { at: ${label} } }
`;
    assert.equal(withLabelRenamed(mission('a', '"a"'), 'a', 'dock'), mission('dock', 'dock'));
    assert.throws(() => withLabelRenamed(mission('a', 'a'), 'a', 'load'), /"load" is taken/);
  });

  it('add a pattern to the whole formula, whatever its top operator', () => {
    const added = (formula) => parse(withPattern(`task:\n  formula: ${formula}\n`, 'avoid', ['x'])).task.formula;
    assert.equal(added(''), 'avoid(x)');
    assert.equal(added('G (a -> F b) & G F a'), 'G (a -> F b) & G F a & avoid(x)');
    assert.equal(added('G F a | G F b'), '(G F a | G F b) & avoid(x)');
    assert.equal(added('avoid(a | b) & G F c'), 'avoid(a | b, x) & G F c');
    assert.equal(added('G F c & avoid(x)'), 'G F c & avoid(x)');
    assert.equal(added('F avoid(a) & F (b & avoid(c))'), 'F avoid(a) & F (b & avoid(c)) & avoid(x)');
    assert.equal(added('F a -> F b'), '(F a -> F b) & avoid(x)');
  });

  it('refuse what they cannot do safely, with the cure', () => {
    assert.throws(() => withLabel('x: &all { a: [b] }\nmodel: { labels: *all }', 'c', POINT), /alias.*mission's text/);
    assert.throws(() => withLabel('model:\n  labels: [\n', 'c', POINT), /Line 3 .* not valid YAML/);
  });
});
