import { intendedState } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import type { Order } from '../../supervisor/orders.js';
import type { Run } from '../../supervisor/run.js';
import { poseMessage, type Header, type NextActionMessage } from './messages.js';

export function actionMessage(header: Header, order: Order, run: Run, choice: number): NextActionMessage {
  const { model, executor } = run;
  const { outcomeStart, outcomeState, outcomeProbability } = run.estimate.mdp;
  const outcomes: number[] = [];
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) outcomes.push(outcome);
  outcomes.sort((a, b) => outcomeProbability[b] - outcomeProbability[a]);
  // From the given model: an action does not come to aim elsewhere because it was learnt to fail often.
  const intended = intendedState(model, run.findState(order.state), choice);
  const [x, y, yaw] = model.poses?.subarray(3 * intended, 3 * intended + 3) ?? [NaN, NaN, NaN];
  const hasGoal = !Number.isNaN(x + y);
  return {
    header,
    step: order.step,
    state: order.state,
    action: order.action,
    automaton_state: executor?.automatonState ?? 0,
    cycle: run.mission?.cycles ?? 0,
    outcomes: outcomes.map((outcome) => stateName(model.stateNames, outcomeState[outcome])),
    probabilities: outcomes.map((outcome) => outcomeProbability[outcome]),
    has_goal: hasGoal,
    goal: { header, pose: hasGoal ? poseMessage(x, y, yaw) : poseMessage(0, 0, 0) },
    cost: model.mdp.choiceCost[choice],
    intended: stateName(model.stateNames, intended),
    is_job: model.jobs.includes(order.action),
  };
}
