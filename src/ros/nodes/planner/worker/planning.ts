import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { siteStateOf, stateOfSiteState } from '../../../../model/site-state.js';
import { NO_BARRIERS, withBarriers, type Barriers } from '../../../../site/closures/barriers.js';
import { bendsFor, withBends, withoutBent, type Bend } from '../../../../site/closures/bends.js';
import { withEstimate } from '../../../../site/variables/places.js';
import { unfold } from '../../../../site/variables/unfold.js';
import { atItsBest } from '../../../../supervisor/site/stand-in.js';
import { readTask } from '../../../../formats/task.js';
import { withNamesAsLabels } from '../../../../ltl/named-states.js';
import type { Model, ModelOrigin } from '../../../../model/model.js';
import { planAndExplain, planInOrder } from '../../../../planner/explained.js';
import type { Plan, PlanHint, ProgressListener } from '../../../../planner/plan.js';
import {
  certainAround,
  fits,
  isCertain,
  prepare,
  renewed,
  solvePrepared,
  type Prepared,
} from '../../../../planner/planner.js';
import { withoutUnreachable } from '../../../../planner/round/skip.js';
import { obligationNotes, serviceInterval } from '../../../../report/text/obligations.js';
import type { Planned, PlanRequest } from '../../../../supervisor/plan-request.js';
import type { Task } from '../../../../task/task.js';

type BarredRequest = PlanRequest & { readonly barriers: Barriers; readonly bends: readonly Bend[] };

/** Below this many product states, the proven plan comes so soon that a stopgap would only make the robot twitch. */
const LEAST_FOR_STOPGAP = 20_000;

/**
 * Plans, and puts the result into words. Both can take long on a large model, so the node does this in a worker.
 * The last product is kept, and solved again from the last answer for as long as only numbers and closures change.
 */
export class Planning {
  private kept?: { readonly name: string; readonly prepared: Prepared; readonly hint?: PlanHint };

  /** `onSafe` may be told early which product states of the earlier plan are certain within the new barriers. */
  plan(asked: PlanRequest, onProgress?: ProgressListener, onSafe?: (safe: Uint8Array) => void): Planned {
    const { model, fromSite, earlier, isUrgent, barriers = NO_BARRIERS } = asked;
    const { kept } = this;
    const isLarge = kept && kept.prepared.product.mdp.stateCount >= LEAST_FOR_STOPGAP;
    if (onSafe && isUrgent && isLarge && kept.name === earlier?.preparation) {
      const closed = withBarriers(kept.prepared.model, withoutBent(barriers, asked.bends ?? []));
      this.kept = { ...kept, prepared: renewed(kept.prepared, closed) };
      onSafe(certainAround(this.kept.prepared, earlier.productState));
    }
    const bends = asked.bends ?? bendsFor(model, barriers);
    const request = { ...asked, bends, barriers: withoutBent(barriers, bends) };
    const planned = this.planWithValues(request, onProgress);
    if (!fromSite || planned.plan.status !== 'infeasible') return planned;
    // If only the battery or a clock is the trouble, the robot needs a plan to get out of it by.
    const site = atItsBest(model, fromSite.site);
    if (isDeepStrictEqual(site, fromSite.site)) return planned;
    const hopeful = this.planWithValues({ ...request, fromSite: { ...fromSite, site } }, onProgress);
    return hopeful.plan.status === 'infeasible' ? planned : hopeful;
  }

  private planWithValues(request: BarredRequest, onProgress?: ProgressListener): Planned {
    const { model: given, fromSite, learnt, bends } = request;
    const { origin } = given;
    if (!origin) return this.planOn({ ...request, model: withBends(given, bends) }, onProgress);
    const bent = ({ base, dynamics }: ModelOrigin): ModelOrigin => ({ base: withBends(base, bends), dynamics });
    const isHeld = bends.length === 0 && (!fromSite || stateOfSiteState(given, fromSite.site) >= 0);
    const model = isHeld ? given : unfold(bent(origin), { start: fromSite?.site });
    const from = fromSite && { state: stateOfSiteState(model, fromSite.site), progress: fromSite.progress };
    // An estimate has the same outcomes, so from the same start it unfolds to the same states.
    const start = siteStateOf(model.states, model.initial);
    const estimate = learnt ? unfold(bent(withEstimate(origin, learnt)), { start }) : model;
    const planned = this.planOn({ ...request, model: estimate, from }, onProgress);
    return isHeld ? planned : { ...planned, model };
  }

  private planOn(request: BarredRequest, onProgress?: ProgressListener): Planned {
    const { from, barriers, bends } = request;
    const written = readTask(request.spec, request.model);
    const open = withNamesAsLabels(request.model, written.propositions);
    const model = withBarriers(open, barriers);
    const reachable = withoutUnreachable(model, written, from);
    const planner = (_: Model, ordered: Task): Plan => this.solve({ ...request, model }, ordered, onProgress);
    const options = { planner, from, earlier: this.kept?.prepared.task.round, onProgress };
    const mission = { model, task: reachable.task };
    const { task, plan, diagnosis } = model === open ? planAndExplain(mission, options) : planInOrder(mission, options);
    const isDefeated = model !== open && plan.status === 'infeasible';
    // What the task lacks even with everything open is the better thing to tell.
    const openTask = isDefeated ? withoutUnreachable(open, written, from).task : task;
    const isOwnFault = isDefeated && !isCertain(open, openTask, from);
    const fault = isOwnFault
      ? planAndExplain({ model: open, task: openTask }, { from, onProgress }).diagnosis
      : diagnosis;
    return {
      plan,
      bends,
      round: task.round,
      warnings: reachable.warnings,
      skipped: reachable.skipped,
      isBlocked: isDefeated && !fault,
      preparation: this.kept!.name,
      notes: obligationNotes(model, task, plan),
      serviceInterval: plan.status === 'infeasible' ? 0 : serviceInterval(plan),
      explanation: fault?.text,
    };
  }

  private solve(request: PlanRequest, task: Task, onProgress?: ProgressListener): Plan {
    const { model, from } = request;
    const start = this.startInKept(request, task);
    // Two products are never held at once.
    if (start === undefined) this.kept = undefined;
    const kept = this.kept ?? { name: randomUUID(), prepared: prepare(model, task, { from, onProgress }) };
    const anew = start === undefined ? {} : { model, task, start, hint: kept.hint };
    this.kept = { ...kept, prepared: renewed(kept.prepared, model) };
    const plan = solvePrepared(this.kept.prepared, { ...anew, onProgress });
    this.kept = { ...this.kept, hint: plan };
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
