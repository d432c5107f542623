import type { EndComponent } from '../../graph/end-components.js';
import { holdsIn, type Expression } from '../../ltl/expression.js';
import type { Model } from '../../model/model.js';
import { isLikelyEnough } from '../../task/probability.js';
import { decoded, encoded } from '../../task/progress.js';
import { roundStart } from '../../task/rounds.js';
import { EVERY_STEP, withoutVisits, withRound, type Task } from '../../task/task.js';
import { prepare, type Prepared, type Start } from '../planner.js';
import { MecQuotient } from '../selection/mec-quotient.js';
import { withoutPer } from '../standstill.js';

/** An accepting end component, with the sites that it has. */
export interface Habitat extends EndComponent {
  /** The index of its maximal end component. */
  readonly maximal: number;
  readonly sites: ReadonlySet<number>;
}

/** Where the robot can stay for ever under the rest of a task, once visits to some sites are no longer demanded. */
export class Ground {
  readonly prepared: Prepared;
  readonly habitats: readonly Habitat[];
  private readonly sitesOfLetter: readonly (readonly number[])[];

  constructor(model: Model, task: Task, sites: readonly Expression[], from?: Start) {
    const rest = withRound(withoutVisits(withoutPer(task), sites), EVERY_STEP);
    const progress = from?.progress && encoded({ ...decoded(from.progress, task), round: roundStart(EVERY_STEP) });
    this.prepared = prepare(model, rest, { from: from && { state: from.state, progress } });
    const { product, decomposition } = this.prepared;
    this.sitesOfLetter = product.automaton.letters.map((letter) => {
      const holding = new Set(letter);
      return [...sites.keys()].filter((site) => holdsIn(sites[site], holding));
    });
    this.habitats = decomposition.accepting.flatMap((parts, maximal) =>
      parts.map((part) => {
        const found = new Set<number>();
        for (const state of part.states) for (const site of this.sitesAt(state)) found.add(site);
        return { ...part, maximal, sites: found };
      }),
    );
  }

  /** The sites that hold in a product state. */
  sitesAt(productState: number): readonly number[] {
    const { letterOf, productStates } = this.prepared.product;
    return this.sitesOfLetter[letterOf[productStates.modelState[productState]]];
  }

  habitatsWith(sites: readonly number[]): Habitat[] {
    return this.habitats.filter((habitat) => sites.every((site) => habitat.sites.has(site)));
  }

  /** Whether the robot can keep visiting all these sites, as surely as the task demands. */
  canPatrol(sites: readonly number[]): boolean {
    const { product, decomposition, task } = this.prepared;
    const targets = this.habitatsWith(sites).map(({ maximal }) => maximal);
    if (targets.length === 0) return false;
    const quotient = new MecQuotient(product.mdp, decomposition.components, targets);
    if (quotient.isCertain(0) || task.spec.minProbability === 1) return quotient.isCertain(0);
    quotient.maximiseProbability();
    return isLikelyEnough(quotient.probability[quotient.numberOf[0]], task.spec.minProbability);
  }
}
