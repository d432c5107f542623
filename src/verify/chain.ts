import { CYCLE_MARK, transitionOf, type TaskAutomaton } from '../automata/task-automaton.js';
import { MdpBuilder, type Mdp } from '../model/mdp.js';
import { durationOf, type Model } from '../model/model.js';
import { GrowingArray } from '../util/arrays.js';
import { LimitError } from '../util/errors.js';
import { withCommas } from '../util/text.js';
import type { Controller } from './controller.js';
import { counterFor, endsRepeatingBlock, type CounterChain, type Resolution } from './counter.js';

const MAX_NODES = 30_000_000;

/** A mission and the policy to be judged on it. The automaton is the mission's own, not the policy's. */
export interface Trial {
  readonly model: Model;
  readonly automaton: TaskAutomaton;
  readonly letterOf: Uint32Array;
  readonly controller: Controller;
  /** Whether the cost is averaged over time, which must then grow for ever, instead of over cycles. */
  readonly perTime?: boolean;
}

/** All that a node holds beside its model state. */
interface ChainLayer {
  readonly automatonState: number;
  /** The controller's stage, or -1 once it has met labels that it does not know. */
  readonly stage: number;
  /** The position of the routine's counter. */
  readonly position: number;
}

/** The Markov chain that a policy induces. Node 0 is the start, and nodes are numbered breadth first. */
export interface InducedChain {
  /** A node has one choice, or none if the task is broken or the policy gives no action. */
  readonly mdp: Mdp;
  readonly modelState: Uint32Array;
  readonly layerOf: Uint32Array;
  readonly layers: readonly ChainLayer[];
  /** Per outcome: the task automaton's mark set. */
  readonly markSet: Uint32Array;
  /** Per outcome: 1 if the counter counts it as a cycle. */
  readonly counted: Uint8Array;
  /** Per choice: 1 if it is taken in the pause between detours. */
  readonly pausing: Uint8Array;
  /** Per choice: its duration, if the cost is averaged over time. */
  readonly durations?: Float64Array;
  /** Whether a finer resolution would give another chain. */
  readonly coarse: boolean;
}

class ChainBuilder {
  private readonly rows = new MdpBuilder();
  private readonly modelState = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly layerOf = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly markSet = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly counted = new GrowingArray<Uint8Array>(Uint8Array);
  private readonly pausing = new GrowingArray<Uint8Array>(Uint8Array);
  private readonly durations = new GrowingArray<Float64Array>(Float64Array);
  private readonly layers: ChainLayer[] = [];
  private readonly layerByKey = new Map<number, number>();
  /** Per layer, then per model state: the node's number plus 1, or 0. */
  private readonly nodes: Uint32Array[] = [];
  private readonly counters: CounterChain[];
  private coarse = false;

  constructor(
    private readonly trial: Trial,
    resolution: Resolution,
  ) {
    this.counters = trial.controller.routines.map((routine) => counterFor(routine, resolution));
  }

  build(): InducedChain {
    const { model, automaton, controller } = this.trial;
    const before = { automatonState: automaton.initial, stage: controller.initial, position: 0 };
    this.nodeAfter(before, model.initial, 0);
    for (let node = 0; node < this.modelState.length; node++) {
      this.rows.addState();
      this.addStep(this.layers[this.layerOf.values[node]], this.modelState.values[node]);
    }
    return {
      mdp: this.rows.finish(),
      modelState: this.modelState.finish(),
      layerOf: this.layerOf.finish(),
      layers: this.layers,
      markSet: this.markSet.finish(),
      counted: this.counted.finish(),
      pausing: this.pausing.finish(),
      durations: this.trial.perTime ? this.durations.finish() : undefined,
      coarse: this.coarse,
    };
  }

  private addStep(layer: ChainLayer, state: number): void {
    const { model, automaton, controller } = this.trial;
    if (layer.stage < 0 || automaton.dead[layer.automatonState]) return;
    const stage = controller.stages[layer.stage];
    const routine = stage.routineOf[state] - 1;
    const legs = routine < 0 ? [] : controller.routines[routine].legs;
    const counter = legs.length > 0 ? this.counters[routine] : undefined;
    const leg = counter ? layer.position - counter.length : -1;
    const choice = ((leg >= 0 && stage.legChoiceOf[leg]?.[state]) || stage.choiceOf[state]) - 1;
    if (choice < 0) return;

    const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
    this.rows.addChoice(choiceCost[choice]);
    this.pausing.push(counter && leg < 0 ? 1 : 0);
    const duration = durationOf(model, choice);
    if (this.trial.perTime) this.durations.push(duration);
    const isUncounted = duration === 0 && counter && controller.routines[routine].timed;
    const passes = (letter: number, mark: number): boolean =>
      stage.marks[letter].includes(mark) && !(isUncounted && mark === CYCLE_MARK);
    this.coarse ||= counter?.coarse ?? false;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const next = outcomeState[outcome];
      const probability = outcomeProbability[outcome];
      const letter = controller.letterOf[next];
      if (!counter || letter < 0 || controller.stages[stage.next[letter]].routineOf[next] - 1 !== routine) {
        this.addOutcome(layer, next, 0, probability, 0);
      } else if (leg >= 0) {
        let pending = leg;
        while (pending < legs.length && passes(letter, legs[pending])) pending++;
        this.addOutcome(layer, next, pending < legs.length ? counter.length + pending : 0, probability, 0);
      } else if (!passes(letter, CYCLE_MARK)) {
        this.addOutcome(layer, next, layer.position, probability, 0);
      } else if (endsRepeatingBlock(counter, layer.position + 1)) {
        this.addOutcome(layer, next, layer.position + 1 - counter.blockLength, probability * (1 - counter.goOn), 1);
        this.addOutcome(layer, next, layer.position + 1, probability * counter.goOn, 1);
      } else {
        this.addOutcome(layer, next, layer.position + 1, probability, 1);
      }
    }
  }

  private addOutcome(from: ChainLayer, state: number, position: number, probability: number, counted: number): void {
    this.rows.addOutcome(this.nodeAfter(from, state, position), probability);
    this.markSet.push(this.trial.automaton.markSet[this.transition(from, state)]);
    this.counted.push(counted);
  }

  private transition(from: ChainLayer, entered: number): number {
    return transitionOf(this.trial.automaton, from.automatonState, this.trial.letterOf[entered]);
  }

  /** The node in which both automata have read the labels of `state`. */
  private nodeAfter(from: ChainLayer, state: number, position: number): number {
    const { model, automaton, controller } = this.trial;
    const automatonState = automaton.next[this.transition(from, state)];
    const letter = controller.letterOf[state];
    const stage = letter < 0 ? -1 : controller.stages[from.stage].next[letter];
    const key = (position * (controller.stages.length + 1) + stage + 1) * automaton.stateCount + automatonState;
    let layer = this.layerByKey.get(key);
    if (layer === undefined) {
      layer = this.layers.push({ automatonState, stage, position }) - 1;
      this.layerByKey.set(key, layer);
      this.nodes.push(new Uint32Array(model.mdp.stateCount));
    }
    if (this.nodes[layer][state] === 0) {
      if (this.modelState.length === MAX_NODES) {
        const limit = withCommas(MAX_NODES);
        throw new LimitError(`The policy's Markov chain has more than ${limit} states. Use a coarser model.`);
      }
      this.modelState.push(state);
      this.layerOf.push(layer);
      this.nodes[layer][state] = this.modelState.length;
    }
    return this.nodes[layer][state] - 1;
  }
}

export function inducedChain(trial: Trial, resolution: Resolution): InducedChain {
  return new ChainBuilder(trial, resolution).build();
}

/** The outcomes of a chain's node are `firstOutcome(node)` up to `firstOutcome(node + 1)`. */
export function firstOutcome(mdp: Mdp, node: number): number {
  return mdp.outcomeStart[mdp.choiceStart[node]];
}
