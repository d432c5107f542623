// The thread in which HiGHS runs. It answers each program on its port, and then wakes the thread that waits for it.
import { workerData, type MessagePort } from 'node:worker_threads';
import type { Highs } from 'highs';
import type { ProgramAnswer, ProgramReply, UnitProgram } from './program.js';

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };
let loaded: Highs | undefined;

function solve(highs: Highs, { costs, rows, wholeFrom, seconds }: UnitProgram): ProgramAnswer {
  const size = { numCols: costs.length, numRows: rows.length };
  const indices = rows.flatMap(({ columns }) => columns);
  const starts = [0];
  for (const { columns } of rows) starts.push(starts[starts.length - 1] + columns.length);
  const model = highs.createModel({
    ...size,
    colCost: costs,
    colLower: costs.map(() => 0),
    colUpper: costs.map(() => 1),
    rowLower: rows.map(({ lower }) => lower),
    rowUpper: rows.map(({ upper }) => upper),
    matrix: { ...size, format: 'csr', starts, indices, values: indices.map(() => 1) },
    ...(wholeFrom && { integrality: costs.map(() => highs.constants.variableType.integer) }),
  });
  try {
    model.options.set({ output_flag: false, time_limit: seconds, mip_rel_gap: 1e-7, mip_abs_gap: 0 });
    if (wholeFrom) model.setSolution({ colValue: wholeFrom });
    model.run();
    const { colValue, rowDual } = model.getSolution();
    return {
      isOptimal: model.getModelStatus() === highs.constants.modelStatus.optimal,
      values: colValue,
      duals: rowDual,
      bound: wholeFrom ? Number(model.info.get('mip_dual_bound')) : -Infinity,
    };
  } finally {
    model.dispose();
  }
}

async function replyTo(program: UnitProgram): Promise<ProgramReply> {
  try {
    // The package's types describe its CommonJS build, in which the loader lies one level deeper.
    loaded ??= await ((await import('highs')).default as unknown as () => Promise<Highs>)();
    return solve(loaded, program);
  } catch (error) {
    return { failure: String(error) };
  }
}

port.on('message', (program: UnitProgram) => {
  void replyTo(program).then((reply) => {
    port.postMessage(reply);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
