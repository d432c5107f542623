import { fromWorld, toWorld } from '../../../model/grid.js';
import type { Camera } from '../../../report/browser/camera.js';
import type { ShownWorld } from '../../../report/browser/world.js';
import type { PagePoint } from '../../../report/page/data.js';

/** A fingertip. */
const REACH_PIXELS = 22;

/** Where the user points. */
export interface MapSpot {
  /** In the picture's own units, which outlast a zoom. */
  readonly point: PagePoint;
  /** Rounded to what a pixel can tell apart. Undefined if the picture is not to scale. */
  readonly metres?: PagePoint;
}

/** False for a graph without poses, and for one whose floors are drawn side by side. */
export function isToScale({ data: { ground } }: ShownWorld): boolean {
  return ground.type === 'floor' || (ground.inMetres && !ground.headings);
}

/** Whether the model is a graph, whose nodes have names, and not a map. */
export function isGraph(world: ShownWorld): boolean {
  return world.data.ground.type === 'network' && !world.backdrop;
}

/** Converts between the screen, the report's picture, and the metres of missions and commands. */
export class Lens {
  constructor(
    readonly world: ShownWorld,
    readonly camera: Camera,
  ) {}

  get pixelsPerMetre(): number {
    const { ground } = this.world.data;
    return this.camera.scale / (ground.type === 'floor' ? ground.stride * ground.cellSize : 1);
  }

  pixelOf([x, y]: readonly number[]): PagePoint {
    const { ground } = this.world.data;
    if (ground.type === 'network') return this.camera.toPixel([x, y]);
    const [along, across] = fromWorld(ground.origin, x, y).map((metres) => metres / (ground.stride * ground.cellSize));
    return this.camera.toPixel([along, across]);
  }

  pixelOfPlace(place: number): PagePoint {
    return this.camera.toPixel(this.world.pointOf(place));
  }

  spotOf(event: MouseEvent): MapSpot {
    const { ground } = this.world.data;
    const point = this.camera.toWorld(this.camera.pixelOf(event));
    if (!isToScale(this.world)) return { point };
    const side = ground.type === 'floor' ? ground.stride * ground.cellSize : 1;
    const [x, y] = ground.type === 'floor' ? toWorld(ground.origin, point[0] * side, point[1] * side) : point;
    const digits = Math.max(1, Math.min(4, Math.ceil(Math.log10(this.pixelsPerMetre))));
    return { point, metres: [+x.toFixed(digits), +y.toFixed(digits)] };
  }

  /** The name of the node or the roadmap's place at a spot. Cells and passages go by their coordinates. */
  nameAt({ point }: MapSpot): string | undefined {
    const { world } = this;
    const place = world.data.ground.type === 'floor' ? -1 : world.placeAt(point, REACH_PIXELS / this.camera.scale);
    return place < 0 || world.lookOf(place)!.isPassage ? undefined : this.nameOf(place);
  }

  /** The names at the two ends of the graph's edge at a spot. */
  edgeAt({ point: [x, y] }: MapSpot): string[] | undefined {
    const { ground } = this.world.data;
    if (ground.type !== 'network' || ground.backdrop) return undefined;
    const gaps = ground.edges.map((ends) => {
      const [[x1, y1], [x2, y2]] = ends.map((place) => ground.points[place]);
      const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2);
      return along > 0 && along < 1 ? Math.hypot(x1 + along * (x2 - x1) - x, y1 + along * (y2 - y1) - y) : Infinity;
    });
    const least = gaps.reduce((a, b) => Math.min(a, b), REACH_PIXELS / 2 / this.camera.scale);
    return ground.edges[gaps.indexOf(least)]?.map((place) => this.nameOf(place));
  }

  private nameOf(place: number): string {
    const { name, placeName } = this.world.lookOf(place)!;
    return placeName ?? name;
  }
}

/** Follows a pointer from its press. `end` gets nothing if the browser took the pointer away, or it did not move. */
export function followDrag(
  lens: Lens,
  press: PointerEvent,
  move: (spot: MapSpot) => void,
  end: (spot?: MapSpot) => void,
): void {
  // Otherwise the camera would pan.
  press.stopPropagation();
  const done = new AbortController();
  const { signal } = done;
  const finish = (event: PointerEvent): void => {
    done.abort();
    end(event.type === 'pointerup' && hasMoved(press, event) ? lens.spotOf(event) : undefined);
  };
  addEventListener('pointermove', (event) => move(lens.spotOf(event)), { signal });
  addEventListener('pointerup', finish, { signal });
  addEventListener('pointercancel', finish, { signal });
}

export function hasMoved(from: MouseEvent, to: MouseEvent): boolean {
  return Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) > 5;
}
