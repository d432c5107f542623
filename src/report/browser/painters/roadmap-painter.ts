import { distance, pointAlong } from '../../../util/geometry.js';
import { DECISION, TERRAIN, type Backdrop, type PagePoint, type Tint } from '../../page/data.js';
import type { Camera } from '../camera.js';
import {
  FAINT,
  FLOOR,
  heatColour,
  LOST,
  MARGIN,
  onWhite,
  POLICY,
  UNEXPLORED,
  UNREACHED,
  WALL,
  ZONE,
} from '../colours.js';
import type { ShownPolicy, ShownWorld } from '../world.js';
import { paintRoutes, type Painter, type View } from './painter.js';
import type { Pen } from './pen.js';

const PLACE_RADIUS = 6;
const PASSAGE_RADIUS = 2.5;
const ARROW_LENGTH = 24;
const MAX_NAMED = 120;
/** A zone is hatched with about this many stripes over the whole map. */
const STRIPES = 150;

/** Paints a roadmap: the map, the routes that the plan takes, and at each place an arrow along its next route. */
export class RoadmapPainter implements Painter {
  readonly padding = 12;
  private readonly picture: HTMLCanvasElement;

  constructor(
    private readonly world: ShownWorld,
    private readonly backdrop: Backdrop,
  ) {
    this.picture = this.drawFloor();
  }

  paint(pen: Pen, camera: Camera, view: View): void {
    const { world } = this;
    const { measure } = view;
    const policy = measure === 'policy' ? view.policy : undefined;
    this.paintFloor(pen, camera);
    const places = Array.from({ length: world.placeCount }, (_, place) => {
      const { name, labels, isPassage } = world.lookOf(place)!;
      const tag = labels.map((label) => world.data.labels[label]).findLast(({ isPainted }) => isPainted)?.colour;
      return { place, name, tag, isPassage, at: camera.toPixel(world.pointOf(place)) };
    }).filter(({ at }) => camera.sees(at));
    if (measure === 'policy') paintRoutes(pen, camera, world, view, 3.5, 0.9);
    else {
      const largest = [...world.shares[measure]].reduce((a, b) => Math.max(a, b), 0);
      for (const { place, at } of places) {
        const share = world.shares[measure][place] / largest;
        if (share > 0) pen.disc(at, PLACE_RADIUS * (1.4 + 2.2 * Math.sqrt(share)), heatColour(share));
      }
    }
    for (const { place, tag, isPassage, at } of places) {
      const outlook = policy ? world.outlook(place, policy) : DECISION.first;
      if (policy && !isPassage) this.paintActions(pen, camera, place, policy);
      const radius = isPassage ? PASSAGE_RADIUS : PLACE_RADIUS;
      pen.disc(
        at,
        radius,
        outlook === DECISION.lost ? LOST : (tag ?? (outlook === DECISION.first ? FLOOR : UNREACHED)),
      );
      pen.ring(at, radius, outlook === DECISION.unreachable ? FAINT : POLICY, 1.2);
    }
    for (const { name, tag, at } of places.filter(({ isPassage }) => !isPassage).slice(0, MAX_NAMED)) {
      pen.caption(name, at, PLACE_RADIUS + 7, { tag });
    }
  }

  private paintActions(pen: Pen, camera: Camera, place: number, policy: ShownPolicy): void {
    for (const state of this.world.statesAt(place, policy)) {
      const path = this.world.actionOf(state, policy)?.path?.map((point) => camera.toPixel(point));
      if (!path) continue;
      if (path.length < 2) {
        pen.ring(path[0], PLACE_RADIUS + 4, POLICY, 1.5);
        continue;
      }
      const [from, ...rest] = path.map(([x, y]) => ({ x, y }));
      const towards = rest.find((corner) => distance(from, corner) > ARROW_LENGTH / 2) ?? rest[rest.length - 1];
      const { x, y } = pointAlong(from, towards, ARROW_LENGTH);
      pen.arrow(path[0], [x, y], POLICY, 1.6, 7);
    }
  }

  private paintFloor({ context }: Pen, camera: Camera): void {
    const { origin, cellSize } = this.backdrop;
    const corner: PagePoint = [origin[0], origin[1]];
    const side = cellSize * camera.scale;
    context.save();
    context.imageSmoothingEnabled = side < 1.5;
    context.imageSmoothingQuality = 'high';
    context.translate(...camera.toPixel(corner));
    context.rotate(-origin[2]);
    context.scale(side, -side);
    context.drawImage(this.picture, 0, 0);
    context.restore();
  }

  private colourOf({ terrain, label, isUnexplored }: Tint): number[] {
    if (terrain === TERRAIN.wall) return onWhite(WALL, 1);
    if (label >= 0) return onWhite(this.world.data.labels[label].colour, terrain === TERRAIN.free ? 0.35 : 0.55);
    return onWhite(terrain === TERRAIN.margin ? MARGIN : isUnexplored ? UNEXPLORED : FLOOR, 1);
  }

  private drawFloor(): HTMLCanvasElement {
    const { columns, rows, tints } = this.backdrop;
    const image = new ImageData(columns, rows);
    const pixels = new Int32Array(image.data.buffer);
    const packed = ([red, green, blue]: number[]): number => (0xff << 24) | (blue << 16) | (green << 8) | red;
    const colours = tints.map((tint) => packed(this.colourOf(tint)));
    const stripe = packed(onWhite(ZONE, 1));
    const period = Math.max(4, Math.round((columns + rows) / STRIPES));
    this.world.terrain.forEach((tint, pixel) => {
      const isStripe = tints[tint].isZone && ((pixel % columns) + Math.floor(pixel / columns)) % period < period / 4;
      pixels[pixel] = isStripe ? stripe : colours[tint];
    });
    const canvas = Object.assign(document.createElement('canvas'), { width: columns, height: rows });
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    return canvas;
  }
}
