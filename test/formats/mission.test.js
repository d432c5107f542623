import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { LimitError } from '../../dist/util/errors.js';
import { folderWith } from '../support/cli.js';
import { GEOJSON, INLINE } from '../support/format-samples.js';
import { actionsOf, labelled, load, missionText, namesOf, poseOf, refusal } from '../support/mission-files.js';

const inline = (text) => load({ 'mission.yaml': text });
const refused = (text, kind) => refusal({ 'mission.yaml': text }, kind);
const withAction = (action) =>
  missionText('initial: a', 'states:', '  a:', `    actions: { go: ${action} }`, '  hall: {}');

describe('a mission with inline states', () => {
  it('gives its states, actions, labels and poses', () => {
    const { model, warnings } = inline(INLINE);
    assert.deepEqual(actionsOf(model, 'Küche').alpha, [2.5, { dock: 0.6666666667, wreck: 0.3333333333 }]);
    assert.deepEqual(actionsOf(model, 'Küche').wait, [0.001, { Küche: 1 }]);
    assert.deepEqual(actionsOf(model, 'wreck'), {});
    assert.deepEqual(labelled(model, 'crash'), ['wreck']);
    assert.deepEqual(
      ['dock', 'Küche', 'wreck'].map((name) => poseOf(model, name)),
      [
        [0, 1.5, NaN],
        [2, 1.5, 3.14],
        [NaN, NaN, NaN],
      ],
    );
    assert.deepEqual(warnings, []);
  });

  it('gives its task with the defaults, and the line of each text', () => {
    const { task } = inline(INLINE);
    assert.deepEqual(
      [task.formula, task.tolerance, task.serviceEvery, task.minProbability],
      ['G F pickup & G !crash', 0.05, 0, 1],
    );
    assert.match(task.places.formula, /mission\.yaml:2$/);
  });

  it('needs no formula if it says what ends a cycle', () => {
    const { task } = inline(INLINE.replace(/formula: .*/, 'optimize: round(bay, kitchen)'));
    assert.deepEqual([task.formula, task.optimize], [undefined, 'round(bay, kitchen)']);
  });

  it('takes the text of an automaton from beside the mission', () => {
    const { task } = load({
      'mission.yaml': INLINE.replace(/formula: .*/, 'automaton: t/a.hoa'),
      't/a.hoa': 'HOA: v1\r\n',
    });
    assert.equal(task.automaton, 'HOA: v1\n');
    assert.match(task.places.automaton, /t\/a\.hoa$/);
  });

  it('may be JSON, indented with tabs', () => {
    const states = { 1.5: { actions: { go: { cost: '1e-3', to: { 1.5: '1/1' } } } } };
    const text = JSON.stringify(
      { task: { formula: 'G F true', optimize: null }, model: { initial: 1.5, states } },
      null,
      '\t',
    );
    assert.deepEqual(actionsOf(inline(text).model, '1.5'), { go: [0.001, { 1.5: 1 }] });
  });

  it('keeps names as they were typed', () => {
    const names = ['007', '7', '1.10', '1.1', 'no', 'null', '1e3', '0x10', '__proto__', 'constructor', 'Küche', 'a b'];
    const lines = names.map(
      (name) => `  ${name}: { labels: [${name}], actions: { ${name}: { cost: 1, to: ${name} } } }`,
    );
    const { model } = inline(missionText('initial: null', 'states:', ...lines));
    assert.deepEqual(namesOf(model), names);
    assert.deepEqual(model.actionNames, names);
    assert.deepEqual(
      names.flatMap((name) => labelled(model, name)),
      names,
    );
    assert.deepEqual(namesOf(model, model.mdp.outcomeState), names);
    assert.equal(model.initial, names.indexOf('null'));
  });

  it('may have comments in a legacy code page', () => {
    const text = `# Grüße\n${withAction('{ cost: 1, to: "a" }').replace('} }', '} } # für später')}`;
    assert.deepEqual(namesOf(inline(Buffer.from(text, 'latin1')).model), ['a', 'hall']);
  });

  it('may have numbers with no blanks between them', () => {
    assert.deepEqual(poseOf(inline(INLINE.replace('[0.0, 1.5]', '[1,-2,3]')).model, 'dock'), [1, -2, 3]);
  });

  it('drops an outcome of probability 0, and scales a sum within 1e-6 to 1', () => {
    assert.deepEqual(actionsOf(inline(withAction('{ cost: 0, to: { a: 0.999999, hall: 0 } }')).model, 'a'), {
      go: [0, { a: 1 }],
    });
  });

  it('follows merge keys, with its own keys first', () => {
    const lines = [
      '  a: &base { labels: [x], actions: { go: { cost: 1, to: b } } }',
      '  b: { labels: [y], <<: *base }',
    ];
    const { model } = inline(missionText('initial: a', 'states:', ...lines));
    assert.deepEqual([actionsOf(model, 'b'), labelled(model, 'x')], [{ go: [1, { b: 1 }] }, ['a']]);
  });

  it('warns of each label that covers no reachable state', () => {
    const lines = ['  a: { labels: [here] }', '  b: { labels: [far] }', 'labels: { none: [], here: b }'];
    const { model, warnings } = inline(missionText('initial: a', 'states:', ...lines));
    assert.deepEqual(labelled(model, 'here'), ['a', 'b']);
    assert.deepEqual(
      warnings.map((warning) => warning.split(': it covers no reachable state')[0]),
      ['mission.yaml:6: label "far"', 'mission.yaml:7: label "none"'],
    );
  });
});

describe('jobs', () => {
  const { model } = inline(INLINE.replace(/$/, '    scan: { at: bay, cost: 1 }\n'));

  it('lead to a copy of the state on success, and to the plain state on failure', () => {
    assert.deepEqual(namesOf(model), ['dock', 'Küche', 'wreck', 'dock/pickup', 'Küche/pickup', 'dock/scan']);
    assert.deepEqual(actionsOf(model, 'dock').pickup, [4, { 'dock/pickup': 0.95, dock: 0.05 }]);
    assert.deepEqual(actionsOf(model, 'dock').scan, [1, { 'dock/scan': 1 }]);
    assert.deepEqual(model.states.jobs, ['pickup', 'scan']);
  });

  it('give the copy the same pose, labels and actions, so that staying leads to the plain state', () => {
    assert.deepEqual(actionsOf(model, 'dock/pickup'), actionsOf(model, 'dock'));
    assert.deepEqual(poseOf(model, 'Küche/pickup'), poseOf(model, 'Küche'));
    assert.deepEqual(labelled(model, 'bay'), ['dock', 'dock/pickup', 'dock/scan']);
    assert.deepEqual(labelled(model, 'pickup'), ['dock/pickup', 'Küche/pickup']);
  });

  it('may not take the name of a label, an action or a state', () => {
    assert.match(refused(INLINE.replace('pickup: {', 'bay: {')), /:22: job "bay": "bay" is also a label/);
    assert.match(refused(INLINE.replace('pickup: {', 'beta: {')), /state "Küche" already has an action/);
    assert.match(refused(INLINE.replaceAll('wreck', 'dock/pickup')), /"dock\/pickup", which is already a state/);
  });

  it('name the line of a place that is not a label', () => {
    assert.match(
      refused(INLINE.replace('at: bay', 'at: bey')),
      /^mission\.yaml:22: at of job "pickup": .*"bey".*"bay"/s,
    );
  });
});

describe('a faulty mission', () => {
  const cases = {
    'a sum that is not 1': [
      withAction('{ cost: 1, to: { a: 0.5, hall: 0.4 } }'),
      /^mission\.yaml:6: action "go" of state "a": probabilities sum to 0\.9, not 1/,
    ],
    'a negative cost': [
      withAction('{ cost: -1, to: a }'),
      /:6: cost of action "go" of state "a": it is -1, but must be finite and at least 0/,
    ],
    'an infinite cost': [withAction('{ cost: 1e999, to: a }'), /must be finite/],
    'a negative probability': [
      withAction('{ cost: 1, to: { a: -0.5, hall: 1.5 } }'),
      /outcome "a" .* must be between 0 and 1/,
    ],
    'a missing target': [withAction('{ cost: 1, to: hal }'), /:6: .*no state "hal"\. Did you mean "hall"\?/],
    'a missing cost': [withAction('{ to: a }'), /:6: .*"cost" is missing/],
    'a misspelt key, once': [
      withAction('{ cots: 1, to: a }'),
      /^mission\.yaml:6: .*unknown key "cots"\. Did you mean "cost"\?$/,
    ],
    'a colon without a space': [withAction('{ cost:1, to: a }'), /Put a space after the colon\.$/],
    'a decimal comma in braces': [withAction('{ cost: 1,5, to: a }'), /:6: .*"1,5" seems to have a decimal comma/],
    'decimal commas in outcomes': [
      withAction('{ cost: 1, to: { a: 0,5, hall: 0,5 } }'),
      /^[^\n]*"0,5" seems to have a decimal comma[^\n]*$/,
    ],
    'a decimal comma in a block': [INLINE.replace('0.05', '0,05'), /:3: .*"0,05" seems to have a decimal comma/],
    'a decimal comma in a pose': [
      INLINE.replace('[0.0, 1.5]', '[0, 1,5]'),
      /:9: .*"1,5" seems to have a decimal comma/,
    ],
    'a duplicate state': [
      INLINE.replace('    wreck:', '    dock: {}\n    wreck:'),
      /:20: state "dock": it is defined twice, first on line 7/,
    ],
    'a name with a tab': [INLINE.replace('gamma', '"a\\tb"'), /action "a\\u0009b" .* cannot hold a tab/],
    'an unknown start': [INLINE.replace('initial: dock', 'initial: Dock'), /:5: .*Did you mean "dock"/],
    'a key of another format': [`${INLINE}  slip: 0.1\n`, /:23: .*unknown key "slip" for a model without a file/],
    'a formula that YAML takes for a tag': [INLINE.replace('G F pickup & G', '!crash U'), /:2: .*quotes/],
    'a formula that YAML takes for a list': [INLINE.replace('G F', '[]<>'), /:2: .*quotes/],
    'a formula and an automaton': [INLINE.replace('tolerance: 0.05', 'automaton: a.hoa'), /:3: .*Keep one of them/],
    'a file that is cut short': [INLINE.slice(0, INLINE.indexOf('wreck: 1/3')), /^mission\.yaml:17: .*cut short/],
    'a tab as indentation': [INLINE.replace('  tolerance', '\ttolerance'), /:[23]: .*Indent with spaces/],
    'a setting that is left blank': [INLINE.replace(' 0.05', ''), /:3: tolerance of task: .*found nothing/],
    'no states': [missionText('initial: a', 'states:'), /:4: states of model: there are none/],
    'a formula that braces split at its comma': [
      withAction('{ cost: 1, to: a }').replace('G F true', 'patrol(a, b)'),
      /:1: .*"b\)".*needs quotes/,
    ],
    'an empty file': ['', /^mission\.yaml:1: the file is empty/],
    'a missing model file': [missionText('file: nowhere.yaml'), /:3: .*there is no file "nowhere\.yaml"/],
    'a legacy code page': [Buffer.from(INLINE, 'latin1'), /^mission\.yaml:11: .*Save the file as UTF-8/],
    'a graph in place of a mission': [GEOJSON, /this is a Nav2 route graph, not a mission\. "rondo init"/],
    'an image in place of a mission': ['P2 1 1 255\n0\n', /this is an image, not a mission\. Give the YAML file/],
    'a KTH task in place of a mission': ['hard_task: "[]<> a"\n', /this is a KTH task, not a mission\. "rondo init"/],
    'an alias inside its own anchor': ['task: &a { formula: *a }', /:1: the alias "\*a" has no anchor/],
  };
  for (const [fault, [text, message]] of Object.entries(cases)) {
    it(`is refused for ${fault}`, () => assert.match(refused(text), message));
  }

  it('has all its errors reported at once', () => {
    const text = INLINE.replace('tolerance', 'tolerence')
      .replace('cost: 5', 'cost: -5')
      .replace('to: dock', 'to: dok')
      .replace('0.95', '95%');
    assert.deepEqual(
      refused(text)
        .split('\n')
        .map((line) => line.split(':')[1]),
      ['3', '11', '18', '22'],
    );
  });

  it('keeps its own errors when its model file cannot be read', () => {
    const message = refusal({
      'mission.yaml': missionText('file: m.drn').replace('formula', 'formla'),
      'm.drn': 'a\0\0\0b\0\0\0',
    });
    assert.match(message, /formla.*\nm\.drn:1: this is not a text file/);
  });

  it('has at most 20 errors reported', () => {
    const states = Array.from({ length: 50 }, (_, index) => `  s${index}: { lables: [] }`);
    const lines = refused(missionText('initial: s0', 'states:', ...states)).split('\n');
    assert.deepEqual([lines.length, lines.at(-1)], [21, 'Only the first 20 errors are shown.']);
  });
});

describe('the limits on a mission file', () => {
  it('refuse aliases that multiply', () => {
    const levels = Array.from(
      { length: 12 },
      (_, level) => `k${level + 1}: &k${level + 1} [${Array(9).fill(`*k${level}`)}]`,
    );
    assert.match(
      refused(`k0: &k0 [x]\n${levels.join('\n')}`, LimitError),
      /:9: .*limit of 20,000,000 values behind its aliases/,
    );
  });

  for (const depth of [200, 1_000_000]) {
    it(`refuse brackets nested ${depth} deep`, () => {
      assert.match(refused(`task: ${'['.repeat(depth)}`, LimitError), /:1: the nesting is deeper than/);
    });
  }

  it('refuse a huge file without reading it', () => {
    const file = join(folderWith({ 'mission.yaml': '' }), 'mission.yaml');
    truncateSync(file, 2 ** 33);
    assert.throws(() => readMission(file), { name: 'LimitError', message: /larger than the limit of 256 MB/ });
  });
});
