// Solves a case's product as a linear program: the cheapest circulation that ends one cycle. That is the least ACPC
// because each of these products has a single accepting end component. Usage: highs.js FOLDER CAP
import loadHighs from 'highs';
import { productIn } from './product.js';

/** A column per choice. A row per pair balances its flow, and the last row counts cycles. */
function circulation({ mdp, endsCycle }) {
  const cycleRow = mdp.stateCount;
  const [starts, indices, values] = [[0], [], []];
  for (let productState = 0; productState < mdp.stateCount; productState++) {
    for (let choice = mdp.choiceStart[productState]; choice < mdp.choiceStart[productState + 1]; choice++) {
      const column = new Map();
      const add = (row, value) => column.set(row, (column.get(row) ?? 0) + value);
      for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
        const [next, probability] = [mdp.outcomeState[outcome], mdp.outcomeProbability[outcome]];
        if (endsCycle[outcome] === 1) add(cycleRow, probability);
        if (next === productState) continue;
        add(productState, probability);
        add(next, -probability);
      }
      indices.push(...column.keys());
      values.push(...column.values());
      starts.push(indices.length);
    }
  }
  const [numRows, numCols] = [cycleRow + 1, mdp.choiceCost.length];
  const sides = new Float64Array(numRows).fill(1, cycleRow);
  return {
    numRows,
    numCols,
    colCost: [...mdp.choiceCost],
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(Infinity),
    rowLower: sides,
    rowUpper: sides,
    matrix: { format: 'csc', numRows, numCols, starts, indices, values },
  };
}

const [folder, cap] = process.argv.slice(2);
const highs = await loadHighs();
const program = circulation(productIn(folder));
let best = { seconds: Number(cap), value: null, setting: 'ipm' };
for (const solver of ['ipm', 'simplex']) {
  highs.withModel(program, (model) => {
    const tolerances = { primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 };
    model.options.set({ output_flag: false, solver, time_limit: best.seconds, ...tolerances });
    const started = performance.now();
    try {
      model.run();
    } catch {
      // One method can fail numerically where the other succeeds.
      return;
    }
    const seconds = (performance.now() - started) / 1000;
    const solved = model.getModelStatus() === highs.constants.modelStatus.optimal;
    if (solved && seconds < best.seconds) best = { seconds, value: model.getObjectiveValue(), setting: solver };
  });
}
console.log(JSON.stringify(best));
