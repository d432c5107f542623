import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openModelFile } from '../../../dist/formats/model-file.js';
import { objectDocument } from '../../../dist/formats/yaml/parse.js';
import { checkedModel } from '../../../dist/model/check.js';
import { labelsAt } from '../../../dist/model/model.js';
import { stateName, valuesOfState } from '../../../dist/model/names.js';
import { buildModel } from '../../../dist/site/site.js';
import { InputError } from '../../../dist/util/errors.js';
import { attempt, Problems } from '../../../dist/util/problems.js';
import { seededRandom } from '../../../dist/util/random.js';
import { folderWith } from '../../support/cli.js';
import { buildWithStorm } from '../../support/storm-drn.js';
import { randomProgram } from './random-programs.js';

const PROGRAMS = Number(process.env.RONDO_PROGRAMS ?? 100);

function build(file, settings) {
  const problems = new Problems();
  const world = openModelFile(file, problems).read(objectDocument('mission', settings, problems).fields());
  problems.check();
  return buildModel({ ...world, initial: world.starts[0] }, [], file);
}

const sorted = (values) => values.split(',').sort().join();
const nameOf = (values) =>
  sorted(
    Object.entries(values)
      .map((pair) => pair.join('='))
      .join(),
  );
const rounded = (number) => Number(number.toPrecision(10));

/** A state as one text that does not depend on the order of states, choices or outcomes. */
function stateText(name, labels, choices) {
  const texts = choices.map(([cost, outcomes]) => {
    // A dead end earns its state reward in PRISM and in Rondo, but not in Storm.
    return `${labels.includes('deadlock') ? '' : rounded(cost)}: ${outcomes
      .map(([target, chance]) => `${target} ${rounded(chance)}`)
      .sort()
      .join(' + ')}`;
  });
  return [name, labels.toSorted().join(), ...texts.sort()].join('\n');
}

/** Storm leaves out variables that nothing sets, so only those in `kept` are shown. */
function statesOfRondo(model, kept) {
  const shown = (name) =>
    sorted(
      name
        .split(',')
        .filter((value) => value.split('=')[0] in kept)
        .join(),
    );
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const between = (starts, row) => Array.from({ length: starts[row + 1] - starts[row] }, (_, at) => starts[row] + at);
  const names = Array.from({ length: stateCount }, (_, state) => shown(stateName(model.states, state)));
  const choiceOf = (choice) => [
    choiceCost[choice],
    between(outcomeStart, choice).map((outcome) => [names[outcomeState[outcome]], outcomeProbability[outcome]]),
  ];
  return names
    .map((name, state) => stateText(name, labelsAt(model, state), between(choiceStart, state).map(choiceOf)))
    .sort();
}

function statesOfStorm(states) {
  const names = states.map(({ values }) => nameOf(values));
  const choiceOf = ({ rewards, outcomes }) => [
    rewards.price,
    outcomes.map(([target, chance]) => [names[target], chance]),
  ];
  return states.map(({ labels, choices }, state) => stateText(names[state], labels, choices.map(choiceOf))).sort();
}

describe('a random PRISM program', () => {
  it("gives the same MDP as Storm's builder, and Storm's export of it has the same values [oracle]", () => {
    const programs = Array.from({ length: PROGRAMS }, (_, seed) => randomProgram(seed));
    const folder = folderWith(Object.fromEntries(programs.map(({ text }, seed) => [`${seed}.prism`, text])));
    // Storm has no `<=>`.
    const forStorm = folderWith(
      Object.fromEntries(programs.map(({ text }, seed) => [seed, text.replaceAll('<=>', '=')])),
    );
    const jobs = programs.map(({ N }, seed) => ({
      ...{ file: join(forStorm, String(seed)), drn: join(folder, `${seed}.drn`) },
      ...{ constants: `N=${N}`, whole: true },
    }));
    let total = 0;
    buildWithStorm(jobs).forEach(({ error, whole }, seed) => {
      const { text, N } = programs[seed];
      assert.equal(error, undefined, `seed ${seed}: ${error}\n${text}`);
      const expected = statesOfStorm(whole);
      const found = statesOfRondo(build(join(folder, `${seed}.prism`), { constants: { N } }), whole[0].values);
      const at = expected.findIndex((state, index) => state !== found[index]);
      assert.equal(found[at], expected[at], `seed ${seed}:\n${text}\n${found[at]}\nStorm has\n${expected[at]}`);
      assert.equal(found.length, expected.length);
      const { states } = build(jobs[seed].drn, {});
      // Storm's export never names a Boolean that is always true.
      const named = Object.keys(whole[0].values).filter((name) => whole.some(({ values }) => values[name] !== true));
      whole.forEach(({ values }, state) => {
        const written = named.map((name) => `${name}=${values[name]}`).join();
        assert.equal(sorted(valuesOfState(states, state) ?? ''), sorted(written), `seed ${seed}`);
      });
      total += whole.length;
    });
    assert.ok(total > 20 * PROGRAMS, `only ${total} states were compared`);
  });

  it('gives a sound model or an error that names the place, however it is mutated', () => {
    const words = `( ) [ ] ; : ' " -> .. & | ! ? + - * / ^ , = 0 -1 0.5 1e308 4294967296 1/0 0/0 true f h N g v00 mod
      module endmodule init endinit system endsystem rewards const global formula label ctmc int bool /* // \0 é`.split(
      /\s+/,
    );
    const file = join(folderWith(), 'mutant.prism');
    const seen = { models: 0, errors: 0 };
    for (let seed = 0; seed < 15 * PROGRAMS; seed++) {
      const random = seededRandom(seed);
      const pick = (items) => items[Math.floor(random() * items.length)];
      const tokens = randomProgram(seed).text.match(/\w+|\s+|./g);
      const at = Math.floor(random() * tokens.length);
      const edits = [
        [1],
        [1, pick(words)],
        [0, pick(words)],
        [1, pick(tokens)],
        [tokens.length],
        [0, ` ${pick(tokens)} `],
      ];
      tokens.splice(at, ...pick(edits));
      writeFileSync(file, tokens.join(''));
      const result = attempt(() => build(file, { constants: { N: 2 } }));
      if (result instanceof InputError) assert.match(result.message, /mutant\.prism|^mission/, `seed ${seed}`);
      else checkedModel(result);
      seen[result instanceof InputError ? 'errors' : 'models']++;
    }
    assert.ok(seen.models > PROGRAMS && seen.errors > PROGRAMS, JSON.stringify(seen));
  });
});
