import { simulate } from '../../dist/execution/simulation.js';
import { readTask } from '../../dist/formats/task.js';
import { planTask } from '../../dist/planner/planner.js';
import { learningSettings, PLANNER_PARAMETERS } from '../../dist/ros/nodes/planner/parameters.js';
import { Learner } from '../../dist/supervisor/learning.js';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';
import { seededRandom } from '../../dist/util/random.js';
import { outcomeOf } from '../support/storeroom.js';
import { modelOf, planned } from './rig.js';

const SIDE = 6;
const TASK = { ...TASK_DEFAULTS, formula: 'G F pickup & G (pickup -> X (!pickup U dropoff))' };

export function defaultLearner(counts, changes = {}) {
  const defaults = Object.entries(PLANNER_PARAMETERS).map(([name, spec]) => [name, spec.default]);
  return new Learner({ ...learningSettings(Object.fromEntries(defaults)), ...changes }, counts);
}

/** A grid of streets. Each move succeeds with a probability drawn from `success`, or else stays in place. */
function streets(success) {
  const states = { picked: { labels: ['pickup'], actions: { leave: { cost: 1, to: { '0 0': 1 } } } } };
  for (let x = 0; x < SIDE; x++) {
    for (let y = 0; y < SIDE; y++) {
      const actions = {};
      for (const [toX, toY] of [
        [x + 1, y],
        [x - 1, y],
        [x, y + 1],
        [x, y - 1],
      ]) {
        if (Math.min(toX, toY) < 0 || Math.max(toX, toY) === SIDE) continue;
        const chance = success();
        actions[`to ${toX} ${toY}`] = { cost: 1, to: { [`${toX} ${toY}`]: chance, [`${x} ${y}`]: 1 - chance } };
      }
      states[`${x} ${y}`] = { actions };
    }
  }
  states['0 0'].actions.pick = { cost: 1, to: { picked: 1 } };
  states[`${SIDE - 1} ${SIDE - 1}`].labels = ['dropoff'];
  return { initial: '0 0', states };
}

/**
 * Lets the node's supervisor learn streets whose true success rates lie between 0.3 and 0.95, starting from `guess` for
 * all. Gives by how much its first and its last plan cost more than the optimum, when simulated on the true model.
 */
export function learningTrial({ seed, guess, steps }) {
  const random = seededRandom(seed);
  const truth = streets(() => 0.3 + 0.65 * random());
  const model = modelOf(truth);
  const optimum = planTask(model, readTask(TASK, model)).acpc;
  const excess = ({ plan }) => {
    const { cost, cycles } = simulate(model, plan, { cycles: 20_000, maxSteps: Infinity, random });
    return cost / cycles / optimum - 1;
  };
  const rig = planned(
    { learner: defaultLearner(), retryAfter: () => 0 },
    streets(() => guess),
    TASK,
  ).report('0 0');
  const first = excess(rig.supervisor.snapshot.inUse.planned);
  for (let step = 0; step < steps; step++) {
    rig.walk(outcomeOf(truth, rig.order.state, rig.order.action, random));
    // The robot goes on while a plan is made.
    if (step % 10 === 0) rig.plan();
  }
  return { first, last: excess(rig.supervisor.snapshot.inUse.planned), plans: rig.requests };
}
