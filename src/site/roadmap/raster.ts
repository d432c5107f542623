// Paints a map's walls, regions and zones on one raster.
import { fromWorld } from '../../model/grid.js';
import { ROOM, type FloorRaster, type Surface } from '../../model/roadmap.js';
import { shared } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { boundsOf, type PlacedImage, type Shape } from '../shapes.js';
import { isHazard, type Zone } from '../zones.js';
import { withMargin } from './pixels.js';

/** All that a floor is made from. */
export interface FloorSpec {
  /** Its pixels are 0 where the map is free. */
  readonly map: PlacedImage & { readonly unexplored?: Uint8Array };
  readonly robotRadius: number;
  readonly speed?: number;
  /** The areas of each label that has any. */
  readonly regions: ReadonlyMap<string, readonly Shape[]>;
  readonly zones: readonly Zone[];
}

/** Margins are whole pixels, so pixels are divided towards this many metres, while the raster stays small. */
const FINE = 0.0125;
const MOST_DIVIDED_PIXELS = 2_600_000;
/** Dividing at all gains the most, so a map of up to this many pixels has them halved. */
const MOST_HALVED_PIXELS = 4_200_000;
const MOST_DIVISIONS = 80;
const MOST_SURFACES = 0x10000;
/** A shape that ends on a pixel's border does not overlap the pixel beyond. */
const OVERLAP = 0.5 - 1e-4;

/** A rectangle of pixels. */
interface PixelWindow {
  readonly left: number;
  readonly bottom: number;
  readonly columns: number;
  readonly rows: number;
}

const PLAIN: Surface = {
  room: ROOM.clear,
  inside: 0n,
  near: 0n,
  hazards: 0n,
  isUnexplored: false,
  slowdown: 1,
  price: 1,
  oneWay: [],
};

class FloorPainting {
  readonly floor: FloorRaster;
  private readonly surfaces = [PLAIN, { ...PLAIN, room: ROOM.tight }, { ...PLAIN, room: ROOM.wall }];
  private readonly divisions: number;

  constructor(
    private readonly spec: FloorSpec,
    private readonly source: string,
  ) {
    const { width, height, resolution, origin } = spec.map;
    const count = width * height;
    const affordable = Math.max(
      Math.floor(Math.sqrt(MOST_DIVIDED_PIXELS / count)),
      count <= MOST_HALVED_PIXELS ? 2 : 1,
    );
    this.divisions = Math.max(1, Math.min(Math.round(resolution / FINE), affordable, MOST_DIVISIONS));
    const [columns, rows] = [width * this.divisions, height * this.divisions];
    const surfaceOf = shared<Uint16Array>(Uint16Array, columns * rows);
    const cellSize = resolution / this.divisions;
    this.floor = {
      columns,
      rows,
      cellSize,
      origin,
      surfaceOf,
      surfaces: this.surfaces,
      speed: spec.speed ?? 1,
      robotRadius: spec.robotRadius,
      regions: [...spec.regions.keys()],
    };
  }

  paintMap(): void {
    const { columns, rows, cellSize, surfaceOf } = this.floor;
    const { map, robotRadius } = this.spec;
    // The first three surfaces are numbered as `withMargin` numbers its pixels.
    surfaceOf.set(withMargin(this.divided(map.pixels), columns, robotRadius / cellSize));
    if (!map.unexplored) return;
    const whole = { left: 0, bottom: 0, columns, rows };
    this.paint(whole, this.divided(map.unexplored), (surface) => ({ ...surface, isUnexplored: true }));
  }

  paintRegion(shapes: readonly Shape[], bit: bigint): void {
    const radius = this.spec.robotRadius / this.floor.cellSize;
    const window = this.windowAround(shapes, radius + 2);
    this.paint(window, withMargin(this.overlapped(shapes, window), window.columns, radius), (surface, mark) => {
      return { ...surface, near: surface.near | bit, inside: mark === 2 ? surface.inside | bit : surface.inside };
    });
  }

  paintHazard({ shapes }: Zone, bit: bigint): void {
    const window = this.windowAround(shapes, 2);
    this.paint(window, this.overlapped(shapes, window), (surface) => ({ ...surface, hazards: surface.hazards | bit }));
  }

  paintZone({ shapes, price, oneWay, speedLimitAt }: Zone): void {
    const { speed = 0 } = this.spec;
    const window = this.windowAround(shapes, 1);
    const marks = new Uint8Array(window.columns * window.rows);
    // A speed mask has at most 101 values, so a byte can number them.
    const slowdowns = [NaN];
    const reach = oneWay === undefined ? 0 : OVERLAP * this.floor.cellSize;
    for (const shape of shapes) {
      this.eachPixel(shape, window, (slot, x, y) => {
        if (!shape.contains(x, y, reach)) return;
        const slowdown = Math.max(1, speed / speedLimitAt(x, y));
        const known = slowdowns.indexOf(slowdown);
        marks[slot] = known > 0 ? known : slowdowns.push(slowdown) - 1;
      });
    }
    this.paint(window, marks, (surface, mark) => ({
      ...surface,
      slowdown: Math.max(surface.slowdown, slowdowns[mark]),
      price: surface.price * price,
      oneWay: oneWay === undefined ? surface.oneWay : [...surface.oneWay, oneWay - this.floor.origin[2]],
    }));
  }

  /** Per pixel of a window: 1 if one of the shapes overlaps it. */
  private overlapped(shapes: readonly Shape[], window: PixelWindow): Uint8Array {
    const { cellSize, origin } = this.floor;
    const reach = OVERLAP * cellSize * (Math.abs(Math.cos(origin[2])) + Math.abs(Math.sin(origin[2])));
    const marks = new Uint8Array(window.columns * window.rows);
    for (const shape of shapes) {
      // A shape without area could lie between two rows of pixels.
      const [left, bottom, right, top] = shape.bounds;
      const isThin = Math.min(right - left, top - bottom) < cellSize && Math.max(right - left, top - bottom) > 0;
      this.eachPixel(shape, window, (slot, x, y) => {
        if (shape.contains(x, y, isThin ? 1.01 * reach : reach)) marks[slot] = 1;
      });
    }
    return marks;
  }

  /** A map's pixels, one for each pixel of the raster. */
  private divided(pixels: Uint8Array): Uint8Array {
    const { divisions } = this;
    if (divisions === 1) return pixels;
    const { columns, rows } = this.floor;
    const result = new Uint8Array(columns * rows);
    for (let row = 0, from = 0; row < rows; row += divisions) {
      const first = row * columns;
      for (let to = first; to < first + columns; from++) {
        for (let part = 0; part < divisions; part++) result[to++] = pixels[from];
      }
      for (let copy = 1; copy < divisions; copy++) result.copyWithin(first + copy * columns, first, first + columns);
    }
    return result;
  }

  private windowAround(shapes: readonly Shape[], margin: number): PixelWindow {
    const { columns, rows, cellSize, origin } = this.floor;
    const corners = shapes.flatMap(({ bounds }) =>
      [0, 2].flatMap((x) => [1, 3].map((y) => fromWorld(origin, bounds[x], bounds[y]))),
    );
    const [left, bottom, right, top] = boundsOf(corners).map((metres, slot) => {
      const line = slot < 2 ? Math.floor(metres / cellSize - margin) : Math.ceil(metres / cellSize + margin);
      return Math.max(0, Math.min(slot % 2 ? rows : columns, line));
    });
    return { left, bottom, columns: right - left, rows: top - bottom };
  }

  /** Calls `visit` for the pixels round a shape, with each one's slot in the window and its centre in metres. */
  private eachPixel(shape: Shape, window: PixelWindow, visit: (slot: number, x: number, y: number) => void): void {
    const { cellSize, origin } = this.floor;
    const [cos, sin] = [cellSize * Math.cos(origin[2]), cellSize * Math.sin(origin[2])];
    const { left, bottom, columns, rows } = this.windowAround([shape], 1);
    for (let row = bottom; row < bottom + rows; row++) {
      for (let column = left; column < left + columns; column++) {
        const x = origin[0] + (column + 0.5) * cos - (row + 0.5) * sin;
        const y = origin[1] + (column + 0.5) * sin + (row + 0.5) * cos;
        visit((row - window.bottom) * window.columns + column - window.left, x, y);
      }
    }
  }

  /** Changes the surface of each pixel of a window whose mark is not 0. Walls stay as they are. */
  private paint(window: PixelWindow, marks: Uint8Array, changed: (surface: Surface, mark: number) => Surface): void {
    const { columns, surfaceOf } = this.floor;
    const made = new Map<number, number>();
    let [lastKey, last] = [-1, 0];
    for (let row = 0, slot = 0; row < window.rows; row++) {
      const first = (window.bottom + row) * columns + window.left;
      for (let pixel = first; pixel < first + window.columns; pixel++, slot++) {
        if (marks[slot] === 0 || surfaceOf[pixel] === ROOM.wall) continue;
        const key = 256 * surfaceOf[pixel] + marks[slot];
        if (key !== lastKey) {
          last = made.get(key) ?? this.add(changed(this.surfaces[surfaceOf[pixel]], marks[slot]));
          made.set((lastKey = key), last);
        }
        surfaceOf[pixel] = last;
      }
    }
  }

  private add(surface: Surface): number {
    if (this.surfaces.length < MOST_SURFACES) return this.surfaces.push(surface) - 1;
    throw new LimitError(`${this.source}: the regions and zones overlap in too many ways for a roadmap. Use fewer.`);
  }
}

/** `source` names the model in a refusal. */
export function paintFloor(spec: FloorSpec, source: string): FloorRaster {
  const painting = new FloorPainting(spec, source);
  painting.paintMap();
  [...spec.regions.values()].forEach((shapes, region) => painting.paintRegion(shapes, 1n << BigInt(region)));
  for (const zone of spec.zones) painting.paintZone(zone);
  spec.zones.filter(isHazard).forEach((zone, hazard) => painting.paintHazard(zone, 1n << BigInt(hazard)));
  return painting.floor;
}
