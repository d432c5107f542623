import type { Model } from '../model/model.js';
import { cornersOf, routeBetween, type Roadmap, type Surface } from '../model/roadmap.js';
import { withBoxes } from '../site/closures/bends.js';
import { inPixels, pixelAt, surfaceAt } from '../site/roadmap/pixels.js';
import { wayToLine, wayToPlace } from '../site/roadmap/rejoin.js';
import { distance, meetsBox, widened, type Box, type Point } from '../util/geometry.js';
import { distanceToLine, remainderFrom } from '../util/polyline.js';

/** All in metres. */
export interface LocaliserSettings {
  /** How far past a border the robot must be before its state changes. At most a quarter of the states' spacing. */
  readonly hysteresis: number;
  /** Within this distance the robot is at a node of a graph, or on an edge. */
  readonly node_radius: number;
  /** Farther than this from every cell, node and edge, the robot is nowhere. */
  readonly max_distance: number;
}

/** Routes pass close to walls, so a robot that is more than this many metres off its course needs a new one. */
const ON_COURSE = 0.25;
/** From within this share of that distance, it simply steers onto a route. */
const NEAR_ROUTE = 0.6;
/** A search that failed is repeated once the robot has moved this many metres. */
const SEARCH_AGAIN = 0.2;

/** The line that the robot is to follow while it counts as being in `place`. */
interface Course {
  readonly place: number;
  readonly line: readonly Point[];
  /** For a robot that was found away from the routes, and has yet to get to the place: the way there. */
  readonly wayBack?: readonly Point[];
}

/**
 * Where a robot is on a roadmap, and which line takes it onward. Routes overlap and pass over other places, so the
 * pose alone does not tell: this remembers the course that it last gave. Places are numbers, and -1 is none.
 */
export class Wayfinder {
  private course?: Course;
  private shutInAt?: Point;
  private boxes: readonly Box[] = [];
  private closed?: { readonly boxes: string; readonly roadmap: Roadmap };

  constructor(
    private readonly model: Model,
    private readonly roadmap: Roadmap,
    private readonly settings: LocaliserSettings,
  ) {}

  /** The place of a robot that was last in `current`. One that `findsOwnWay` is not expected to keep to the routes. */
  locate(point: Point, current: number, findsOwnWay: boolean): number {
    const { node_radius, max_distance } = this.settings;
    if (this.course?.place !== current) this.course = undefined;
    if (current >= 0 && this.isAt(point, current)) {
      if (this.course?.wayBack) this.course = { place: current, line: this.course.line };
      return current;
    }
    const offCourse = this.course ? distanceToLine(point, this.course.line) : Infinity;
    if (offCourse <= node_radius) return current;
    const neighbour = this.placeAt(point, current);
    if (neighbour >= 0) return neighbour;
    if (current < 0) return this.wayBackFrom(point);
    const gaps = this.endsFrom(current).map((end) => distanceToLine(point, this.route(current, end)));
    const leeway = findsOwnWay ? Infinity : Math.max(max_distance, node_radius);
    const hasSameLabels = this.surfaceAt(point)?.inside === this.surfaceAt(this.positionOf(current))?.inside;
    return hasSameLabels && Math.min(offCourse, ...gaps) <= leeway ? current : this.wayBackFrom(point);
  }

  /**
   * The line from the robot to the place `to`, by the route from the place that it is in. If it cannot get onto that
   * route without crossing the border of a region, the answer is the place that it should count as being in. `route` is
   * the planner's, which may lead round a closed area.
   */
  courseTo(
    point: Point,
    from: number,
    to: number,
    route: readonly Point[] = this.route(from, to),
  ): readonly Point[] | number {
    const owed = this.course?.place === from && !this.isAt(point, from) ? this.course.wayBack : undefined;
    let wayBack = owed && this.joined(point, owed);
    let line = owed ? undefined : this.joined(point, route);
    if (!line && !wayBack) {
      const place = this.wayBackFrom(point);
      if (place !== from) return place;
      wayBack = [...this.course!.line];
    }
    line ??= [...wayBack!, ...(from === to ? [] : route.slice(1))];
    this.course = { place: from, line, wayBack };
    return line;
  }

  /** Ways back to a route keep out of these boxes. */
  keepOut(boxes: readonly Box[]): void {
    this.boxes = boxes;
  }

  isOnCourse(point: Point): boolean {
    return this.course !== undefined && distanceToLine(point, this.course.line) <= this.courseWidth;
  }

  /** In metres a second. Infinity outside the zones that slow the robot down. */
  speedLimitAt(point: Point): number {
    const { slowdown = 1 } = this.surfaceAt(point) ?? {};
    return slowdown > 1 ? this.roadmap.floor.speed / slowdown : Infinity;
  }

  private get courseWidth(): number {
    return Math.min(ON_COURSE, this.settings.node_radius);
  }

  /** The roadmap on a floor without the closed boxes. A robot that is at one may still leave it. */
  private roadmapFrom(point: Point): Roadmap {
    const { roadmap } = this;
    const { robotRadius, cellSize } = roadmap.floor;
    const boxes = this.boxes
      .map((box) => widened(box, robotRadius))
      .filter((box) => !meetsBox(point, point, widened(box, 2 * cellSize)));
    if (boxes.length === 0) return roadmap;
    if (this.closed?.boxes !== boxes.join()) {
      this.closed = { boxes: boxes.join(), roadmap: { ...roadmap, floor: withBoxes(roadmap.floor, boxes) } };
    }
    return this.closed.roadmap;
  }

  /** The way onto a line, and the rest of that line. */
  private joined(point: Point, line: readonly Point[]): Point[] | undefined {
    const rest = remainderFrom(point, line);
    const gap = distance(point, rest[0]);
    if (gap <= NEAR_ROUTE * this.courseWidth) return rest;
    const way = wayToLine(this.roadmapFrom(point).floor, point, line);
    if (way) return [...way, ...remainderFrom(way.at(-1)!, line).slice(1)];
    // A pose that is a little wrong may lie in a wall.
    return gap <= this.settings.node_radius ? [point, ...rest] : undefined;
  }

  /** Sets the course to the place that the robot is to go to first, and returns that place. */
  private wayBackFrom(point: Point): number {
    const isHopeless = this.shutInAt && distance(point, this.shutInAt) < SEARCH_AGAIN;
    const way = isHopeless ? undefined : wayToPlace({ ...this.model, roadmap: this.roadmapFrom(point) }, point);
    if (!isHopeless) this.shutInAt = way ? undefined : point;
    this.course = way && { place: way.place, line: way.polyline, wayBack: way.polyline };
    return way?.place ?? -1;
  }

  /** The nearest place that the robot is at. A place where routes only pass counts if a route leads there. */
  private placeAt(point: Point, current: number): number {
    const candidates = [...Array(this.roadmap.firstPassage).keys(), ...(current < 0 ? [] : this.endsFrom(current))];
    const inside = this.surfaceAt(point)?.inside;
    const gap = (place: number): number => distance(point, this.positionOf(place));
    const found = candidates.filter(
      (place) => this.isAt(point, place) && this.surfaceAt(this.positionOf(place))?.inside === inside,
    );
    return found.sort((a, b) => gap(a) - gap(b)).at(0) ?? -1;
  }

  private isAt(point: Point, place: number): boolean {
    return distance(point, this.positionOf(place)) <= this.settings.node_radius;
  }

  private endsFrom(place: number): number[] {
    const { routeStart, routeEnd } = this.roadmap;
    return [...routeEnd.subarray(routeStart[place], routeStart[place + 1])];
  }

  /** Where there is no route, as from a place to itself, the line is only its end. */
  private route(from: number, to: number): Point[] {
    const route = routeBetween(this.roadmap, from, to);
    return route < 0 ? [this.positionOf(to), this.positionOf(to)] : cornersOf(this.roadmap, route);
  }

  private positionOf(place: number): Point {
    const poses = this.model.poses!;
    return { x: poses[3 * place], y: poses[3 * place + 1] };
  }

  private surfaceAt(point: Point): Surface | undefined {
    const { floor } = this.roadmap;
    const inRaster = inPixels(floor, point);
    return pixelAt(floor, inRaster) < 0 ? undefined : surfaceAt(floor, inRaster);
  }
}
