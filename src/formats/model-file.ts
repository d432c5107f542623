import type { Problems } from '../util/problems.js';
import { drnFile } from './checkers/drn.js';
import { explicitFile } from './checkers/explicit.js';
import { parseGeoJson } from './graphs/geojson.js';
import { kthFile } from './graphs/kth.js';
import { parseRmf, RMF_KEYS } from './graphs/rmf.js';
import { graphFile } from './graphs/route-graph.js';
import { parseTmap2 } from './graphs/tmap2.js';
import { mapFile } from './maps/grid-world.js';
import { isImage } from './maps/occupancy.js';
import { decodeText, readBytes, Source } from './text.js';
import type { ModelFile } from './world.js';
import { parseDocument } from './yaml/parse.js';
import type { Value } from './yaml/value.js';

const UNKNOWN =
  'this is not a model that Rondo reads. Name a Nav2 map YAML or route graph, a tmap2, an Open-RMF nav graph, ' +
  'a KTH transition system, or a .drn or .tra file.';

/** The first line that is neither blank nor a comment of any of the formats. */
function firstLine(text: string): string {
  return /^[ \t]*((?!#|\/\/)\S.*)/m.exec(text)?.[1].slice(0, 200).trim() ?? '';
}

function documentFile(root: Value): ModelFile {
  const has = (...keys: string[]): boolean => keys.some((key) => root.peek(key));
  if (has('features')) return graphFile('a Nav2 route graph', root, parseGeoJson);
  if (has('image', 'resolution', 'free_thresh')) return mapFile(root);
  if (has('state_models', 'state_dim')) return kthFile(root);
  if (has('levels')) return graphFile('an Open-RMF nav graph', root, parseRmf, RMF_KEYS);
  if (has('nodes') || (root.isList && root.items()[0]?.peek('node')))
    return graphFile('a tmap2 topological map', root, parseTmap2);
  const stop = (cause: string): never => root.problems.stop(root.message(cause));
  if (has('hard_task')) return stop('this is a KTH task, not a model. Name it as the "file" of the task.');
  return stop(
    has('task', 'model') ? 'this is a mission already, not a map, graph or model. Give it to "rondo plan".' : UNKNOWN,
  );
}

/** Recognises a model file by its content. */
export function openModelFile(file: string, problems: Problems): ModelFile {
  const bytes = readBytes(file);
  if (isImage(bytes))
    problems.stop(`${file}: this is an image. Name the map's YAML file, which gives its scale and origin.`);
  const source = new Source(file, decodeText(bytes, file));
  const line = firstLine(source.text);
  if (line.startsWith('@')) return drnFile(source, problems);
  if (/\.(lab|sta|[st]?rew[st]?)$/.test(file))
    problems.stop(`${file}: this is only a part of a model. Name its .tra file.`);
  if (
    /^(module|endmodule|const|global|formula)\b[^:]*$/m.test(source.text.slice(0, 10_000)) &&
    /\bendmodule\b/.test(source.text)
  ) {
    problems.stop(`${file}: this is a program in PRISM's language. Build it first: prism FILE -exportmodel model.all`);
  }
  if (/^(["']?\d[\d\s."']*|mdp|dtmc|ctmc|ctmdp|ma|pomdp)$/i.test(line)) return explicitFile(source, problems);
  return documentFile(parseDocument(source, problems));
}
