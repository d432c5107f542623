import assert from 'node:assert/strict';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { automatonOn, modelWith, numbered, oneHot, runOf, taskOn } from '../support/tasks.js';

const DELIVERY = 'G F pickup & G (pickup -> X (!pickup U dropoff))';
const SITES = numbered(40, (site) => `s${site}`);
const onSites = (spec) => automatonOn(oneHot(SITES), spec);

describe('the automaton of a task on a model', () => {
  it('has two live states and a dead one for the delivery task, and needs no mark but the cycle', () => {
    const automaton = automatonOn(oneHot(['pickup', 'dropoff']), { formula: DELIVERY });
    assert.deepEqual(automaton.stateTexts, ['nothing pending', '!pickup U dropoff', 'task broken']);
    assert.deepEqual([...automaton.dead], [0, 0, 1]);
    assert.deepEqual(automaton.acceptance, { op: 'inf', mark: 0 });
  });

  it('has one state for any number of G F conjuncts, and names each mark as the user did', () => {
    const automaton = onSites({ formula: SITES.map((site) => `[]<>${site}`).join(' && '), optimize: 's0' });
    assert.equal(automaton.stateCount, 1);
    assert.deepEqual(automaton.markTexts, ['G F s0', ...SITES.slice(1).map((site) => `[]<>${site}`)]);
  });

  it('has one state for each site of a patrol', () => {
    const automaton = onSites({ formula: `patrol(${SITES})` });
    assert.deepEqual(
      automaton.stateTexts,
      SITES.map((site) => `heading for ${site}`),
    );
    assert.equal(automaton.markTexts.length, 1);
  });

  it('grows by one state a stop for a sequence, even with an until between the stops', () => {
    assert.equal(onSites({ formula: `sequence(${SITES})`, optimize: 's0' }).stateCount, 41);
    const leg = (later, job) => `F (s${2 * job} & X (!wet U (s${2 * job + 1} & ${later})))`;
    const formula = numbered(20, Number).reduceRight(leg, 'true');
    assert.equal(automatonOn(oneHot([...SITES, 'wet']), { formula, optimize: 's0' }).stateCount, 41);
  });

  it('remembers only which requests are open, or which sites are left', () => {
    const requests = numbered(8, (job) => `G (s${job} -> F s${job + 8})`).join(' & ');
    assert.equal(onSites({ formula: requests, optimize: 's20' }).stateCount, 256);
    assert.equal(onSites({ optimize: `round_any_order(${SITES.slice(0, 8)})` }).stateCount, 255);
  });

  it('needs a state for each step of a deadline, not for each set of open ones', () => {
    assert.equal(onSites({ formula: 'G (s0 -> F<=30 s1)', optimize: 's0' }).stateCount, 32);
  });

  it('tells states apart that have nothing pending', () => {
    const { stateTexts } = automatonOn(oneHot(['a', 'b']), { formula: 'G F (a & X b)', optimize: 'b' });
    assert.deepEqual(stateTexts, ['nothing pending', 'nothing pending, after a']);
  });

  it('uses what the model rules out', () => {
    const automaton = automatonOn(oneHot(['a', 'b']), { formula: 'G F a & G (a & b -> X X X a)' });
    assert.equal(automaton.stateCount, 1);
  });

  it('is dead from the start if a label that must recur has no states', () => {
    const model = modelWith([[], ['a']], ['a', 'b']);
    const { automaton } = buildAutomaton(taskOn(model, { formula: 'G F a & G F b', optimize: 'a' }), model);
    assert.deepEqual([...automaton.dead], [1]);
  });

  it('resumes in one of its usual states where there is one', () => {
    const model = modelWith(oneHot(['pickup', 'dropoff']));
    const task = taskOn(model, { formula: DELIVERY });
    const monitor = new TaskMonitor(task);
    const { automaton, resumed } = buildAutomaton(task, model, monitor.step(monitor.start, ['pickup']));
    assert.deepEqual(automaton, buildAutomaton(task, model).automaton);
    assert.equal(resumed, runOf(automaton, automaton.initial, [['pickup']]).state);
  });
});
