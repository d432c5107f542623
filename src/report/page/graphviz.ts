// Graphviz gives only geometry. It sees numbers and blank text of the right size, never a user's words.
import { instance } from '@viz-js/viz';
import type { PagePoint } from './data.js';

interface Placed {
  bb: string;
  objects: { pos: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

/** In points, with y downwards. `curve` is the start and then three points for each cubic Bézier segment. */
export interface Diagram {
  readonly size: PagePoint;
  readonly nodes: readonly PagePoint[];
  readonly edges: readonly {
    readonly curve: readonly PagePoint[];
    readonly tip: PagePoint;
    readonly label: PagePoint;
  }[];
}

const POINTS_PER_INCH = 72;
const SPRING_LIMIT = 150;
const HUB_DEGREE = 16;
const HUB_EDGES = 3;

async function render(dot: string, engine: string): Promise<Placed> {
  return JSON.parse((await instance()).renderString(dot, { engine, format: 'json0', yInvert: true })) as Placed;
}

function pointOf(text: string): PagePoint {
  const [x, y] = text.split(',').slice(-2).map(Number);
  return [x, y];
}

/** Positions for the nodes of a graph that has no poses. */
export async function springLayout(count: number, edges: readonly (readonly [number, number])[]): Promise<PagePoint[]> {
  const nodes = Array.from({ length: count }, (_, node) => `${node};`).join('');
  const degrees = new Uint32Array(count);
  for (const node of edges.flat()) degrees[node]++;
  // A state that nearly all others can fall back to would pull the picture into a ball, so it keeps only a few edges.
  const isHub = (node: number): boolean => degrees[node] > Math.max(HUB_DEGREE, count / 4);
  const used = new Uint32Array(count);
  const links = edges
    .filter((ends) => ends.every((node) => !isHub(node) || ++used[node] <= HUB_EDGES))
    .map(([from, to]) => `${from}--${to};`)
    .join('');
  const dot = `strict graph { splines=none; pack=true; node [shape=point]; ${nodes} ${links} }`;
  const points = (await render(dot, count <= SPRING_LIMIT ? 'neato' : 'sfdp')).objects.map(({ pos }) => pointOf(pos));
  return widest(points);
}

/** Turns points so that their principal axis is level, since pages are wider than they are tall. */
function widest(points: readonly PagePoint[]): PagePoint[] {
  const mean = (value: (point: PagePoint) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [midX, midY] = [mean(([x]) => x), mean(([, y]) => y)];
  const covariance = mean(([x, y]) => (x - midX) * (y - midY));
  const angle =
    Math.atan2(
      2 * covariance,
      mean(([x, y]) => (x - midX) ** 2 - (y - midY) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}

/** A layered drawing of boxes of the given sizes, with room for a label of the given size on each edge. */
export async function layeredLayout(
  boxes: readonly PagePoint[],
  edges: readonly { readonly from: number; readonly to: number; readonly label: PagePoint }[],
): Promise<Diagram> {
  const nodes = boxes.map(([width, height], node) => {
    return `${node} [width=${width / POINTS_PER_INCH}, height=${height / POINTS_PER_INCH}];`;
  });
  const links = edges.map(({ from, to, label: [width, height] }, id) => {
    const size = `fixedsize="true" width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
    // Two loops on one side of a box would run through each other's labels.
    const isSecondLoop = from === to && edges.slice(0, id).some((edge) => edge.from === from && edge.to === to);
    const side = isSecondLoop ? ':w' : '';
    const blank = `<table border="0" cellpadding="0" ${size}><tr><td></td></tr></table>`;
    return `${from}${side}->${to}${side} [id=${id}, label=<${blank}>];`;
  });
  const style = 'nodesep=0.3; ranksep=0.35; node [shape=box, fixedsize=true, label=""]; edge [arrowsize=0.8];';
  const placed = await render(`digraph { ${style} ${nodes.join('')} ${links.join('')} }`, 'dot');
  const [left, top, right, bottom] = placed.bb.split(',').map(Number);
  return {
    size: [Math.abs(right - left), Math.abs(bottom - top)],
    nodes: placed.objects.map(({ pos }) => pointOf(pos)),
    edges: (placed.edges ?? [])
      .sort((a, b) => Number(a.id) - Number(b.id))
      .map(({ pos, lp }) => {
        const [tip, ...curve] = pos.split(' ').map(pointOf);
        return { tip, curve, label: lp ? pointOf(lp) : tip };
      }),
  };
}
