import { DECISION, TERRAIN, type Floor, type PagePoint } from '../../page/data.js';
import type { Camera } from '../camera.js';
import { FLOOR, heatColour, LOST, MARGIN, onWhite, POLICY, UNREACHED, WALL } from '../colours.js';
import type { Measure, ShownPolicy, ShownWorld } from '../world.js';
import { paintRoutes, type Painter, type View } from './painter.js';
import type { Pen } from './pen.js';

const ARROW_SPACING = 19;
const HEAT_PIXELS = 3;
/** A region of cells with fewer pixels than this gets a dot, or it might not be seen. */
const SMALLEST_CELL = 8;
const MAX_PINS = 100;
const KEPT_BACKDROPS = 4;

/** A colour as a pixel of ImageData on a little-endian machine, mixed with white. */
function pixel(hex: string, strength = 1): number {
  const [red, green, blue] = onWhite(hex, strength);
  return (0xff << 24) | (blue << 16) | (green << 8) | red;
}

/** Paints a map: one pixel a place for the backdrop, and only as many arrows and heat tiles as the zoom can show. */
export class FloorPainter implements Painter {
  readonly padding = 6;
  private readonly backdrops = new Map<ShownPolicy | undefined, HTMLCanvasElement>();
  private readonly pins: { label: number; at: PagePoint }[];

  constructor(
    private readonly world: ShownWorld,
    private readonly floor: Floor,
  ) {
    this.pins = this.findRegions();
  }

  paint(pen: Pen, camera: Camera, view: View): void {
    const { columns, rows } = this.floor;
    const backdrop = this.backdrop(view.measure === 'policy' ? view.policy : undefined);
    pen.context.imageSmoothingEnabled = camera.scale < 1.5;
    pen.context.drawImage(backdrop, ...camera.toPixel([0, rows]), columns * camera.scale, rows * camera.scale);
    if (view.measure === 'policy') {
      paintRoutes(pen, camera, this.world, view, 3.5, 0.9);
      if (view.policy) this.paintArrows(pen, camera, view.policy);
    } else this.paintHeat(pen, camera, view.measure);
    for (const { label, at } of this.pins) {
      const { name, colour } = this.world.data.labels[label];
      if (!camera.sees(camera.toPixel(at))) continue;
      if (camera.scale < SMALLEST_CELL) pen.disc(camera.toPixel(at), SMALLEST_CELL / 2, colour);
      pen.caption(name, camera.toPixel(at), 10, { tag: colour });
    }
  }

  /** One pin in each connected region of each label, at the place nearest its centre. */
  private findRegions(): { label: number; at: PagePoint }[] {
    const { world } = this;
    const { columns } = this.floor;
    const labelsAt = (place: number): readonly number[] => world.lookOf(place)?.labels ?? [];
    const seen: Uint8Array[] = [];
    const regions: { label: number; at: PagePoint; size: number }[] = [];
    const flood = (label: number, start: number): void => {
      const places = [start];
      seen[label][start] = 1;
      for (const place of places) {
        for (const next of [place - 1, place + 1, place - columns, place + columns]) {
          if (seen[label][next] !== 0 || !labelsAt(next).includes(label)) continue;
          seen[label][next] = 1;
          places.push(next);
        }
      }
      const points = places.map((place) => world.pointOf(place));
      const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
      const away = (point: PagePoint): number => (point[0] - x) ** 2 + (point[1] - y) ** 2;
      regions.push({ label, at: points.reduce((a, b) => (away(b) < away(a) ? b : a)), size: places.length });
    };
    for (let place = 0; place < world.placeCount; place++) {
      for (const label of labelsAt(place)) {
        if (!(seen[label] ??= new Uint8Array(world.placeCount))[place]) flood(label, place);
      }
    }
    // Each label's largest region comes first, so that no label goes without a pin for another's crumbs.
    regions.sort((a, b) => b.size - a.size);
    const largest = new Map(regions.toReversed().map((region) => [region.label, region]));
    return [...new Set([...largest.values(), ...regions])].slice(0, MAX_PINS);
  }

  private backdrop(policy: ShownPolicy | undefined): HTMLCanvasElement {
    const kept = this.backdrops.get(policy);
    if (kept) return kept;
    const { world } = this;
    const { columns, rows } = this.floor;
    const image = new ImageData(columns, rows);
    const pixels = new Int32Array(image.data.buffer);
    const [floor, margin, wall, lost, unreached] = [FLOOR, MARGIN, WALL, LOST, UNREACHED].map((colour) =>
      pixel(colour),
    );
    const tints = world.data.labels.map(({ colour }) => pixel(colour, 0.45));
    const colourAt = (place: number): number => {
      if (world.terrain[place] !== TERRAIN.free) return world.terrain[place] === TERRAIN.wall ? wall : margin;
      const { labels } = world.lookOf(place)!;
      if (labels.length > 0) return tints[labels[labels.length - 1]];
      const outlook = policy ? world.outlook(place, policy) : DECISION.first;
      return outlook === DECISION.first ? floor : outlook === DECISION.lost ? lost : unreached;
    };
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        pixels[(rows - 1 - row) * columns + column] = colourAt(row * columns + column);
      }
    }
    const canvas = Object.assign(document.createElement('canvas'), { width: columns, height: rows });
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    if (this.backdrops.size === KEPT_BACKDROPS) this.backdrops.clear();
    this.backdrops.set(policy, canvas);
    return canvas;
  }

  /** Calls `visit` with the first column and row of each square of `span` by `span` places that is in sight. */
  private eachSquare(camera: Camera, span: number, visit: (column: number, row: number) => void): void {
    const [left, top] = camera.toWorld([0, 0]);
    const [right, bottom] = camera.toWorld([camera.width, camera.height]);
    const first = (at: number): number => Math.max(0, Math.floor(at / span) * span);
    for (let row = first(bottom); row < Math.min(top, this.floor.rows); row += span) {
      for (let column = first(left); column < Math.min(right, this.floor.columns); column += span) visit(column, row);
    }
  }

  private paintArrows(pen: Pen, camera: Camera, policy: ShownPolicy): void {
    const { world } = this;
    const span = Math.ceil(ARROW_SPACING / camera.scale);
    const half = Math.min(12, 0.24 * span * camera.scale);
    this.eachSquare(camera, span, (column, row) => {
      const place = world.placeAt([column + span / 2, row + span / 2], 0);
      const actions = place < 0 ? [] : world.statesAt(place, policy).map((state) => world.actionOf(state, policy));
      const action = actions.find(Boolean);
      if (!action) return;
      const [x, y] = camera.toPixel(world.pointOf(place));
      const [dx, dy] = [half * action.aim[0], -half * action.aim[1]];
      if (dx === 0 && dy === 0) pen.ring([x, y], 0.7 * half, POLICY, 1.2);
      else pen.arrow([x - dx, y - dy], [x + dx, y + dy], `${POLICY}c0`, 1.1, Math.min(6, 0.9 * half));
    });
  }

  private paintHeat(pen: Pen, camera: Camera, measure: Measure): void {
    const { columns } = this.floor;
    const shares = this.world.shares[measure];
    const span = Math.ceil(HEAT_PIXELS / camera.scale);
    const tiles = new Map<number, number>();
    for (let place = 0; place < shares.length; place++) {
      if (shares[place] === 0) continue;
      const corner = place - ((place % columns) % span) - (Math.floor(place / columns) % span) * columns;
      tiles.set(corner, (tiles.get(corner) ?? 0) + shares[place]);
    }
    const largest = [...tiles.values()].reduce((a, b) => Math.max(a, b), 0);
    const side = span * camera.scale + 0.5;
    for (const [corner, share] of tiles) {
      pen.context.fillStyle = heatColour(share / largest);
      pen.context.fillRect(...camera.toPixel([corner % columns, Math.floor(corner / columns) + span]), side, side);
    }
  }
}
