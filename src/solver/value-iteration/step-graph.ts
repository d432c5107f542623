import { workspaceOf, type Workspace } from '../../kernels/host/workspace.js';
import { rowsOf, type Problem } from '../problem.js';

const RING = 2 ** 14;

/** A problem's steps read backwards, without those that end. Each pair of states has one step, by its best choice. */
export class StepGraph {
  /** The steps to state s are those from start[s] up to start[s + 1]. */
  readonly start: Uint32Array;
  readonly source: Uint32Array;
  private readonly price: Float64Array;
  private readonly space: Workspace;

  constructor(problem: Problem) {
    const { mdp, allowed, ends } = problem;
    const { stateCount, choiceStart, outcomeStart, outcomeState } = mdp;
    const space = (this.space = workspaceOf(mdp));
    const start = (this.start = space.zeros<Uint32Array>(Uint32Array, stateCount + 2));
    const seenBy = space.zeros<Int32Array>(Int32Array, stateCount);
    const count = space.kernels.countSteps(
      choiceStart,
      outcomeStart,
      outcomeState,
      allowed,
      ends,
      stateCount,
      seenBy,
      start,
    );
    this.source = space.take(Uint32Array, count);
    this.price = space.take(Float64Array, count);
    space.kernels.listSteps(...rowsOf(problem), stateCount, seenBy, start, this.source, this.price);
  }

  /** The other states that can step to this one. */
  sourcesOf(state: number): Uint32Array {
    return this.source.subarray(this.start[state], this.start[state + 1]);
  }

  /**
   * Dijkstra's algorithm: lowers the values by way of the `seeds`. Returns those and the states that were lowered, by
   * rising value, as a part of `order`.
   */
  spread(value: Float64Array, seeds: Set<number>, order: Uint32Array): Uint32Array {
    const { space, start, source, price } = this;
    order.set([...seeds]);
    const queue = (size: number): [Float64Array, Uint32Array] => [
      space.take(Float64Array, size),
      space.take(Uint32Array, size),
    ];
    return space.during(() => {
      const queues = [...queue(RING), ...queue(source.length + seeds.size + 1)] as const;
      const [ringKeys, ringStates, ...heap] = queues;
      return order.subarray(
        0,
        space.kernels.spreadValues(
          start,
          source,
          price,
          value,
          order,
          seeds.size,
          ...heap,
          ringKeys,
          ringStates,
          RING - 1,
        ),
      );
    });
  }
}
