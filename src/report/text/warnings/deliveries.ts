// `deliver(a, b)` asks that each pickup is followed by a drop-off, and not the reverse. If drop-offs end cycles, the
// cheapest plan makes them empty-handed.
import { simulate } from '../../../execution/simulation.js';
import { flattened, holdsIn, type Expression } from '../../../ltl/expression.js';
import { print } from '../../../ltl/print.js';
import { ruledJobs } from '../../../model/dynamics.js';
import type { Model } from '../../../model/model.js';
import type { Plan } from '../../../planner/plan.js';
import { recurringSite, type Task } from '../../../task/task.js';
import { seededRandom } from '../../../util/random.js';
import { counted } from '../../../util/words.js';

const SAMPLE = { cycles: 300, maxSteps: 2000 };
/** The share of the cycles that must end in an empty drop-off. */
const TELLING_SHARE = 0.25;

interface DeliveryJobs {
  readonly pickup: Expression;
  readonly dropoff: Expression;
}

/** Each `G (a -> F b)` whose `a` must recur, unless variables already say when `b` can be done. */
function deliveriesOf({ origin }: Model, { conjuncts }: Task): DeliveryJobs[] {
  const clauses = conjuncts.flatMap((conjunct) => ('ltl' in conjunct ? flattened('&', conjunct.ltl) : []));
  const recurring = new Set(clauses.flatMap((clause) => recurringSite(clause) ?? []).map(print));
  const ruled = ruledJobs(origin?.dynamics);
  return clauses.flatMap(({ op, operands: [body] }) => {
    if (op !== 'G' || body.op !== '->' || body.operands[1].op !== 'F') return [];
    const [pickup, dropoff] = [body.operands[0], body.operands[1].operands[0]];
    const isRuled = ruled.includes(dropoff.name);
    return recurring.has(print(pickup)) && dropoff.isCondition && !isRuled ? { pickup, dropoff } : [];
  });
}

export function emptyDeliveryWarnings(model: Model, task: Task, plan: Plan): string[] {
  const deliveries = deliveriesOf(model, task);
  if (deliveries.length === 0 || plan.durations) return [];
  const letters = plan.automaton.letters.map((holding) => new Set(holding));
  const [picks, drops] = (['pickup', 'dropoff'] as const).map((part) =>
    letters.map((letter) => deliveries.flatMap((delivery, index) => (holdsIn(delivery[part], letter) ? index : []))),
  );
  /** The deliveries with a pickup since their last drop-off that ended a cycle. */
  const loaded = new Set<number>();
  let [ended, empty, example] = [0, 0, deliveries[0]];
  simulate(model, plan, {
    ...SAMPLE,
    random: seededRandom(1),
    onStep({ state, cycles }) {
      const letter = plan.letterOf[state];
      for (const index of picks[letter]) loaded.add(index);
      if (cycles === ended) return;
      ended = cycles;
      if (drops[letter].length === 0 || drops[letter].filter((index) => loaded.delete(index)).length > 0) return;
      empty++;
      example = deliveries[drops[letter][0]];
    },
  });
  if (empty <= 1 + TELLING_SHARE * ended) return [];
  const [pickup, dropoff] = [example.pickup, example.dropoff].map(print);
  return [
    `The plan counts drop-offs without pickups: in a run of ${counted(ended, 'cycle')}, ${empty} ended at a drop-off ` +
      `such as ${dropoff} with nothing picked up at ${pickup}. The task only asks for a drop-off after each pickup. ` +
      'Give the robot a load: add "variables: { load: { range: [0, 1] } }" to the model, and make the two jobs with ' +
      '"set: { load: load + 1 }" and "set: { load: load - 1 }".',
  ];
}
