// The `.graph` files of patrolling_sim (Portugal and Iocchi): numbers and words between blanks, with lengths in pixels.
import { checkModelSize } from '../../model/limits.js';
import { unitsOfTravel } from '../../site/site.js';
import type { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { ANY_NUMBER, COUNT, NOT_NEGATIVE, numberFault, parseNumber, POSITIVE, type Range } from '../numbers.js';
import type { Source } from '../text.js';
import { DEFAULT_FRAME, type ModelFile } from '../world.js';
import { objectDocument } from '../yaml/parse.js';
import type { RouteEdge, RouteGraph, RouteNode } from './graph.js';
import { GRAPH_KEYS, graphFile } from './route-graph.js';

const FORMAT = 'a patrol graph';
const DIRECTION = /^(N|S|E|W|[NS][EW])$/i;

/** Many numbers and then a point of the compass begin no other format. The name tells a damaged file. */
export function isPatrolGraph({ file, text }: Source): boolean {
  const words = text.slice(0, 1000).trim().split(/\s+/);
  const numbers = words.findIndex((word) => Number.isNaN(parseNumber(word)));
  return file.endsWith('.graph') ? numbers !== 0 : numbers >= 9 && DIRECTION.test(words[numbers]);
}

class PatrolScanner {
  private readonly words: RegExpExecArray[];
  private taken = 0;

  constructor(
    private readonly source: Source,
    private readonly problems: Problems,
  ) {
    this.words = [...source.text.matchAll(/\S+/g)];
  }

  /** Where the last word that was taken stands. */
  get offset(): number {
    return this.words[this.taken - 1]?.index ?? 0;
  }

  peek(ahead = 0): string | undefined {
    return this.words[this.taken + ahead]?.[0];
  }

  fail(message: string, offset = this.offset): never {
    return this.problems.stop(`${this.source.place(offset)}: ${message}`);
  }

  word(what: string): string {
    if (this.peek() === undefined) this.fail(`the file ends before ${what}. Check that it is complete.`);
    return this.words[this.taken++][0];
  }

  number(what: string, range: Range): number {
    const word = this.word(what);
    return range.holds(parseNumber(word)) ? parseNumber(word) : this.fail(`${what}: ${numberFault(word, range)}`);
  }
}

/** Each edge's `cost` is its length in metres. */
function parsePatrol(source: Source, problems: Problems): RouteGraph {
  const scanner = new PatrolScanner(source, problems);
  const count = scanner.number('the number of vertices', COUNT);
  checkModelSize({ states: count, actions: 0 }, source.place(scanner.offset));
  for (const side of ['width', 'height']) scanner.number(`the map's ${side}`, NOT_NEGATIVE);
  const resolution = scanner.number('the metres per pixel', POSITIVE);
  // Early files have no origin, so their first direction comes two words sooner.
  const hasOrigin = !DIRECTION.test(scanner.peek(5) ?? '');
  const origin = ['x', 'y'].map((axis) => (hasOrigin ? scanner.number(`the origin's ${axis}`, ANY_NUMBER) : 0));
  const nodes: RouteNode[] = [];
  const nodeOfId = new Map<number, number>();
  const arcs: { from: number; id: number; cost: number; offset: number }[] = [];
  while (nodes.length < count) {
    const id = scanner.number(`the id of a vertex, ${nodes.length + 1} of ${count}`, COUNT);
    if (nodeOfId.has(id)) scanner.fail(`vertex ${id} is defined twice. Give each vertex an id of its own.`);
    nodeOfId.set(id, nodes.length);
    const [x, y] = origin.map((at) => at + resolution * scanner.number(`the position of vertex ${id}`, ANY_NUMBER));
    for (let left = scanner.number(`the number of neighbours of vertex ${id}`, COUNT); left > 0; left--) {
      const target = scanner.number(`a neighbour of vertex ${id}`, COUNT);
      const { offset } = scanner;
      const edge = `the edge from ${id} to ${target}`;
      const direction = scanner.word(`the direction of ${edge}`);
      if (!/^\p{L}+$/u.test(direction)) {
        scanner.fail(
          `${edge} needs a direction such as N or SW, not ${quote(direction)}. Check the count of neighbours.`,
        );
      }
      const cost = resolution * scanner.number(`the length of ${edge}`, NOT_NEGATIVE);
      arcs.push({ from: nodes.length, id: target, cost, offset });
    }
    nodes.push({ name: String(id), x, y });
  }
  if (scanner.peek() !== undefined) {
    scanner.fail(`${quote(scanner.word(''))} follows the last of ${count} vertices. Correct the count at the top.`);
  }
  const edges = arcs.map(({ from, id, cost, offset }): RouteEdge => {
    const to = nodeOfId.get(id) ?? scanner.fail(`there is no vertex ${id}. Name one that the file has.`, offset);
    return { from, to, cost };
  });
  return { nodes, edges, frame: DEFAULT_FRAME };
}

export function patrolFile(source: Source, problems: Problems): ModelFile {
  return {
    format: FORMAT,
    keys: GRAPH_KEYS,
    read(settings) {
      const graph = parsePatrol(source, problems);
      const given = parseNumber(settings.get('speed')?.scalar ?? '');
      const edges = graph.edges.map((edge) => (given > 0 ? { ...edge, seconds: edge.cost! / given } : edge));
      const root = objectDocument(source.file, {}, problems);
      const world = graphFile(FORMAT, root, () => ({ ...graph, edges })).read(settings);
      return { ...world, units: world.units ?? unitsOfTravel(world.speed) };
    },
  };
}
