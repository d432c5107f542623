import { GrowingArray, sharedCopy } from '../util/arrays.js';
import { MdpBuilder, type Mdp } from './mdp.js';
import type { NamedTransitions } from './model.js';

/** Gathers the states of each label, in any order and with repeats. */
export class LabelCollector {
  private readonly lists = new Map<string, number[]>();

  declare(label: string): number[] {
    let states = this.lists.get(label);
    if (!states) this.lists.set(label, (states = []));
    return states;
  }

  add(label: string, state: number): void {
    this.declare(label).push(state);
  }

  finish(): Map<string, Uint32Array> {
    return new Map([...this.lists].map(([label, states]) => [label, ascending(states)]));
  }
}

function isAscending(states: Uint32Array): boolean {
  for (let index = 1; index < states.length; index++) if (states[index - 1] >= states[index]) return false;
  return true;
}

/** The same states, sorted and each once. */
export function ascending(states: ArrayLike<number>): Uint32Array {
  const sorted = sharedCopy<Uint32Array>(Uint32Array, states);
  if (isAscending(sorted)) return sorted;
  sorted.sort();
  let count = 0;
  for (const state of sorted) if (count === 0 || state !== sorted[count - 1]) sorted[count++] = state;
  return sorted.subarray(0, count);
}

/** The same MDP without outcomes of probability 0, with repeated outcomes merged, and with sums of exactly 1. */
export function tidied(mdp: Mdp): Mdp {
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const builder = new MdpBuilder(stateCount, choiceCost.length, outcomeState.length);
  const mass = new Float64Array(stateCount);
  for (let state = 0; state < stateCount; state++) {
    builder.addState();
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      builder.addChoice(choiceCost[choice] + 0); // Adding 0 turns -0 into 0.
      let sum = 0;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        mass[outcomeState[outcome]] += outcomeProbability[outcome];
        sum += outcomeProbability[outcome];
      }
      // A sum that is off by rounding alone is left, so that 0.9 stays 0.9 and tidying twice changes nothing.
      if (Math.abs(sum - 1) < 1e-15) sum = 1;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const next = outcomeState[outcome];
        if (mass[next] > 0) builder.addOutcome(next, Math.min(1, mass[next] / sum));
        mass[next] = 0;
      }
    }
  }
  return builder.finish();
}

/** Makes names distinct: the second `go` becomes `go#2`. */
export class DistinctNames {
  private readonly uses = new Map<string, number>();

  next(name: string): string {
    let distinct = name;
    while (this.uses.has(distinct)) {
      const count = this.uses.get(name)! + 1;
      this.uses.set(name, count);
      distinct = `${name}#${count}`;
    }
    this.uses.set(distinct, 1);
    return distinct;
  }
}

/** Numbers the names of actions in the order in which they come. */
export class ActionNames {
  private readonly numbers: Map<string, number>;

  constructor(names: readonly string[] = []) {
    this.numbers = new Map(names.map((name, number) => [name, number]));
  }

  numberOf(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) this.numbers.set(name, (number = this.numbers.size));
    return number;
  }

  list(): string[] {
    return [...this.numbers.keys()];
  }
}

/** Gathers the durations that differ from their choice's cost. A model with none needs no array for them. */
export class Durations {
  private readonly choices = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly values = new GrowingArray<Float64Array>(Float64Array);

  set(choice: number, duration: number): void {
    this.choices.push(choice);
    this.values.push(duration);
  }

  finish({ choiceCost }: Mdp): Pick<NamedTransitions, 'choiceDuration'> {
    if (this.choices.length === 0) return {};
    const choiceDuration = sharedCopy<Float64Array>(Float64Array, choiceCost);
    this.choices.finish().forEach((choice, index) => (choiceDuration[choice] = this.values.values[index]));
    return { choiceDuration };
  }
}

/** Builds the transitions of a model with named actions, row by row. Its callers check what they add. */
export class TransitionBuilder {
  private readonly rows = new MdpBuilder();
  private readonly choiceAction = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly actions = new ActionNames();
  private readonly durations = new Durations();
  private namesInState = new DistinctNames();

  addState(): void {
    this.rows.addState();
    this.namesInState = new DistinctNames();
  }

  /** If the state has an action of this name already, the new one is numbered. */
  addAction(wanted: string, cost: number, duration = cost): void {
    if (duration !== cost) this.durations.set(this.choiceAction.length, duration);
    this.choiceAction.push(this.actions.numberOf(this.namesInState.next(wanted)));
    this.rows.addChoice(cost);
  }

  addOutcome(state: number, probability: number): void {
    this.rows.addOutcome(state, probability);
  }

  finish(): NamedTransitions {
    const mdp = tidied(this.rows.finish());
    return {
      mdp,
      ...this.durations.finish(mdp),
      actionNames: this.actions.list(),
      choiceAction: this.choiceAction.finish(),
    };
  }
}
