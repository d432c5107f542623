// From a description of a model, state by state, to its arrays.
import { GrowingArray } from '../util/arrays.js';
import { ActionNames, Durations } from './builder.js';
import { checkModelSize, type ModelSize } from './limits.js';
import { MdpBuilder } from './mdp.js';
import { CHOICE_KIND, durationOf, intendedState, type NamedTransitions } from './model.js';

/** Takes the choices of one state, each followed by its outcomes. States go by their keys: see states.ts. */
export interface ChoiceSink {
  /** Without a `duration`, the choice takes as long as it costs. */
  addChoice: (action: number, cost: number, intended: number, kind: number, duration?: number) => void;
  /** The probability is above 0, and no choice names a key twice. */
  addOutcome: (key: number, probability: number) => void;
}

/** Says what can happen in a state, as Storm's `NextStateGenerator` does. */
export interface StateGenerator {
  /**
   * The keys below this are all states, whether or not they can be reached, and keep their numbers. It grows as states
   * are expanded if the generator numbers all of them itself.
   */
  readonly denseCount: number;
  /** More keys to explore from. They are numbered in this order, before whatever they lead to. */
  readonly starts?: Iterable<number>;
  /** Counts that the model does not exceed, so that its arrays never have to grow. Unused room takes no memory. */
  readonly bounds: ModelSize;
  /** Numbers the actions for `addChoice`. */
  readonly actions: ActionNames;
  expand: (key: number, sink: ChoiceSink) => void;
  /** The whole model at once, where that is quicker than state by state. */
  whole?: () => NamedTransitions;
}

class Explorer implements ChoiceSink {
  private readonly rows: MdpBuilder;
  private readonly choiceAction: GrowingArray<Uint32Array>;
  private readonly choiceIntended: GrowingArray<Uint32Array>;
  private readonly choiceKind: GrowingArray<Uint8Array>;
  private readonly durations = new Durations();
  private readonly keys = new GrowingArray<Float64Array>(Float64Array);
  private readonly numbers = new Map<number, number>();

  constructor(
    private readonly generator: StateGenerator,
    private readonly source: string,
  ) {
    const { states, actions, outcomes } = generator.bounds;
    this.rows = new MdpBuilder(states, actions, outcomes);
    this.choiceAction = new GrowingArray<Uint32Array>(Uint32Array, actions);
    this.choiceIntended = new GrowingArray<Uint32Array>(Uint32Array, actions);
    this.choiceKind = new GrowingArray<Uint8Array>(Uint8Array, actions);
  }

  run(): Exploration {
    const { generator, keys } = this;
    for (const key of generator.starts ?? []) this.numberOf(key);
    for (let state = 0; state < generator.denseCount + keys.length; state++) {
      this.rows.addState();
      const { denseCount } = generator;
      generator.expand(state < denseCount ? state : keys.values[state - denseCount], this);
    }
    const mdp = this.rows.finish();
    const transitions = {
      mdp,
      ...this.durations.finish(mdp),
      actionNames: generator.actions.list(),
      choiceAction: this.choiceAction.finish(),
      choiceIntended: this.choiceIntended.finish(),
      choiceKind: this.choiceKind.finish(),
    };
    return { transitions, keys: keys.finish() };
  }

  addChoice(action: number, cost: number, intended: number, kind: number, duration = cost): void {
    if (duration !== cost) this.durations.set(this.choiceAction.length, duration);
    this.rows.addChoice(cost);
    this.choiceAction.push(action);
    this.choiceIntended.push(this.numberOf(intended));
    this.choiceKind.push(kind);
  }

  addOutcome(key: number, probability: number): void {
    this.rows.addOutcome(this.numberOf(key), probability);
  }

  private numberOf(key: number): number {
    return key < this.generator.denseCount ? key : (this.numbers.get(key) ?? this.discover(key));
  }

  private discover(key: number): number {
    const state = this.generator.denseCount + this.keys.length;
    checkModelSize({ states: state + 1, actions: this.choiceAction.length }, this.source);
    this.numbers.set(key, state);
    this.keys.push(key);
    return state;
  }
}

interface Exploration {
  readonly transitions: NamedTransitions;
  /** The keys of the states after the dense ones. */
  readonly keys: Float64Array;
}

/** Builds a generator's states, breadth first. `source` names the model in a refusal. */
export function explore(generator: StateGenerator, source: string): Exploration {
  if (generator.whole) return { transitions: generator.whole(), keys: new Float64Array() };
  return new Explorer(generator, source).run();
}

/** The generator of a model whose file lists every transition. */
export function listedGenerator(transitions: NamedTransitions): StateGenerator {
  const { mdp, actionNames, choiceAction } = transitions;
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  return {
    denseCount: stateCount,
    bounds: { states: stateCount, actions: choiceCost.length, outcomes: outcomeState.length },
    actions: new ActionNames(actionNames),
    expand(state, sink) {
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        const intended = intendedState(transitions, state, choice);
        sink.addChoice(
          choiceAction[choice],
          choiceCost[choice],
          intended,
          transitions.choiceKind?.[choice] ?? CHOICE_KIND.move,
          durationOf(transitions, choice),
        );
        for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
          sink.addOutcome(outcomeState[outcome], outcomeProbability[outcome]);
        }
      }
    },
    whole: () => transitions,
  };
}

/** The actions of one state, and how many outcomes they have together, without building anything. */
export function offeredAt(generator: StateGenerator, key: number): { actions: number[]; outcomes: number } {
  const offered = { actions: [] as number[], outcomes: 0 };
  generator.expand(key, { addChoice: (action) => offered.actions.push(action), addOutcome: () => offered.outcomes++ });
  return offered;
}
