import { randomUUID } from 'node:crypto';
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
