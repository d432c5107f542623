import { likeliestCircuit, reachedRecurrentPolicies } from '../execution/route.js';
import { actionName } from '../model/model.js';
import { stateName } from '../model/names.js';
import { polylineBetween } from '../model/polyline.js';
import type { Verdict } from '../planner/plan.js';
import { intervalShown } from '../planner/policy.js';
import { finite, resultsJson, type ResultsJson } from './results-json.js';
import type { Subject } from './subject.js';
import { planNotes, planWarnings } from './text/digest.js';
import { neglectOf, notesOn, serviceInterval } from './text/obligations.js';
import { subjectResults } from './text/results-text.js';
import { subjectVisits } from './text/visit-text.js';

/**
 * What `rondo plan --json` prints. docs/reference/commands.md describes each key. Keys may be added, but never changed.
 */
export interface PlanJson {
  status: Verdict;
  probability: number;
  lower_bound: number | null;
  acpc: number | null;
  certificate: { lower: number | null; upper: number | null } | null;
  formula: string;
  optimize: string;
  per: string | null;
  units: { cost: string | null; duration: string | null };
  visits: { site: string; mean: number | null; p95: number | null; exact: boolean }[];
  results: ResultsJson | null;
  tour: { order: string[]; proven: boolean; gap: number } | null;
  path: [x: number, y: number][] | null;
  service_interval: number;
  rare_obligations: {
    obligations: string[];
    service_interval: number;
    growing: boolean;
    period?: number;
    detour_cost: number | null;
    price: number | null;
    probability: number;
  }[];
  notes: string[];
  diagnosis: {
    conflict: string[];
    path: { state: string; action: string | null; probability: number }[];
    text: string;
  } | null;
  warnings: string[];
  states: { model: number; automaton: number; product: number };
  seconds: { load: number; translate: number; product: number; solve: number };
}

function diagnosisJson({ model, diagnosis }: Subject): PlanJson['diagnosis'] {
  if (!diagnosis) return null;
  const path = diagnosis.path.map(({ state, choice, probability }) => ({
    state: stateName(model.states, state),
    action: choice < 0 ? null : actionName(model, choice),
    probability,
  }));
  return { conflict: [...diagnosis.conflict], path, text: diagnosis.text };
}

/** The corners of a roadmap's likeliest cycle, from its start and back to it. */
function pathJson({ model, plan }: Subject): PlanJson['path'] {
  if (!model.roadmap || plan.status === 'infeasible') return null;
  const { modelState } = plan.productStates;
  const { loop } = likeliestCircuit(model, plan, reachedRecurrentPolicies(plan)[0]);
  return loop
    .flatMap(({ from, to }, index) =>
      polylineBetween(model, modelState[from.productState], modelState[to.productState]).slice(index > 0 ? 1 : 0),
    )
    .map(({ x, y }) => [x, y]);
}

export function planJson(subject: Subject): PlanJson {
  const { model, task, plan, tour, loadSeconds = 0, orderSeconds = 0 } = subject;
  const { certificate } = plan;
  const { sites, exact } = subjectVisits(subject);
  const neglects = neglectOf(model, plan);
  return {
    status: plan.status,
    probability: plan.probability,
    lower_bound: finite(plan.lowerBound),
    acpc: finite(plan.acpc),
    certificate: certificate ? { lower: finite(certificate.lower), upper: finite(certificate.upper) } : null,
    formula: task.formula,
    optimize: task.optimize,
    per: (plan.durations && task.spec.per) ?? null,
    units: { cost: model.units?.cost ?? null, duration: model.units?.duration ?? null },
    visits: sites.map(({ site, mean, p95 }) => ({ site, mean: finite(mean), p95: finite(p95), exact })),
    results: resultsJson(subjectResults(subject)),
    tour: tour ? { ...tour, order: [...tour.order] } : null,
    path: pathJson(subject),
    service_interval: serviceInterval(plan),
    rare_obligations: neglects
      .filter(({ recurrentPolicy }) => recurrentPolicy.rare)
      .map(({ recurrentPolicy, obligations }) => ({
        obligations,
        service_interval: intervalShown(recurrentPolicy),
        growing: recurrentPolicy.growing,
        ...(recurrentPolicy.period !== undefined && { period: recurrentPolicy.period }),
        detour_cost: finite(recurrentPolicy.detourCost),
        price: finite(recurrentPolicy.acpc - recurrentPolicy.gain),
        probability: recurrentPolicy.probability,
      })),
    notes: [...notesOn(model, task, plan, neglects), ...planNotes(subject)],
    diagnosis: diagnosisJson(subject),
    warnings: planWarnings(subject),
    states: {
      model: model.mdp.stateCount,
      automaton: plan.automaton.stateCount,
      product: plan.productStates.modelState.length,
    },
    seconds: { load: loadSeconds, ...plan.seconds, solve: plan.seconds.solve + orderSeconds },
  };
}
