import type { Position } from '../../execution/route.js';
import type { Model } from '../../model/model.js';
import type { Closure } from '../../site/closures/closure.js';
import type { Assignment, InputKind } from '../inputs.js';
import type { Ledger } from '../recovery/ledger.js';
import type { MissionProgress } from '../mission-progress.js';
import type { Order } from '../orders.js';
import type { Planned } from '../plan-request.js';
import type { NamedValues } from '../site/spot.js';
import type { Errand } from '../recovery/checkpoint.js';
import { SITUATIONS, type Phase, type Situation } from './situation.js';
import { situationText, warningsOf, type Facts } from './wording.js';

/**
 * All that the supervisor shows of itself at one moment. The status, the diagnostics and the markers read only this.
 */
export interface Snapshot {
  readonly situation: Situation;
  readonly phase: Phase;
  /** `error` if someone must act, and `warning` if something is amiss that the robot can carry on with. */
  readonly health: 'ok' | 'warning' | 'error';
  /** What has happened and what to do about it, for a person. */
  readonly text: string;
  /** Why the newest input was refused. */
  readonly rejection?: string;
  /** What needs attention, though it is not what the phase is about. */
  readonly warnings: readonly string[];
  /** Where the robot says it is. */
  readonly location?: string;
  /** The order that the robot should be carrying out. */
  readonly standing?: Order;
  readonly mission?: MissionProgress;
  /** The variables, the battery and the deadlines' clocks as they are now. */
  readonly values?: NamedValues;
  /** What changes by itself, and has not been reported yet. */
  readonly unheard: readonly string[];
  readonly closures: readonly Closure[];
  readonly errand?: Errand;
  /** The model and task that are being planned, or else those in force. */
  readonly assignment?: Assignment;
  /** How far the plan in the making is, from 0 to 1. */
  readonly planning?: number;
  /** The plan in use. It is absent while new inputs are planned, since its figures would be taken for theirs. */
  readonly inUse?: {
    readonly model: Model;
    readonly planned: Planned;
    readonly position?: Position;
    /** What the task still demands, and the conjunct that broke. */
    readonly remaining?: string;
    readonly broken?: string;
    /** The labels of places that the task forbids now. */
    readonly forbidden: () => readonly string[];
  };
  /** The inputs for want of which nothing runs. */
  readonly awaited: readonly InputKind[];
  /** The model that is to be in force, though it may have no task or plan yet. */
  readonly wantedModel?: Model;
  /** Absent until the checkpoint has been read or written. */
  readonly ledger?: Ledger;
  /** Whether the checkpoint is this node's own, and up to date. */
  readonly saved: boolean;
  readonly plans: number;
  readonly surprises: number;
}

export function snapshotOf(facts: Facts): Snapshot {
  const { situation, rejection, location, standing, pending, run, plans, surprises } = facts;
  const warnings = warningsOf(facts);
  const awaited = situation === 'waiting' && !facts.modelExpected ? facts.missing : [];
  const isStranded = awaited.length > 0 && facts.resuming;
  const battery = run?.shortfall?.battery;
  const isFlat = battery !== undefined && !battery.way?.isSure;
  const isError = SITUATIONS[situation].needsHelp || facts.writeFailure !== undefined || isStranded || isFlat;
  const isAmiss = rejection !== undefined || warnings.length > 0;
  const shown = situation === 'planning' && pending?.assignment !== run?.assignment ? undefined : run;
  return {
    situation,
    phase: facts.justRejected ? 'rejected' : SITUATIONS[situation].phase,
    health: isError ? 'error' : isAmiss ? 'warning' : 'ok',
    text: situationText(facts),
    rejection,
    warnings,
    location,
    standing,
    mission: run?.mission,
    values: facts.values,
    unheard: facts.unheard,
    closures: facts.closures,
    errand: facts.errand,
    assignment: (pending ?? run)?.assignment,
    planning: pending?.fraction,
    inUse: shown && {
      model: shown.model,
      planned: shown.planned,
      position: shown.position,
      remaining: shown.remaining(),
      broken: shown.broken(),
      forbidden: () => shown.forbidden(),
    },
    awaited,
    wantedModel: facts.wantedModel,
    ledger: facts.ledger,
    saved: facts.obstacle === undefined && facts.writeFailure === undefined,
    plans,
    surprises,
  };
}
