import assert from 'node:assert/strict';
import { planMission } from '../../dist/index.js';
import { desk, move } from '../report/missions.js';

/** The cycles from each charge to the next, if every action has its likeliest outcome. */
function gaps(plan, isCharge) {
  const run = plan.start();
  const charges = [];
  while (charges.length < 5) {
    const { name, outcomes } = run.next();
    if (isCharge(name)) charges.push(run.cycles);
    run.advance(outcomes[0].state);
  }
  return new Set(charges.slice(2).map((cycles, index) => cycles - charges[index + 1]));
}

const DELIVERY = {
  initial: 'store',
  states: {
    store: { labels: ['shelf'], actions: { out: move('ward', 5), aside: move('dock', 3) } },
    ward: { labels: ['bay'], actions: { back: move('store', 5) } },
    dock: { labels: ['socket'], actions: { back: move('store', 3) } },
  },
  jobs: { pick: { at: 'shelf', cost: 1 }, drop: { at: 'bay', cost: 1 }, charge: { at: 'socket', cost: 20 } },
};

describe('service_every', () => {
  for (const every of [1, 2, 3, 10]) {
    it(`of ${every} charges once in ${every} deliveries, and says so`, () => {
      const task = { formula: 'deliver(pick, drop) & G F charge', service_every: every };
      const plan = planMission({ task, model: DELIVERY });
      assert.deepEqual(
        gaps(plan, (action) => action === 'charge'),
        new Set([every]),
      );
      assert.equal(plan.result.service_interval, every);
      assert.ok(Math.abs(plan.result.acpc - (12 + 26 / every)) < 1e-9);
    });
  }

  it('counts the cycles that end on the way to the charger', () => {
    const mission = (every) => {
      const { task, model } = desk({ service_every: every });
      model.states.desk.actions.go.to = 'bench';
      model.states.bench = { labels: ['work'], actions: { on: move('plug', 10) } };
      return planMission({ task, model });
    };
    assert.deepEqual(
      gaps(mission(5), (action) => action === 'on'),
      new Set([5]),
    );
    assert.match(mission(1).result.notes[0], /once in every 2 cycles.*more than service_every/);
  });
});
