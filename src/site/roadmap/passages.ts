// Cuts trails into moves that each cross at most one border, so that a task reads every label on the way, in order.
import { bearing, distance, type Point } from '../../util/geometry.js';
import { surfaceAt } from './pixels.js';
import { isSubset, trailOf, type SurfaceSpan, type Tracer, type Trail } from './tracer.js';

/** A trail may grow by this share to pass through places that exist already. */
const WORTH_SHARING = 0.004;
const MOST_PLACES_TRIED = 4;

/** A stretch of a trail where the same regions hold. */
type Stay = readonly SurfaceSpan[];

function staysOf({ spans }: Trail): Stay[] {
  const stays: SurfaceSpan[][] = [];
  for (const span of spans) {
    if (stays.at(-1)?.[0].surface.inside === span.surface.inside) stays.at(-1)!.push(span);
    else stays.push([span]);
  }
  return stays;
}

function labelSequence(trail: Trail): string {
  return staysOf(trail)
    .map(([{ surface }]) => surface.inside)
    .join();
}

/** The middle of the longest of some spans of a trail, and the corner before it. */
function middleOfLongest({ points }: Trail, spans: readonly SurfaceSpan[]): { corner: number; cut: Point } {
  const { start, end } = spans.reduce((a, b) => (b.length > a.length ? b : a));
  const corner = Math.floor(start);
  // Slightly off the middle, which is often the border of two pixels.
  const share = start + 0.5003 * (end - start) - corner;
  const [from, to] = [points[corner], points[corner + 1]];
  return { corner, cut: { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) } };
}

/** A trail, and the corners at which it is cut. */
interface CutTrail {
  readonly trail: Trail;
  readonly cuts: readonly Point[];
}

/**
 * A point that trails share. One that only marks a way through a region has a place for each way along its `axis`.
 * Otherwise a patrol would count the region as visited by turning round in its doorway.
 */
interface Junction {
  readonly places: number[];
  readonly axis?: number;
}

/** The places of a roadmap and the moves between them, in pixels. */
export class PlaceNetwork {
  /** Per place and the place where it ends: a move. */
  readonly moves: Map<number, Trail>[] = [];
  readonly places: Point[] = [];
  /** By their regions: the points that any trail may pass through. */
  private readonly shared = new Map<bigint, Point[]>();
  private readonly junctions = new Map<Point, Junction>();

  constructor(private readonly tracer: Tracer) {}

  addPlace(point: Point): number {
    this.moves.push(new Map());
    return this.places.push(point) - 1;
  }

  /** Adds a place that trails may pass through, and where the robot may turn round. */
  addCore(point: Point): void {
    this.share(point, { places: [this.addPlace(point)] });
  }

  /**
   * Adds a trail between two places as moves. Where one of these comes near a region that holds at neither of its ends,
   * the trail gets places of its own for each way. A robot on it then cannot turn off before the task reads the region.
   */
  addTrail(from: number, to: number, whole: Trail, bothWays: boolean): void {
    const { trail, cuts } = this.cut(whole);
    const corners = [0, ...cuts.map((cut) => trail.points.indexOf(cut)), trail.points.length - 1];
    const lines = corners.slice(1).map((last, index) => trail.points.slice(corners[index], last + 1));
    const add = (start: number, end: number, parts: readonly Point[][]): void => {
      const moves = parts.map((points) => trailOf(this.tracer, points));
      const isShared = moves.every(({ near, entered }) => near === entered);
      const passages = parts
        .slice(1)
        .map(([cut, next]) => (isShared ? this.passageAt(cut, bearing(cut, next)) : this.addPlace(cut)));
      this.addMoves([start, ...passages, end], moves);
    };
    add(from, to, lines);
    if (bothWays) add(to, from, lines.map((points) => points.toReversed()).reverse());
  }

  private share(point: Point, junction: Junction): Junction {
    const { inside } = surfaceAt(this.tracer.floor, point);
    this.shared.set(inside, [...(this.shared.get(inside) ?? []), point]);
    this.junctions.set(point, junction);
    return junction;
  }

  /** The place at a point for a robot that leaves it on this heading. */
  private passageAt(point: Point, heading: number): number {
    const isInRegion = surfaceAt(this.tracer.floor, point).inside !== 0n;
    const { places, axis = heading } =
      this.junctions.get(point) ?? this.share(point, { places: [], axis: isInRegion ? heading : undefined });
    return (places[Math.cos(heading - axis) < 0 ? 1 : 0] ??= this.addPlace(point));
  }

  private addMoves(places: readonly number[], moves: readonly Trail[]): void {
    moves.forEach((move, index) => this.addMove(places[index], places[index + 1], move));
  }

  /** Two places have one move at most. A dearer one that avoids some hazard gets a place of its own on its way. */
  private addMove(from: number, to: number, move: Trail): void {
    const known = this.moves[from].get(to) ?? move;
    const [cheaper, dearer] = move.cost < known.cost ? [move, known] : [known, move];
    this.moves[from].set(to, cheaper);
    if (isSubset(cheaper.hazards, dearer.hazards)) return;
    const safe = dearer.spans.filter(({ surface }) => surface.hazards === 0n);
    const { corner, cut } = middleOfLongest(dearer, safe.length > 0 ? safe : dearer.spans);
    const via = this.addPlace(cut);
    this.moves[from].set(via, trailOf(this.tracer, [...dearer.points.slice(0, corner + 1), cut]));
    this.moves[via].set(to, trailOf(this.tracer, [cut, ...dearer.points.slice(corner + 1)]));
  }

  /** Gives a trail a corner in each of its stays but the first and the last. */
  private cut(whole: Trail): CutTrail {
    let result: CutTrail = { trail: whole, cuts: [] };
    for (let index = 1; index < staysOf(result.trail).length - 1; index++) {
      result =
        this.throughSharedPlace(result, index, (1 + WORTH_SHARING) * whole.cost) ?? this.throughMiddle(result, index);
    }
    return result;
  }

  private throughMiddle({ trail, cuts }: CutTrail, index: number): CutTrail {
    const stay = staysOf(trail)[index];
    const roomy = stay.filter(({ surface }) => surface.near === surface.inside);
    const { corner, cut } = middleOfLongest(trail, roomy.length > 0 ? roomy : stay);
    return { trail: trailOf(this.tracer, trail.points.toSpliced(corner + 1, 0, cut)), cuts: [...cuts, cut] };
  }

  /** Bends one stay through a place that exists, if the trail then meets the same and costs at most `limit`. */
  private throughSharedPlace({ trail, cuts }: CutTrail, index: number, limit: number): CutTrail | undefined {
    const { tracer } = this;
    const { points, contacts } = trail;
    const stay = staysOf(trail)[index];
    const options: { corner: number; place: Point; extra: number }[] = [];
    for (const corner of new Set(stay.map(({ start }) => Math.floor(start)))) {
      const [from, to] = [points[corner], points[corner + 1]];
      for (const place of this.shared.get(stay[0].surface.inside) ?? []) {
        const extra = distance(from, place) + distance(place, to) - distance(from, to);
        if (trail.cost + extra <= limit && !points.includes(place)) options.push({ corner, place, extra });
      }
    }
    for (const { corner, place } of options.sort((a, b) => a.extra - b.extra).slice(0, MOST_PLACES_TRIED)) {
      const detour =
        tracer.costWithin(points[corner], place, contacts) + tracer.costWithin(place, points[corner + 1], contacts);
      if (detour === Infinity) continue;
      const bent = trailOf(tracer, points.toSpliced(corner + 1, 0, place));
      if (bent.cost > limit || !isSubset(bent.near, bent.entered) || labelSequence(bent) !== labelSequence(trail))
        continue;
      const stays = staysOf(bent);
      const isIn = (cut: Point, at: number): boolean => {
        const position = bent.points.indexOf(cut);
        return stays[at + 1][0].start < position && position < stays[at + 1].at(-1)!.end;
      };
      if ([...cuts, place].every(isIn)) return { trail: bent, cuts: [...cuts, place] };
    }
    return undefined;
  }
}
