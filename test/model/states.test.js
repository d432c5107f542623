import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { planMission } from '../../dist/index.js';
import { choiceNamed } from '../../dist/model/choices.js';
import { explore } from '../../dist/model/explorer.js';
import { ActionNames } from '../../dist/model/builder.js';
import { isJob } from '../../dist/model/model.js';
import { stateFinder } from '../../dist/model/names.js';
import { actionMessage } from '../../dist/ros/messages/action-message.js';
import { modelFromMessage, modelToMessage } from '../../dist/ros/messages/mdp-message.js';
import { Localiser } from '../../dist/robot/localiser.js';
import { planned } from '../supervisor/rig.js';
import { ROOT } from '../support/cli.js';
import { actionsOf, labelled, load, missionText, namesOf } from '../support/mission-files.js';

const CASE = join(ROOT, 'test/missions/reported/point_covers_all_states');
const SYSTEM = readFileSync(join(CASE, 'ts.yaml'), 'utf8');
const kth = (...lines) => load({ 'mission.yaml': missionText('file: ts.yaml', ...lines), 'ts.yaml': SYSTEM }).model;
const overTheTopic = (model) => modelFromMessage(modelToMessage(model));
const go = (to) => ({ cost: 1, to });

/** The load is only in the names. The shelf and the bay each have two states on one spot. */
const TYPED_OUT = {
  initial: 'shelf_empty',
  states: {
    shelf_empty: { pose: [0, 0], actions: { pick: go('shelf_full'), out: go('bay_empty') } },
    shelf_full: { pose: [0, 0], actions: { out: go('bay_full') } },
    bay_empty: { pose: [5, 0], actions: { back: go('shelf_empty') } },
    bay_full: { pose: [5, 0], actions: { drop: go('bay_empty'), back: go('shelf_full') } },
  },
};
const modelOf = (model) => readMission({ task: { formula: 'G F true' }, model }).model;

describe('a point', () => {
  it('keeps the robot out of a place whatever it carries', () => {
    assert.equal(planMission(join(CASE, 'mission.yaml')).result.lower_bound, 32);
  });

  it('labels every state on its spot, and those after jobs there', () => {
    const model = kth('labels: { spill: { point: [5.2, 0] } }', 'jobs: { mop: { at: r2 & loaded, cost: 1 } }');
    assert.deepEqual(labelled(model, 'spill'), ['r2+unloaded', 'r2+loaded', 'r2+loaded/mop']);
    const typed = modelOf({ ...TYPED_OUT, labels: { bay: { point: [5, 1] } } });
    assert.deepEqual(labelled(typed, 'bay'), ['bay_empty', 'bay_full']);
  });

  it('labels one floor only', () => {
    const level = (name) => ({
      vertices: [
        [0, 0, { name }],
        [4, 0, {}],
      ],
      lanes: [[0, 1, {}]],
    });
    const graph = JSON.stringify({ levels: { L1: level('low'), L2: level('high') } });
    const text = missionText('file: nav.yaml', 'initial: low', 'labels: { corner: { point: [0, 0], level: L1 } }');
    assert.deepEqual(labelled(load({ 'mission.yaml': text, 'nav.yaml': graph }).model, 'corner'), ['low']);
  });

  it('as the start leaves what the robot carries to the file', () => {
    const files = { 'ts.yaml': SYSTEM.replace('initial: unloaded', 'initial: loaded') };
    const { model } = load({ ...files, 'mission.yaml': missionText('file: ts.yaml', 'initial: [10, 0]') });
    assert.deepEqual(namesOf(model, [model.initial]), ['r3+loaded']);
  });
});

describe('a robot that is moved', () => {
  const settings = { hysteresis: 0.05, node_radius: 0.5, max_distance: 2 };
  const locate = (model, [x, y], current) => new Localiser(model, settings).locate({ x, y }, current);

  it('keeps its load, also on a model that came over the topic', () => {
    for (const model of [kth(), overTheTopic(kth())]) {
      for (const carried of ['loaded', 'unloaded']) {
        assert.equal(locate(model, [5, 0], `r1+${carried}`), `r2+${carried}`);
        assert.equal(locate(model, [10, 0], `r1+${carried}`), `r3+${carried}`);
        assert.equal(locate(model, [5.1, 6], `r3+${carried}`), `r4+${carried}`);
      }
    }
  });

  it('keeps a load that is only in the names', () => {
    assert.equal(locate(modelOf(TYPED_OUT), [5, 0], 'shelf_full'), 'bay_full');
    assert.equal(locate(modelOf(TYPED_OUT), [0, 0], 'bay_empty'), 'shelf_empty');
  });
});

describe('a move that has the name of a job', () => {
  const site = (at) => ({
    initial: 'hall',
    states: {
      hall: { pose: [0, 0], labels: ['hall'], actions: { dock: go('bay') } },
      bay: { pose: [5, 0], labels: ['socket'], actions: { leave: go('hall') } },
    },
    labels: { nowhere: [] },
    jobs: { dock: { at, cost: 1 } },
  });
  const kindAt = (model, state) => isJob(model, choiceNamed(model, stateFinder(model.states)(state), 'dock'));

  it('is sent as a move, and the job as a job', () => {
    const messages = [];
    const send = (order, details) => messages.push(actionMessage({}, order, details));
    planned({ send }, site('socket'), { formula: 'patrol(dock, hall)' }).report('hall').report('bay', 1);
    assert.deepEqual(
      messages.map(({ action, intended, is_job }) => [action, intended, is_job]),
      [
        ['dock', 'bay', false],
        ['dock', 'bay/dock', true],
      ],
    );
  });

  it('stays a move over the topic, even if the job is offered nowhere', () => {
    const received = overTheTopic(modelOf(site('socket')));
    assert.deepEqual(
      ['hall', 'bay', 'bay/dock'].map((state) => kindAt(received, state)),
      [false, true, true],
    );
    assert.equal(kindAt(overTheTopic(modelOf(site('nowhere'))), 'hall'), false);
  });

  it('is a job if a sender lists it and gives it no state of its own', () => {
    const message = { ...modelToMessage(modelOf({ ...site('socket'), jobs: {} })), jobs: ['dock'] };
    assert.equal(kindAt(modelFromMessage(message), 'hall'), true);
  });
});

describe('the explorer', () => {
  it('numbers the starts first, and then what they reach, breadth first', () => {
    const actions = new ActionNames();
    const expand = (key, sink) => {
      sink.addChoice(actions.numberOf('halve'), 1, Math.floor(key / 2), 0);
      sink.addOutcome(Math.floor(key / 2), 1);
    };
    const generator = {
      denseCount: 2,
      starts: [12, 5],
      bounds: { states: 1, actions: 1, outcomes: 1 },
      actions,
      expand,
    };
    const { keys, transitions } = explore(generator, 'halving');
    assert.deepEqual([...keys], [12, 5, 6, 2, 3]);
    assert.deepEqual([...transitions.mdp.outcomeState], [0, 0, 4, 5, 6, 1, 1]);
  });

  it("gives a map's cells the same moves with jobs as without", () => {
    const model = { file: join(ROOT, 'config/workshop_map.yaml'), slip: 0.2, initial: [1, 1] };
    const labels = { store: { box: [0.5, 0.5, 1.5, 1.5] } };
    const [plain, withJobs] = [{}, { load: { at: 'store', cost: 2 } }].map((jobs) =>
      modelOf({ ...model, labels, jobs }),
    );
    for (const name of namesOf(plain)) {
      const { load: job, ...moves } = actionsOf(withJobs, name);
      assert.deepEqual(moves, actionsOf(plain, name));
      assert.equal(job !== undefined, labelled(plain, 'store').includes(name));
    }
  });

  it('keeps apart the states of a transition system whose parts spell one name', () => {
    const dimension = (...nodes) => ({
      initial: nodes[0],
      nodes: Object.fromEntries(nodes.map((node) => [node, { connected_to: {} }])),
    });
    const system = {
      state_dim: ['x', 'y'],
      state_models: { x: dimension('a', 'a+b'), y: dimension('c', 'b+c') },
      actions: {},
    };
    const { model } = load({ 'mission.yaml': missionText('file: ts.yaml'), 'ts.yaml': JSON.stringify(system) });
    assert.deepEqual(namesOf(model), ['a+c', 'a+b+c', 'a+b+c#2', 'a+b+b+c']);
  });
});
