import { choiceNamed, outcomesOf } from '../model/choices.js';
import { actionName, intendedState, type Model } from '../model/model.js';
import { stateName } from '../model/names.js';
import { shared, sharedCopy } from '../util/arrays.js';

/** How often each outcome was seen: per state, per action and per next state, all by name. */
export type Counts = Map<string, Map<string, Map<string, number>>>;

export interface LearningSettings {
  /** How many observations of each action the given probabilities are worth. Above 0. */
  readonly priorWeight: number;
  /** How much probability must have shifted between one action's outcomes to call for a new plan. */
  readonly threshold: number;
  /** After how many tries an action has lost half of the benefit of the doubt. With 0 it gets none. */
  readonly exploration: number;
}

/** Between two plans lie a tenth of the observations so far, within these bounds. Early estimates swing too much. */
const SPACING = { least: 20, most: 1000 };

function entry<T>(map: Map<string, Map<string, T>>, key: string): Map<string, T> {
  let value = map.get(key);
  if (!value) map.set(key, (value = new Map<string, T>()));
  return value;
}

/** Returns the counts of that state and action. */
export function addCount(counts: Counts, state: string, action: string, next: string, times = 1): Map<string, number> {
  const seen = entry(entry(counts, state), action);
  return seen.set(next, (seen.get(next) ?? 0) + times);
}

/**
 * Estimates the outcome probabilities as the mean of a Dirichlet posterior whose prior is the given model. So the
 * estimate has exactly the model's outcomes, and whatever is certain or impossible in one is so in the other.
 *
 * A plan on the estimates alone would never try a good route that the prior thinks bad. So an action that has seldom
 * been tried is planned as cheaper, at best as if its failures were free. Only costs are bent, never a risk.
 */
export class Learner {
  /** The observations since this process started. */
  observations = 0;
  private observationsAtPlan = 0;
  private drifted = false;

  constructor(
    private readonly settings: LearningSettings,
    readonly counts: Counts = new Map(),
  ) {}

  /** Counts one of the outcomes of `choice`. `planned` is the estimate behind the plan in use. */
  observe(model: Model, planned: Model, state: number, choice: number, next: number): void {
    const { threshold, exploration } = this.settings;
    const { mdp, states } = model;
    const first = mdp.outcomeStart[choice];
    this.observations++;
    // The first plan is for the model as given, and its route may hold nothing to learn from.
    if (planned === model && exploration > 0) this.drifted = true;
    if (mdp.outcomeStart[choice + 1] - first === 1) return;
    const seen = addCount(this.counts, stateName(states, state), actionName(model, choice), stateName(states, next));
    const { probabilities, tries } = this.posterior(model, choice, seen);
    let shifted = 0;
    probabilities.forEach((probability, index) => {
      const before = planned.mdp.outcomeProbability[first + index];
      shifted += Math.max(0, probability - before);
      // A rare outcome that is costly matters long before it shifts much probability.
      if (probability > 2 * before) this.drifted = true;
    });
    const cost = this.hopedCost(model, planned.mdp.outcomeProbability, state, choice, tries);
    if (shifted > threshold || cost > (1 + threshold) * planned.mdp.choiceCost[choice]) this.drifted = true;
  }

  /** Adds counts from before this process. */
  absorb(counts: Counts): void {
    for (const [state, actions] of counts) {
      for (const [action, seen] of actions) {
        for (const [next, times] of seen) addCount(this.counts, state, action, next, times);
      }
    }
    this.drifted ||= counts.size > 0 && this.observations > 0;
  }

  /** Whether the estimates have moved enough to be worth a new plan. */
  due(): boolean {
    const spacing = Math.min(Math.max(SPACING.least, this.observations / 10), SPACING.most);
    return this.drifted && this.observations - this.observationsAtPlan >= spacing;
  }

  /** The model to make a new plan for. */
  estimate(model: Model, findState: (name: string) => number): Model {
    this.drifted = false;
    this.observationsAtPlan = this.observations;
    if (this.counts.size === 0 && this.observations === 0) return model;
    const { stateCount, choiceStart, outcomeStart } = model.mdp;
    const outcomeProbability = sharedCopy(Float64Array, model.mdp.outcomeProbability);
    const choiceCost = shared(Float64Array, model.mdp.choiceCost.length);
    const triesOf = new Map<number, number>();
    for (const [name, actions] of this.counts) {
      for (const [action, seen] of actions) {
        const choice = choiceNamed(model, findState(name), action);
        if (choice < 0) continue;
        const { probabilities, tries } = this.posterior(model, choice, seen);
        outcomeProbability.set(probabilities, outcomeStart[choice]);
        triesOf.set(choice, tries);
      }
    }
    for (let state = 0; state < stateCount; state++) {
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        choiceCost[choice] = this.hopedCost(model, outcomeProbability, state, choice, triesOf.get(choice) ?? 0);
      }
    }
    return { ...model, mdp: { ...model.mdp, outcomeProbability, choiceCost } };
  }

  private hopedCost(model: Model, probabilities: Float64Array, state: number, choice: number, tries: number): number {
    const { choiceCost, outcomeStart, outcomeState } = model.mdp;
    const { exploration } = this.settings;
    if (exploration === 0) return choiceCost[choice];
    const intended = intendedState(model, state, choice);
    let success = 1;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      if (outcomeState[outcome] === intended) success = probabilities[outcome];
    }
    return (choiceCost[choice] * (tries + exploration * success)) / (tries + exploration);
  }

  private posterior(
    { mdp, states }: Model,
    choice: number,
    seen: ReadonlyMap<string, number>,
  ): { probabilities: number[]; tries: number } {
    const { priorWeight } = this.settings;
    const first = mdp.outcomeStart[choice];
    const counts = Array.from(outcomesOf(mdp, choice), (state) => seen.get(stateName(states, state)) ?? 0);
    const tries = counts.reduce((sum, count) => sum + count);
    const mean = (count: number, index: number): number =>
      (count + priorWeight * mdp.outcomeProbability[first + index]) / (tries + priorWeight);
    return { probabilities: counts.map(mean).map((probability) => Math.max(probability, Number.MIN_VALUE)), tries };
  }
}
