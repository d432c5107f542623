// Ways to run the courier. Each takes the hospital, and returns a function that names the next action.
import { Executor } from '../../dist/execution/executor.js';
import { actionName } from '../../dist/model/model.js';
import { stateOfSiteState } from '../../dist/model/site-state.js';
import { WARDS } from './hospital.js';

const CHARGE_BELOW = 0.2;
const TOP_UP_BELOW = 0.95;

/** Rondo's plan. It reads the battery rounded down, as the node does. */
export function planned(hospital, model, plan) {
  const executor = new Executor(model, plan);
  return () => {
    const { load, isOpen, calledAt, charge, isStranded, job, base, dynamics } = hospital;
    const level = isStranded ? 0 : Math.floor(charge * dynamics.battery.levels + 1e-9);
    const digits = [load, Number(isOpen), ...WARDS.map((ward) => Number(calledAt.has(ward))), level];
    const place = isStranded ? base.mdp.stateCount : hospital.place;
    const seen = { place, job: isStranded && job === 'pick' ? undefined : job, digits };
    if (hospital.time > 0) executor.advance(stateOfSiteState(model, seen));
    return actionName(model, executor.choice());
  };
}

/** The first move of the quickest way to a place, or `wait` if that is through a door that is shut. */
function towards(hospital, goal) {
  const places = [...Array(hospital.base.mdp.stateCount).keys()];
  const distance = places.map((place) => (place === goal ? 0 : Infinity));
  const best = (place) =>
    hospital.movesFrom(place).reduce((a, b) => (b.duration + distance[b.to] < a.duration + distance[a.to] ? b : a));
  for (let round = 0; round < 4; round++) {
    for (const place of places)
      distance[place] = Math.min(distance[place], best(place).duration + distance[best(place).to]);
  }
  const move = best(hospital.place);
  return move.needsDoor && !hospital.isOpen ? 'wait' : move.name;
}

/**
 * First come, first served. Below 20% it charges until it is full, and with no load it fetches two. With `topsUp` it
 * also charges whenever it has nothing to do, and leaves the charger for a call.
 */
export function byHand(hospital, { topsUp }) {
  let isCharging = false;
  const doAt = (label, job) => {
    const goal = hospital.placeOf(label);
    return hospital.place === goal ? job : towards(hospital, goal);
  };
  return () => {
    const { charge, load, calledAt, job } = hospital;
    if (hospital.isStranded) return 'rescue';
    isCharging = charge < CHARGE_BELOW || (isCharging && charge < 1);
    if (isCharging) return doAt('dock', 'charge');
    if (load === 0 || (load === 1 && job === 'pick')) return doAt('pharmacy', 'pick');
    const [first] = [...calledAt].sort(([, a], [, b]) => a - b);
    if (first) return doAt(first[0], `serve_${first[0]}`);
    return topsUp ? doAt('dock', charge < TOP_UP_BELOW ? 'charge' : 'wait') : 'wait';
  };
}
