// A model with variables as robots see it: they move between places and do jobs, and never name a value.
import { ActionNames } from '../../model/builder.js';
import { canStrand, STRANDED } from '../../model/dynamics.js';
import type { StateGenerator } from '../../model/explorer.js';
import { CHOICE_KIND, durationOf, intendedState, type Model, type ModelOrigin } from '../../model/model.js';
import { placesAlone } from '../../model/states.js';
import { buildModel } from '../site.js';
import { RESCUE, WAIT } from './steps.js';

/** Each place has the choices of the base model first, in their order, whatever their conditions. */
function movesOf({ base, dynamics }: ModelOrigin): StateGenerator {
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = base.mdp;
  const { wait, rescue } = dynamics;
  const actions = new ActionNames(base.actionNames);
  const count = stateCount + (canStrand(dynamics) ? 1 : 0);
  return {
    denseCount: count,
    bounds: { states: count, actions: choiceCost.length + count, outcomes: outcomeState.length + count },
    actions,
    expand(place, sink) {
      if (place === stateCount) {
        if (!rescue) return;
        sink.addChoice(actions.numberOf(RESCUE), rescue.cost, rescue.to, CHOICE_KIND.rescue, rescue.time);
        return sink.addOutcome(rescue.to, 1);
      }
      for (let choice = choiceStart[place]; choice < choiceStart[place + 1]; choice++) {
        const aim = intendedState(base, place, choice);
        sink.addChoice(base.choiceAction[choice], choiceCost[choice], aim, CHOICE_KIND.move, durationOf(base, choice));
        for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
          sink.addOutcome(outcomeState[outcome], outcomeProbability[outcome]);
        }
      }
      if (!wait) return;
      sink.addChoice(actions.numberOf(WAIT), wait.cost, place, CHOICE_KIND.wait, wait.time);
      sink.addOutcome(place, 1);
    },
  };
}

const built = new WeakMap<ModelOrigin, Model>();

/** The model of places and jobs alone. A place has its own number there. A model without variables is its own. */
export function withoutValues(model: Model): Model {
  const { origin, poses } = model;
  if (!origin) return model;
  if (!built.has(origin)) {
    const { base, dynamics } = origin;
    const { places } = base.states;
    const states = placesAlone({ ...places, listed: [...places.listed, ...(canStrand(dynamics) ? [STRANDED] : [])] });
    const site = { ...base, states, poses, moves: movesOf(origin) };
    const docks = new Map(
      dynamics.jobs.flatMap(({ name, dock }) => (dock === undefined ? [] : [[name, dock] as const])),
    );
    built.set(origin, { ...buildModel(site, dynamics.jobs, dynamics.source), docks });
  }
  return built.get(origin)!;
}

/** The same origin with the probabilities and costs that were learnt for its model of places. */
export function withEstimate({ base, dynamics }: ModelOrigin, estimate: Model): ModelOrigin {
  const { mdp, actionNames, choiceAction, choiceKind } = estimate;
  const choiceCost = new Float64Array(base.mdp.choiceCost.length);
  const choiceDuration = Float64Array.from(choiceCost, (_, choice) => durationOf(base, choice));
  const outcomeProbability = new Float64Array(base.mdp.outcomeProbability.length);
  const learnt = new Map(dynamics.jobs.map(({ name }) => [name, [] as number[]]));
  for (let place = 0; place < base.mdp.stateCount; place++) {
    let own = base.mdp.choiceStart[place];
    for (let choice = mdp.choiceStart[place]; choice < mdp.choiceStart[place + 1]; choice++) {
      const probabilities = mdp.outcomeProbability.subarray(mdp.outcomeStart[choice], mdp.outcomeStart[choice + 1]);
      if (choiceKind![choice] === CHOICE_KIND.job && probabilities.length > 1) {
        learnt.get(actionNames[choiceAction[choice]])!.push(probabilities[0]);
      } else if (choiceKind![choice] === CHOICE_KIND.move) {
        choiceCost[own] = mdp.choiceCost[choice];
        outcomeProbability.set(probabilities, base.mdp.outcomeStart[own++]);
      }
    }
  }
  // A job has one chance of success for all its places: the mean over those where it has been tried.
  const jobs = dynamics.jobs.map((job) => {
    const tried = learnt.get(job.name)!.filter((success) => success !== job.success);
    return tried.length > 0 ? { ...job, success: tried.reduce((sum, one) => sum + one) / tried.length } : job;
  });
  return {
    base: { ...base, mdp: { ...base.mdp, choiceCost, outcomeProbability }, choiceDuration },
    dynamics: { ...dynamics, jobs },
  };
}
