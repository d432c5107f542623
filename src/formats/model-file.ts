import { InputError } from '../util/errors.js';
import { attempt, Problems } from '../util/problems.js';
import { drnFile } from './checkers/drn.js';
import { explicitFile } from './checkers/explicit.js';
import { parseGeoJson } from './graphs/geojson.js';
import { kthFile } from './graphs/kth.js';
import { isPatrolGraph, patrolFile } from './graphs/patrol.js';
import { parseRmf, RMF_KEYS } from './graphs/rmf.js';
import { graphFile } from './graphs/route-graph.js';
import { parseTmap2 } from './graphs/tmap2.js';
import { mapFile } from './maps/grid-world.js';
import { isImage } from './maps/occupancy.js';
import { readBytes } from './files.js';
import { isProgram, programFile } from './prism/prism.js';
import { decodeText, Source } from './text.js';
import type { ModelFile } from './world.js';
import { parseDocument } from './yaml/parse.js';
import type { Value } from './yaml/value.js';

const UNKNOWN =
  'this is not a model that Rondo reads. Name a Nav2 map YAML or route graph, a tmap2, an Open-RMF nav graph, ' +
  'a patrol graph, a KTH transition system, a PRISM program, or a .drn or .tra file.';

/** A text file that is being looked at. */
interface Specimen {
  readonly source: Source;
  /** The first line that is neither blank nor a comment of any of the formats. */
  readonly firstLine: string;
  /** Its top value as YAML or JSON. Asking for it refuses a file that is neither. */
  root: () => Value;
}

/** A kind of file, with how to open it, or else why it is no model. */
type Format = { recognises: (specimen: Specimen) => boolean } & (
  { open: (specimen: Specimen, problems: Problems) => ModelFile } | { readonly refusal: string }
);

const hasKey =
  (...keys: string[]): Format['recognises'] =>
  ({ root }) =>
    keys.some((key) => root().peek(key));

const hasInLevel = (root: Value, keys: readonly string[]): boolean => {
  const levels = root.peek('levels');
  return (
    levels?.isMap === true && [...levels.entries('level').values()].some((level) => keys.some((key) => level.peek(key)))
  );
};

const RMF_SITE =
  'this is a project of the Open-RMF site editor, not a nav graph. Export its nav graphs there, and name one of them.';

/** The first that recognises a file has it. Those that need `root` come last. */
const FORMATS: readonly Format[] = [
  {
    recognises: ({ firstLine }) => firstLine.startsWith('@'),
    open: ({ source }, problems) => drnFile(source, problems),
  },
  {
    recognises: ({ source }) => /\.(lab|sta|[st]?rew[st]?)(\.gz)?$/.test(source.file),
    refusal: 'this is only a part of a model. Name its .tra file.',
  },
  {
    recognises: ({ source, firstLine }) => firstLine.startsWith('{') && /"jani-version"\s*:/.test(source.text),
    refusal:
      'this is a JANI model, which Rondo does not read. Name a PRISM program, or build it with Storm: ' +
      'storm --jani FILE --buildfull --exportbuild model.drn',
  },
  {
    recognises: ({ source }) => /^node:\s*\n\s*\S.*\n\s*waypoint:/m.test(source.text.slice(0, 10_000)),
    refusal:
      'this is an old tmap file in plain text. Convert it to tmap2 with the tools of topological_navigation, and ' +
      'name that.',
  },
  { recognises: ({ source }) => /^\s*\(\s*format_version\s*:/.test(source.text), refusal: RMF_SITE },
  { recognises: ({ source }) => isProgram(source), open: ({ source }) => programFile(source) },
  {
    recognises: ({ source }) => isPatrolGraph(source),
    open: ({ source }, problems) => patrolFile(source, problems),
  },
  {
    recognises: ({ firstLine }) => /^(["']?\d[\d\s."']*|mdp|dtmc|ctmc|ctmdp|ma|pomdp)$/i.test(firstLine),
    open: ({ source }, problems) => explicitFile(source, problems),
  },
  { recognises: hasKey('features'), open: ({ root }) => graphFile('a Nav2 route graph', root(), parseGeoJson) },
  { recognises: hasKey('image', 'resolution', 'free_thresh'), open: ({ root }) => mapFile(root()) },
  { recognises: hasKey('state_models', 'state_dim'), open: ({ root }) => kthFile(root()) },
  {
    recognises: ({ root }) =>
      hasInLevel(root(), ['anchors']) || !!(root().peek('format_version') && root().peek('levels')),
    refusal: RMF_SITE,
  },
  {
    recognises: ({ root }) => hasInLevel(root(), ['drawing', 'walls', 'floors', 'measurements', 'fiducials']),
    refusal:
      'this is a traffic-editor building of Open-RMF, not a nav graph. Make its nav graphs with ' +
      '"building_map_generator nav", and name one of them.',
  },
  { recognises: hasKey('levels'), open: ({ root }) => graphFile('an Open-RMF nav graph', root(), parseRmf, RMF_KEYS) },
  {
    recognises: ({ root }) => (root().isList ? root().items()[0]?.peek('node') : root().peek('nodes')) !== undefined,
    open: ({ root }) => graphFile('a tmap2 topological map', root(), parseTmap2),
  },
  { recognises: hasKey('hard_task'), refusal: 'this is a KTH task, not a model. Name it as the "file" of the task.' },
  {
    recognises: hasKey('task', 'model'),
    refusal: 'this is a mission already, not a map, graph or model. Give it to "rondo plan".',
  },
];

function recognise(file: string, problems: Problems): { format?: Format; specimen: Specimen; place: string } {
  const bytes = readBytes(file);
  if (isImage(bytes))
    problems.stop(`${file}: this is an image. Name the map's YAML file, which gives its scale and origin.`);
  const source = new Source(file, decodeText(bytes, file));
  const firstLine = /^[ \t]*((?!#|\/\/)\S.*)/m.exec(source.text)?.[1].slice(0, 200).trim() ?? '';
  let parsed: Value | undefined;
  const specimen = { source, firstLine, root: (): Value => (parsed ??= parseDocument(source, problems)) };
  const format = FORMATS.find(({ recognises }) => recognises(specimen));
  return { format, specimen, place: parsed?.place ?? file };
}

/** Recognises a model file by its content. */
export function openModelFile(file: string, problems: Problems): ModelFile {
  const { format = { refusal: UNKNOWN }, specimen, place } = recognise(file, problems);
  return 'open' in format ? format.open(specimen, problems) : problems.stop(`${place}: ${format.refusal}`);
}

/** Whether a file is of a kind that Rondo knows by name, although it may not read it. */
export function isKnownFormat(file: string): boolean {
  const found = attempt(() => recognise(file, new Problems()));
  return !(found instanceof InputError) && found.format !== undefined;
}
