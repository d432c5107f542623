// `node generate-bindings.js RCLNODEJS` writes JavaScript for the sourced messages into that copy of rclnodejs.
// Left alone, its generator starts a Python for every definition at once. Here they take turns, one for each core.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';

const load = (file) => createRequire(import.meta.url)(resolve(process.argv[2], file));
const MOST_PROCESSES = 8;

const parser = load('rosidl_parser/rosidl_parser.cjs');
const parse = parser._parseFile.bind(parser);
const queues = Array.from({ length: Math.min(availableParallelism(), MOST_PROCESSES) }, () => Promise.resolve());
let asked = 0;
parser._parseFile = (...definition) => {
  const turn = asked++ % queues.length;
  return (queues[turn] = queues[turn].then(() => parse(...definition)));
};

await load('rosidl_gen/index.cjs').generateAll(true);
