// The optimum of a mission by linear programs, solved by HiGHS.
import assert from 'node:assert/strict';
import loadHighs from 'highs';
import { acceptingComponents, nodesOf } from './product.js';
import { CYCLE } from './tasks.js';

const highs = await loadHighs();

/** Reduced costs and differences below this are ties. The generated models that are not stiff have none near it. */
const TIE = 1e-8;

/**
 * Minimises over columns of at least 0, each with a `cost` and `entries` of [row, value]. A row may be any key. Rows
 * sum to their value in `sides`, or else to 0. Gives undefined if that is impossible.
 */
function minimise(columns, sides) {
  const rows = new Map([...sides.keys()].map((row, index) => [row, index]));
  const [starts, indices, values] = [[0], [], []];
  for (const { entries } of columns) {
    const merged = new Map();
    for (const [row, value] of entries) merged.set(row, (merged.get(row) ?? 0) + value);
    for (const [row, value] of merged) {
      if (!rows.has(row)) rows.set(row, rows.size);
      indices.push(rows.get(row));
      values.push(value);
    }
    starts.push(indices.length);
  }
  if (columns.length === 0) return undefined;
  const [numRows, numCols] = [rows.size, columns.length];
  const right = [...rows.keys()].map((row) => sides.get(row) ?? 0);
  const program = {
    numRows,
    numCols,
    colCost: columns.map(({ cost }) => cost),
    colLower: columns.map(() => 0),
    colUpper: columns.map(() => Infinity),
    rowLower: right,
    rowUpper: right,
    matrix: { format: 'csc', numRows, numCols, starts, indices, values },
  };
  return highs.withModel(program, (model) => {
    const tolerances = { primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 };
    model.options.set({ output_flag: false, solver: 'simplex', presolve: 'off', ...tolerances });
    model.run();
    const { optimal, infeasible } = highs.constants.modelStatus;
    if (model.getModelStatus() === infeasible) return undefined;
    assert.equal(model.getModelStatus(), optimal);
    const { colValue, colDual } = model.getSolution();
    return {
      value: model.getObjectiveValue(),
      used: columns.filter((_, index) => colValue[index] > TIE),
      // By complementary slackness, the optimal solutions are exactly the feasible ones on these columns.
      tight: columns.filter((_, index) => colDual[index] <= TIE),
    };
  });
}

/** A choice takes flow out of its node and into its outcomes. */
const flowOf = ({ node, outcomes }) =>
  outcomes.flatMap(({ to, probability }) =>
    to === node
      ? []
      : [
          [node, probability],
          [to, -probability],
        ],
  );

/**
 * The cheapest circulation that ends one cycle, or takes one unit of time. It is `attained` if the optimal ones hold an
 * accepting component, and then the prefix ends only there.
 */
function solveComponent(choices, monitor) {
  const cycles = ({ outcomes }) =>
    outcomes.flatMap(({ marks, probability }) => (marks.includes(CYCLE) ? [[CYCLE, probability]] : []));
  const columns = choices.map((choice) => ({
    choice,
    cost: choice.cost,
    entries: [...flowOf(choice), ...(choice.time === undefined ? cycles(choice) : [[CYCLE, choice.time]])],
  }));
  const { value, tight } = minimise(columns, new Map([[CYCLE, 1]]));
  const optimal = tight.map(({ choice }) => choice);
  const exact = acceptingComponents(optimal, monitor).flat();
  const attained = exact.length > 0;
  return { choices, optimal, gain: value, attained, entrances: nodesOf(attained ? exact : choices) };
}

/**
 * One unit of flow leaves the start, and either stays in a component for ever or gives up. Three programs follow one
 * another, each on the columns that are tight in the one before: least giving up, least gain, least cost on the way.
 */
export function solveByLinearProgram(nodes, monitor, { withPrefix = true } = {}) {
  const choices = nodes.flatMap((node) => node.choices);
  const components = acceptingComponents(choices, monitor).map((component) => solveComponent(component, monitor));
  if (components.length === 0) return { probability: 0, components };
  const start = new Map([[nodes[0], 1]]);
  const priced = (columns, cost) => columns.map((column) => ({ ...column, cost: cost(column) }));
  const columns = [
    ...choices.map((choice) => ({ choice, entries: flowOf(choice) })),
    ...components.flatMap((component) => component.entrances.map((node) => ({ component, entries: [[node, 1]] }))),
    ...nodes.map((node) => ({ givesUp: true, entries: [[node, 1]] })),
  ];
  const odds = minimise(
    priced(columns, ({ givesUp }) => (givesUp ? 1 : 0)),
    start,
  );
  const gains = minimise(
    priced(odds.tight, ({ component }) => component?.gain ?? 0),
    start,
  );
  const optimum = { probability: 1 - odds.value, lowerBound: gains.value / (1 - odds.value) };
  if (!withPrefix) return optimum;
  const prefix = (options) =>
    minimise(
      priced(options, ({ choice }) => choice?.cost ?? 0),
      start,
    );
  const exactly = prefix(gains.tight.filter(({ component }) => component?.attained ?? true));
  return {
    ...optimum,
    attained: exactly !== undefined,
    wayInCost: (exactly ?? prefix(gains.tight)).value,
    components,
    destinations: [...new Set(gains.used.flatMap(({ component }) => component ?? []))],
  };
}
