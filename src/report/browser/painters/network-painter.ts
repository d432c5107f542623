import { DECISION, type ShownAction, type Network, type PagePoint } from '../../page/data.js';
import type { Camera } from '../camera.js';
import { FAINT, FLOOR, heatColour, LOST, POLICY, UNREACHED } from '../colours.js';
import type { Measure, ShownPolicy, ShownWorld } from '../world.js';
import { paintRoutes, type Painter, type View } from './painter.js';
import type { Pen } from './pen.js';

/** With more nodes than this in sight, names would hide the picture. */
const MAX_NAMED = 120;
const MAX_TAGS = 60;
const MAX_TAGS_OF_A_LABEL = 8;
/** An arrow of fewer pixels has no room for its action's name. */
const CAPTIONED_LENGTH = 60;

/** Paints a graph: edges, routes, the policy's arrows, nodes, and then as much text as fits. */
export class NetworkPainter implements Painter {
  readonly padding = 48;
  private readonly neighbours: number[][];

  constructor(
    private readonly world: ShownWorld,
    private readonly network: Network,
  ) {
    this.neighbours = network.points.map(() => []);
    for (const [from, to] of network.edges) {
      this.neighbours[from].push(to);
      this.neighbours[to].push(from);
    }
  }

  paint(pen: Pen, camera: Camera, view: View): void {
    const { measure, policy } = view;
    const pixels = this.network.points.map((point) => camera.toPixel(point));
    const inSight = [...pixels.keys()].filter((place) => camera.sees(pixels[place]));
    const radius = Math.max(2, Math.min(9, Math.sqrt((camera.width * camera.height) / inSight.length) / 14));
    pen.lines(
      this.network.edges.map(([from, to]) => [pixels[from], pixels[to]]),
      FAINT,
      1,
    );
    if (measure === 'policy') paintRoutes(pen, camera, this.world, view, 1.4 * radius + 2, 0.4);
    else this.paintHeat(pen, pixels, radius, measure);
    const moves = measure === 'policy' && policy ? this.moves(inSight, policy) : [];
    pen.context.setLineDash([3, 4]);
    for (const { place, action } of inSight.length <= MAX_NAMED ? moves : []) {
      for (const stray of action.strays ?? []) this.paintArrow(pen, camera, pixels[place], radius, stray, 0.8);
    }
    pen.context.setLineDash([]);
    const captions = moves.map(({ place, action }) => this.paintMove(pen, camera, pixels[place], radius, action));
    for (const place of inSight)
      this.paintNode(pen, place, pixels[place], radius, measure === 'policy' ? policy : undefined);

    for (const { text, at } of this.network.headings ?? []) pen.caption(text, camera.toPixel(at), 26, { tag: FAINT });
    const isSparse = inSight.length <= MAX_NAMED;
    if (isSparse) for (const place of inSight) pen.reserve(pixels[place], radius);
    const tagged = this.paintTags(pen, inSight, pixels, radius);
    if (!isSparse) return;
    for (const place of inSight.filter((place) => !tagged.has(place))) {
      pen.caption(this.nameOf(place), pixels[place], radius + 2, { towards: this.openSide(place) });
    }
    for (const caption of captions) caption?.();
  }

  /** States such as `r1+loaded` and `r1+unloaded` share a node, which goes by the name of their place. */
  private nameOf(place: number): string {
    const { name, placeName } = this.world.lookOf(place)!;
    return placeName ?? name;
  }

  /** The direction on the screen that lies farthest from all of a node's edges. */
  private openSide(place: number): PagePoint {
    const { points } = this.network;
    const [x, y] = points[place];
    const angles = this.neighbours[place].map((other) => Math.atan2(y - points[other][1], points[other][0] - x));
    angles.sort((a, b) => a - b);
    const gaps = angles.map((angle, index) => (angles[index + 1] ?? angles[0] + 2 * Math.PI) - angle);
    const widest = gaps.reduce((best, gap, index) => (gap > gaps[best] ? index : best), 0);
    const angle = angles.length > 0 ? angles[widest] + gaps[widest] / 2 : -Math.PI / 2;
    return [Math.cos(angle), Math.sin(angle)];
  }

  /** The distinct actions that the policy takes at each place. */
  private moves(places: readonly number[], policy: ShownPolicy): { place: number; action: ShownAction }[] {
    return places.flatMap((place) => {
      const actions = this.world.statesAt(place, policy).flatMap((state) => this.world.actionOf(state, policy) ?? []);
      return [...new Map(actions.map((action) => [action.name, action])).values()].map((action) => ({ place, action }));
    });
  }

  /** Draws an arrow, or a ring for an action that stays. Returns how to write its name, which must wait its turn. */
  private paintMove(
    pen: Pen,
    camera: Camera,
    at: PagePoint,
    radius: number,
    { name, aim }: ShownAction,
  ): (() => void) | undefined {
    const length = Math.hypot(...aim) * camera.scale;
    if (length === 0) {
      pen.ring(at, radius + 4, POLICY, 1.5);
      return () => pen.caption(name, at, radius + 7, { colour: POLICY, towards: [0, 1] });
    }
    this.paintArrow(pen, camera, at, radius, aim, radius > 4 ? 1.6 : 1);
    if (length < CAPTIONED_LENGTH || /^(go)?to_/.test(name)) return undefined;
    const middle: PagePoint = [at[0] + (aim[0] * camera.scale) / 2, at[1] - (aim[1] * camera.scale) / 2];
    return () => pen.caption(name, middle, 8, { colour: POLICY, towards: [aim[1], aim[0]] });
  }

  /** Arrows keep to the right, so that those of opposite ways stay apart. */
  private paintArrow(pen: Pen, camera: Camera, at: PagePoint, radius: number, way: PagePoint, width: number): void {
    const length = Math.hypot(...way) * camera.scale;
    const [x, y] = [(way[0] * camera.scale) / length, (-way[1] * camera.scale) / length];
    const along = (distance: number): PagePoint => [at[0] + x * distance - 2.5 * y, at[1] + y * distance + 2.5 * x];
    const gap = Math.min(radius + 3, length / 4);
    pen.arrow(along(gap), along(length - gap), POLICY, width, Math.min(6 * width, length / 3));
  }

  private labelsAt(place: number): number[] {
    const { world } = this;
    const profiles = world.data.values
      ? [world.lookOf(place)!]
      : world.statesAt(place).map((state) => world.profile(state));
    const labels = new Set(profiles.flatMap((profile) => profile.labels));
    return [...labels].filter((label) => this.world.data.labels[label].isPainted);
  }

  private paintNode(pen: Pen, place: number, at: PagePoint, radius: number, policy: ShownPolicy | undefined): void {
    const best = policy ? this.world.outlook(place, policy) : DECISION.first;
    pen.disc(at, radius, best === DECISION.first ? FLOOR : best === DECISION.lost ? LOST : UNREACHED);
    this.labelsAt(place).forEach((label, index, { length }) => {
      pen.disc(at, radius, this.world.data.labels[label].colour, index / length, (index + 1) / length);
    });
    pen.ring(at, radius, best === DECISION.unreachable ? FAINT : POLICY, 1.2);
  }

  /** Names the labelled nodes, and returns them. For a label that many nodes have, its colour must do. */
  private paintTags(pen: Pen, places: readonly number[], pixels: readonly PagePoint[], radius: number): Set<number> {
    const counts: number[] = [];
    for (const label of places.flatMap((place) => this.labelsAt(place))) counts[label] = (counts[label] ?? 0) + 1;
    const tagged = places.filter((place) => this.labelsAt(place).some((label) => counts[label] <= MAX_TAGS_OF_A_LABEL));
    for (const place of tagged.slice(0, MAX_TAGS)) {
      const labels = this.labelsAt(place).map((label) => this.world.data.labels[label]);
      const [names, own] = [labels.map(({ name }) => name).join(', '), this.nameOf(place)];
      const look = { tag: labels[0].colour, towards: this.openSide(place) };
      pen.caption(names === own ? own : `${names} · ${own}`, pixels[place], radius + 7, look);
    }
    return new Set(tagged.slice(0, MAX_TAGS));
  }

  private paintHeat(pen: Pen, pixels: readonly PagePoint[], radius: number, measure: Measure): void {
    const shares = [...this.world.shares[measure]];
    const largest = shares.reduce((a, b) => Math.max(a, b), 0);
    shares.forEach((share, place) => {
      if (share > 0)
        pen.disc(pixels[place], radius * (1.4 + 2.2 * Math.sqrt(share / largest)), heatColour(share / largest));
    });
  }
}
