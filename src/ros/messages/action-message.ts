import { intendedState, isJob, poseOf } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import type { Order } from '../../supervisor/orders.js';
import type { OrderDetails } from '../../supervisor/ports.js';
import type { NextActionMessage } from './generated.js';
import { poseMessage, type Header } from './standard.js';

export function actionMessage(header: Header, order: Order, details: OrderDetails): NextActionMessage {
  const { model, state, choice } = details;
  const { outcomeStart, outcomeState, outcomeProbability } = details.estimate;
  const outcomes: number[] = [];
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) outcomes.push(outcome);
  outcomes.sort((a, b) => outcomeProbability[b] - outcomeProbability[a]);
  // From the given model: an action does not come to aim elsewhere because it was learnt to fail often.
  const intended = intendedState(model, state, choice);
  const goal = poseOf(model, intended);
  return {
    header,
    step: order.step,
    state: order.state,
    action: order.action,
    automaton_state: details.automatonState,
    cycle: details.cycles,
    outcomes: outcomes.map((outcome) => stateName(model.states, outcomeState[outcome])),
    probabilities: Float64Array.from(outcomes, (outcome) => outcomeProbability[outcome]),
    has_goal: goal !== undefined,
    goal: { header, pose: goal ? poseMessage(goal.x, goal.y, goal.yaw) : poseMessage(0, 0, 0) },
    cost: order.cost,
    intended: stateName(model.states, intended),
    is_job: isJob(model, choice),
  };
}
