// Which moves need a condition, and which may strand the robot: from their own `if`, and from the zones on their way.
import type { MoveRules } from '../../model/dynamics.js';
import { actionName, intendedState, type Model } from '../../model/model.js';
import { polylineBetween } from '../../model/polyline.js';
import { shared } from '../../util/arrays.js';
import type { SourceText } from '../../util/source.js';
import { isHazard, passageThrough, zonesBetween, type Zone } from '../zones.js';

/** The `if` of an inline action, which goes by its name, or of an edge, which goes by where it leads. */
export interface MoveCondition {
  readonly from: number;
  readonly move: string | number;
  readonly condition: SourceText;
}

/** Numbers the distinct lists of conditions. */
class GuardTable {
  readonly guards: SourceText[][] = [[]];
  private readonly numbers = new Map([['', 0]]);

  numberOf(conditions: SourceText[]): number {
    const key = conditions.map(({ text }) => JSON.stringify(text)).join();
    if (!this.numbers.has(key)) this.numbers.set(key, this.guards.push(conditions) - 1);
    return this.numbers.get(key)!;
  }
}

/** What zones ask of the way between two places. The risk counts each time that it enters one. */
function hazardsBetween(base: Model, zones: readonly Zone[], from: number, to: number): [SourceText[], number] {
  const line = from === to || zones.length === 0 ? [] : polylineBetween(base, from, to);
  const conditions: SourceText[] = [];
  let risk = 0;
  for (const zone of zonesBetween(zones, base.floors, from, to)) {
    const { entries, isInside } = passageThrough(zone, line);
    if (zone.condition && isInside) conditions.push(zone.condition);
    for (let entry = 0; entry < entries; entry++) risk += (1 - risk) * zone.risk;
  }
  return [conditions, risk];
}

export function moveRulesOf(base: Model, written: readonly MoveCondition[], allZones: readonly Zone[]): MoveRules {
  const { stateCount, choiceStart, choiceCost, outcomeStart, outcomeState } = base.mdp;
  const zones = allZones.filter(isHazard);
  const ofPlace: MoveCondition[][] = [];
  for (const own of written) (ofPlace[own.from] ??= []).push(own);
  const table = new GuardTable();
  const choiceGuard = shared<Uint32Array>(Uint32Array, choiceCost.length);
  const outcomeGuard = shared<Uint32Array>(Uint32Array, outcomeState.length);
  const isRisky = zones.some(({ risk }) => risk > 0);
  const outcomeRisk = isRisky ? shared<Float64Array>(Float64Array, outcomeState.length) : undefined;
  for (let place = 0; place < stateCount; place++) {
    if (zones.length === 0 && !ofPlace[place]) continue;
    for (let choice = choiceStart[place]; choice < choiceStart[place + 1]; choice++) {
      const aim = intendedState(base, place, choice);
      const own = (ofPlace[place] ?? []).filter(({ move }) => move === aim || move === actionName(base, choice));
      const [doors] = hazardsBetween(base, zones, place, aim);
      choiceGuard[choice] = table.numberOf([...own.map(({ condition }) => condition), ...doors]);
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const [conditions, risk] = hazardsBetween(base, zones, place, outcomeState[outcome]);
        if (outcomeState[outcome] !== aim) outcomeGuard[outcome] = table.numberOf(conditions);
        if (outcomeRisk) outcomeRisk[outcome] = risk;
      }
    }
  }
  return { guards: table.guards, choiceGuard, outcomeGuard, outcomeRisk };
}
