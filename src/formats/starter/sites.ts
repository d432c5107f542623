// Chooses where a starter mission takes place, so that it can be met whatever the model.
import { maximalEndComponents, type EndComponent } from '../../graph/end-components.js';
import type { Mdp } from '../../model/mdp.js';
import type { Model } from '../../model/model.js';
import { reachableFrom } from '../../model/reachable.js';
import type { World } from '../world.js';

export interface Sites {
  /** The states among which the robot can move for ever. */
  readonly component: Uint32Array;
  readonly home: number;
  /** As many steps from home as any. It is home itself if the component has no other state. */
  readonly far: number;
}

function farthest(mdp: Mdp, { choices }: EndComponent, start: number): number {
  const allowed = new Uint8Array(mdp.choiceCost.length);
  for (const choice of choices) allowed[choice] = 1;
  const seen = new Uint8Array(mdp.stateCount);
  const queue = [start];
  seen[start] = 1;
  for (const state of queue) {
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      for (
        let outcome = mdp.outcomeStart[choice];
        allowed[choice] && outcome < mdp.outcomeStart[choice + 1];
        outcome++
      ) {
        const next = mdp.outcomeState[outcome];
        if (!seen[next]) queue.push(next);
        seen[next] = 1;
      }
    }
  }
  return queue.at(-1)!;
}

/** Two states far apart in the largest end component, preferring one that the file's own start leads to. */
export function chooseSites({ mdp, starts }: Pick<Model, 'mdp'> & Pick<World, 'starts'>): Sites | undefined {
  const components = maximalEndComponents(mdp).sort((a, b) => b.states.length - a.states.length);
  const reached = starts.length > 0 ? reachableFrom(mdp, starts[0]) : undefined;
  const component = components.find(({ states }) => reached?.[states[0]]) ?? components.at(0);
  if (!component) return undefined;
  const home = component.states.includes(starts[0]) ? starts[0] : component.states[0];
  return { component: component.states, home, far: farthest(mdp, component, home) };
}
