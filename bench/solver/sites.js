// Missions with a battery, calls and deadlines, each on an open floor of cells.
import { writeFloor } from './models.js';
import { DELIVERY } from './tasks.js';

/** A floor on which a step takes a second, and the shape that marks one of its cells. */
function floor(folder, side, slip) {
  const model = { ...writeFloor(folder, side), slip };
  const cell = (column, row) => ({ circle: [column + 0.5, row + 0.5, 0.25] });
  return { model, cell, far: side - 2 };
}

/** Deliveries across the floor, on a battery that lasts for `levels` steps. A stranded robot is fetched. */
export function batteryMission(folder, side, levels) {
  const { model, cell, far } = floor(folder, side, 0.2);
  return {
    task: DELIVERY,
    model: {
      ...model,
      labels: { shelf: cell(1, 1), bay: cell(far, far), dock: cell(far, 1) },
      jobs: {
        pickup: { at: 'shelf', cost: 2 },
        dropoff: { at: 'bay', cost: 2 },
        charge: { at: 'dock', cost: 10, recharge: 0.25 },
      },
      battery: { lasts: levels, levels },
      rescue: { to: 'dock', cost: 1000 },
    },
  };
}

/** Three corners call at random, and each waiting call costs. */
export function callsMission(folder, side) {
  const { model, cell, far } = floor(folder, side, 0.2);
  const wards = { a: cell(1, far), b: cell(far, far), c: cell(far, 1) };
  const each = (entry) => Object.keys(wards).map(entry);
  return {
    task: { formula: each((ward) => `respond(call_${ward}, serve_${ward})`).join(' & '), per: 'time' },
    model: {
      ...model,
      labels: wards,
      wait: { time: 1, cost: 0 },
      variables: Object.fromEntries(each((ward, i) => [`call_${ward}`, { initial: false, rises: 8 * side * (i + 1) }])),
      jobs: Object.fromEntries(
        each((ward) => [`serve_${ward}`, { at: ward, if: `call_${ward}`, cost: 2, set: { [`call_${ward}`]: false } }]),
      ),
      penalties: each((ward) => ({ while: `call_${ward}`, rate: 5 })),
    },
  };
}

/** Deliveries, and a corner that must be checked about every other one. Being late has a price. */
export function deadlineMission(folder, side) {
  const { model, cell, far } = floor(folder, side, 0.2);
  return {
    task: { ...DELIVERY, deadlines: [{ reach: 'check', within: 6 * side, step: 1, late: 2 }] },
    model: {
      ...model,
      labels: { shelf: cell(1, 1), bay: cell(far, 1), corner: cell(1, far) },
      jobs: { pickup: { at: 'shelf', cost: 2 }, dropoff: { at: 'bay', cost: 2 }, check: { at: 'corner', cost: 2 } },
    },
  };
}
