import { actionName, type Grid, type Model } from '../../../model/model.js';
import { jobStateName } from '../../../model/names.js';
import { jobOf, placeOf as modelPlaceOf } from '../../../model/states.js';
import { range } from '../../../util/arrays.js';
import { TERRAIN, type PagePoint, type Profile } from '../data.js';
import { Catalogue, pack } from '../pack.js';
import { inPlaceOrder, isCrowded, labelSets, type Scene } from './scene.js';

const AIMS = new Map<string, PagePoint>([
  ['north', [0, 1]],
  ['east', [1, 0]],
  ['south', [0, -1]],
  ['west', [-1, 0]],
]);

function sameChoices({ mdp: { choiceStart, choiceCost }, choiceAction }: Model, a: number, b: number): boolean {
  const count = choiceStart[a + 1] - choiceStart[a];
  if (count !== choiceStart[b + 1] - choiceStart[b]) return false;
  for (let offset = 0; offset < count; offset++) {
    const [first, second] = [choiceStart[a] + offset, choiceStart[b] + offset];
    if (choiceAction[first] !== choiceAction[second] || choiceCost[first] !== choiceCost[second]) return false;
  }
  return true;
}

function actionsOf(model: Model, state: number): Profile['actions'] {
  const { choiceStart, choiceCost } = model.mdp;
  return Array.from({ length: choiceStart[state + 1] - choiceStart[state] }, (_, offset) => {
    const name = actionName(model, choiceStart[state] + offset);
    return { name, cost: choiceCost[choiceStart[state] + offset], aim: AIMS.get(name) ?? [0, 0] };
  });
}

/** A map, in blocks of `stride` by `stride` cells. One cell stands for each block: a labelled one, if it has any. */
export function floorScene(model: Model, grid: Grid, cells: Uint32Array, stride: number): Scene {
  const columns = Math.ceil(grid.columns / stride);
  const rows = Math.ceil(grid.rows / stride);
  const placeAt = (column: number, row: number): number =>
    Math.floor(row / stride) * columns + Math.floor(column / stride);
  const cellOf = range(model.mdp.stateCount).map((state) => modelPlaceOf(model.states, state));
  const { labelsIn, setOf } = labelSets(model);
  const placeOf = new Int32Array(cellOf.length).map((_, state) =>
    placeAt(cells[2 * cellOf[state]], cells[2 * cellOf[state] + 1]),
  );

  const terrain = new Uint8Array(columns * rows).fill(TERRAIN.margin);
  const standsFor = new Int32Array(columns * rows).fill(-1);
  for (let state = 0; 2 * state < cells.length; state++) {
    const place = placeOf[state];
    terrain[place] = TERRAIN.free;
    if (standsFor[place] < 0 || setOf[state] > setOf[standsFor[place]]) standsFor[place] = state;
  }
  grid.blocked.forEach((isBlocked, cell) => {
    if (isBlocked) terrain[placeAt(cell % grid.columns, Math.floor(cell / grid.columns))] = TERRAIN.wall;
  });
  const isShown = (state: number): boolean => standsFor[placeOf[state]] === cellOf[state] && !isCrowded(model, state);
  const shown = inPlaceOrder(placeOf, columns * rows, isShown);

  const profiles = new Catalogue<string, Profile>();
  const profileOf = new Uint32Array(shown.length);
  shown.forEach((state, index) => {
    const before = shown[index - 1];
    // A job's name is a label, so equal labels mean an equal ending of the name.
    if (stride === 1 && index > 0 && setOf[state] === setOf[before] && sameChoices(model, state, before)) {
      profileOf[index] = profileOf[index - 1];
      return;
    }
    const job = jobOf(model.states, state);
    const name = job === undefined ? '' : jobStateName('', job);
    const cell: PagePoint = [cells[2 * cellOf[state]] % stride, cells[2 * cellOf[state] + 1] % stride];
    const actions = actionsOf(model, state);
    const key = `${setOf[state]} ${cell.join()} ${actions.map(({ name, cost }) => `${name} ${cost}`).join()}`;
    profileOf[index] = profiles.indexOf(key, () => ({ name, cell, labels: labelsIn(setOf[state]), actions }));
  });

  const { cellSize, origin } = grid;
  return {
    ground: { type: 'floor', columns, rows, stride, cellSize, origin, terrain: pack(terrain) },
    placeCount: columns * rows,
    placeOf,
    shown,
    profiles: profiles.values,
    profileOf,
    pointOf: (state) => [(cells[2 * cellOf[state]] + 0.5) / stride, (cells[2 * cellOf[state] + 1] + 0.5) / stride],
    caveat: stride > 1 ? `To keep this page small, one cell stands for each block of ${stride} by ${stride}.` : '',
  };
}
