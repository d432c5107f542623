// Places the benchmark's tasks on any occupancy map, between its far corners.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { placeOfCell } from '../../dist/model/names.js';

export const DELIVERY = { formula: 'G F pickup & G (pickup -> X (!pickup U dropoff))', optimize: 'pickup' };

/** The reachable cells with eight free neighbours: a robot can leave them without a risk of staying put. */
function roomyCells({
  mdp,
  initial,
  states: {
    places: { cells },
  },
}) {
  const seen = new Uint8Array(mdp.stateCount);
  const reached = [initial];
  seen[initial] = 1;
  for (const state of reached) {
    const end = mdp.outcomeStart[mdp.choiceStart[state + 1]];
    for (let outcome = mdp.outcomeStart[mdp.choiceStart[state]]; outcome < end; outcome++) {
      const next = mdp.outcomeState[outcome];
      if (!seen[next]) reached.push(next);
      seen[next] = 1;
    }
  }
  const around = [-1, 0, 1].flatMap((right) => [-1, 0, 1].map((up) => [right, up]));
  return reached.filter((state) =>
    around.every(([right, up]) => placeOfCell(cells, cells[2 * state] + right, cells[2 * state + 1] + up) >= 0),
  );
}

/** Positions on the map, and the shapes that label them. */
function sites(model) {
  const { poses, grid } = model;
  const roomy = roomyCells(model);
  const position = (state) => [poses[3 * state], poses[3 * state + 1]];
  const least = (score) => {
    const of = (state) => score(poses[3 * state], poses[3 * state + 1]);
    return position(roomy.reduce((best, state) => (of(state) < of(best) ? state : best)));
  };
  const [southWest, northEast] = [least((x, y) => x + y), least((x, y) => -x - y)];
  const diagonal = Math.hypot(northEast[0] - southWest[0], northEast[1] - southWest[1]);
  const spacing = Math.max(diagonal / 25, 4 * grid.cellSize);
  const lattice = [0, 1, 2, 3].flatMap((column) =>
    [0, 1, 2, 3].map((row) =>
      least((x, y) => Math.hypot(x - southWest[0] - column * spacing, y - southWest[1] - row * spacing)),
    ),
  );
  return {
    southWest,
    northEast,
    northWest: least((x, y) => x - y),
    lattice,
    cell: (centre) => ({ circle: [...centre, grid.cellSize / 4] }),
    region: (centre) => ({ circle: [...centre, spacing] }),
  };
}

const TASKS = {
  delivery: ({ southWest, northEast, cell }) => ({
    task: DELIVERY,
    labels: { pickup: cell(southWest), dropoff: cell(northEast) },
  }),
  pickups: ({ lattice, northEast, cell }) => ({
    task: DELIVERY,
    labels: { pickup: lattice.map(cell), dropoff: cell(northEast) },
  }),
  jobs: ({ southWest, northEast, region }) => ({
    task: DELIVERY,
    labels: { shelf: region(southWest), bay: region(northEast) },
    jobs: { pickup: { at: 'shelf', cost: 4, success: 0.95 }, dropoff: { at: 'bay', cost: 2 } },
  }),
  patrol: ({ southWest, northEast, northWest, region }) => ({
    task: { formula: 'patrol(a, b, c)' },
    labels: { a: region(southWest), b: region(northEast), c: region(northWest) },
  }),
  rare: ({ southWest, northEast, northWest, cell, region }) => ({
    task: { ...DELIVERY, formula: `${DELIVERY.formula} & G F charge` },
    labels: { pickup: cell(southWest), dropoff: cell(northEast), plug: region(northWest) },
    // Slip would carry the robot into a plain region now and then by itself, and no counter would be needed.
    jobs: { charge: { at: 'plug', cost: 2 } },
  }),
};

/** The mission for one of TASKS on the map that the `model` section names. */
export function mapMission(folder, model, taskName) {
  const survey = join(folder, 'survey.json');
  const labels = { here: { circle: [...model.initial, 1] } };
  writeFileSync(survey, JSON.stringify({ task: { formula: 'G F here' }, model: { ...model, labels } }));
  const found = sites(readMission(survey).model);
  const { task, ...additions } = TASKS[taskName](found);
  return { task, model: { ...model, ...additions, initial: found.southWest } };
}
