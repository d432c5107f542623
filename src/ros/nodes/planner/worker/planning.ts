import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { siteStateOf, stateOfSiteState } from '../../../../model/site-state.js';
import { withEstimate } from '../../../../site/variables/places.js';
import { unfold } from '../../../../site/variables/unfold.js';
import { atItsBest } from '../../../../supervisor/site/stand-in.js';
import { readTask } from '../../../../formats/task.js';
import { withNamesAsLabels } from '../../../../ltl/named-states.js';
import type { Model } from '../../../../model/model.js';
import { planAndExplain } from '../../../../planner/explained.js';
import type { Plan, PlanHint, ProgressListener } from '../../../../planner/plan.js';
import { fits, prepare, solvePrepared, type Prepared } from '../../../../planner/planner.js';
import { withoutUnreachable } from '../../../../planner/round/skip.js';
import { obligationNotes, serviceInterval } from '../../../../report/text/obligations.js';
import type { Planned, PlanRequest } from '../../../../supervisor/plan-request.js';
import type { Task } from '../../../../task/task.js';

/**
 * Plans, and puts the result into words. Both can take long on a large model, so the node does this in a worker.
 * The last product is kept, and solved again from the last answer for as long as only numbers change.
 */
export class Planning {
  private kept?: { readonly name: string; readonly prepared: Prepared; readonly hint?: PlanHint };

  plan(request: PlanRequest, onProgress?: ProgressListener): Planned {
    const { model, fromSite } = request;
    const planned = this.planWithValues(request, onProgress);
    if (!fromSite || planned.plan.status !== 'infeasible') return planned;
    // If only the battery or a clock is the trouble, the robot needs a plan to get out of it by.
    const site = atItsBest(model, fromSite.site);
    if (isDeepStrictEqual(site, fromSite.site)) return planned;
    const hopeful = this.planWithValues({ ...request, fromSite: { ...fromSite, site } }, onProgress);
    return hopeful.plan.status === 'infeasible' ? planned : hopeful;
  }

  private planWithValues(request: PlanRequest, onProgress?: ProgressListener): Planned {
    const { model: given, fromSite, learnt } = request;
    const { origin } = given;
    if (!origin) return this.planOn(request, onProgress);
    const isHeld = !fromSite || stateOfSiteState(given, fromSite.site) >= 0;
    const model = isHeld ? given : unfold(origin, { start: fromSite.site });
    const from = fromSite && { state: stateOfSiteState(model, fromSite.site), progress: fromSite.progress };
    // An estimate has the same outcomes, so from the same start it unfolds to the same states.
    const start = siteStateOf(model.states, model.initial);
    const estimate = learnt ? unfold(withEstimate(origin, learnt), { start }) : model;
    const planned = this.planOn({ ...request, model: estimate, from }, onProgress);
    return isHeld ? planned : { ...planned, model };
  }

  private planOn(request: PlanRequest, onProgress?: ProgressListener): Planned {
    const { from } = request;
    const written = readTask(request.spec, request.model);
    const model = withNamesAsLabels(request.model, written.propositions);
    const reachable = withoutUnreachable(model, written, from);
    const planner = (_: Model, ordered: Task): Plan => this.solve({ ...request, model }, ordered, onProgress);
    const options = { planner, from, earlier: this.kept?.prepared.task.round, onProgress };
    const { task, plan, diagnosis } = planAndExplain({ model, task: reachable.task }, options);
    return {
      plan,
      round: task.round,
      warnings: reachable.warnings,
      preparation: this.kept!.name,
      notes: obligationNotes(model, task, plan),
      serviceInterval: diagnosis ? 0 : serviceInterval(plan),
      explanation: diagnosis?.text,
    };
  }

  private solve(request: PlanRequest, task: Task, onProgress?: ProgressListener): Plan {
    const { model, from } = request;
    const start = this.startInKept(request, task);
    // Two products are never held at once.
    if (start === undefined) this.kept = undefined;
    const kept = this.kept ?? { name: randomUUID(), prepared: prepare(model, task, { from, onProgress }) };
    const anew = start === undefined ? {} : { model, task, start, hint: kept.hint };
    const plan = solvePrepared(kept.prepared, { ...anew, onProgress });
    this.kept = { ...kept, hint: plan };
    return plan;
  }

  /** The request's start in the kept product, if that product serves for it. */
  private startInKept({ model, from, earlier }: PlanRequest, task: Task): number | undefined {
    const { kept } = this;
    if (!kept || earlier?.preparation !== kept.name || !fits(kept.prepared, model, task)) return undefined;
    if (kept.prepared.task.optimize !== task.optimize || kept.prepared.task.formula !== task.formula) return undefined;
    const { productState } = earlier;
    return kept.prepared.product.productStates.modelState[productState] === from?.state ? productState : undefined;
  }
}
