import type { Moment } from '../page/data.js';
import { Camera } from './camera.js';
import { INK, ROBOT } from './colours.js';
import { byId } from './dom.js';
import { showLegend, showScaleBar } from './legend.js';
import { FloorPainter } from './painters/floor-painter.js';
import { NetworkPainter } from './painters/network-painter.js';
import type { Painter, View } from './painters/painter.js';
import { Pen } from './painters/pen.js';
import { RoadmapPainter } from './painters/roadmap-painter.js';
import { Picker } from './picker.js';
import { Player } from './player.js';
import { hideTooltip, showPosition, showTooltip } from './tooltip.js';
import type { ShownWorld } from './world.js';

const HOVER_PIXELS = 18;
const TRAIL_STEPS = 40;

function markStage(stage: number): void {
  const frame = byId('stages');
  for (const box of frame.querySelectorAll<SVGElement>('[data-stage]')) {
    if (!box.classList.toggle('current', box.dataset.stage === String(stage))) continue;
    // Only the figure scrolls: scrollIntoView would move the page under the user.
    const [inner, outer] = [box.getBoundingClientRect(), frame.getBoundingClientRect()];
    if (inner.left < outer.left || inner.right > outer.right) frame.scrollLeft += inner.left - outer.left - 20;
    if (inner.top < outer.top || inner.bottom > outer.bottom) frame.scrollTop += inner.top - outer.top - 20;
  }
}

export function painterOf(world: ShownWorld): Painter {
  const { ground } = world.data;
  if (ground.type === 'floor') return new FloorPainter(world, ground);
  return ground.backdrop ? new RoadmapPainter(world, ground.backdrop) : new NetworkPainter(world, ground);
}

/** Joins the picture, its controls and the automaton's figure. */
export class Viewer {
  private readonly painter: Painter;
  private readonly camera: Camera;
  private readonly player: Player;
  private readonly picker?: Picker;
  private readonly layerMenu = byId<HTMLSelectElement>('layer');
  private view: View = { measure: 'policy' };
  private hovered = -1;
  private isStale = false;
  private pending = 0;

  constructor(private readonly world: ShownWorld) {
    const { layers, run, values } = world.data;
    const variables = values?.variables ?? [];
    const picture = byId('picture');
    const bounds = world.bounds();
    this.painter = painterOf(world);
    this.camera = new Camera(picture, bounds, this.painter.padding, () => this.repaintSoon());
    this.player = new Player(run, variables, (moment) => void this.follow(moment));
    if (variables.length > 0 && layers.length > 0) {
      this.picker = new Picker(variables, () => void this.busyWith(this.showValues()));
      this.picker.set(run[0]?.valuation ?? 0);
    }
    picture.style.aspectRatio = String(Math.min(3, (bounds[2] - bounds[0]) / (bounds[3] - bounds[1]) || 3));
    this.layerMenu.append(...layers.map(({ title }) => new Option(title)));
    this.layerMenu.hidden = layers.length < 2;
    this.listen(picture);
  }

  async open(): Promise<void> {
    const { layers, run } = this.world.data;
    this.camera.fit();
    if (layers.length > 0) await this.showLayer(Math.max(0, run[0]?.layer ?? 0));
    else this.show(this.view);
  }

  private listen(picture: HTMLElement): void {
    new ResizeObserver(() => this.camera.fit()).observe(picture);
    byId('zoom-in').addEventListener('click', () => this.camera.zoom(2));
    byId('zoom-out').addEventListener('click', () => this.camera.zoom(0.5));
    byId('fit').addEventListener('click', () => this.camera.fit());
    this.layerMenu.addEventListener('change', () => void this.showLayer(this.layerMenu.selectedIndex));
    for (const input of document.querySelectorAll<HTMLInputElement>('[name=view]')) {
      input.addEventListener('change', () => this.show({ ...this.view, measure: input.value as View['measure'] }));
    }
    for (const box of document.querySelectorAll<SVGElement>('[data-stage]')) {
      const layer = this.world.data.layers.findIndex(({ stage }) => String(stage) === box.dataset.stage);
      if (layer >= 0) box.addEventListener('click', () => void this.showLayer(layer));
    }
    picture.addEventListener('pointermove', (event) => this.hover(event.buttons === 0 ? event : undefined));
    picture.addEventListener('click', (event) => this.hover(event));
    picture.addEventListener('mouseleave', () => this.hover(undefined));
  }

  private show(view: View): void {
    this.view = view;
    this.hover(undefined);
    showLegend(this.world, view);
    this.repaintSoon();
  }

  private async showLayer(layer: number): Promise<void> {
    this.layerMenu.selectedIndex = layer;
    markStage(this.world.data.layers[layer].stage);
    const valuation = this.picker?.valuation;
    if (layer === this.view.policy?.layer && valuation === this.view.policy.valuation) return;
    const policy = await this.busyWith(this.world.policy(layer));
    if (this.layerMenu.selectedIndex !== layer || this.picker?.valuation !== valuation) return;
    this.show({ ...this.view, policy: this.picker ? { ...policy, valuation } : policy });
  }

  /** Values often decide the stage, as a call that is pending does. So this looks for a stage that has them. */
  private async showValues(): Promise<void> {
    const { world, picker } = this;
    const { valuation } = picker!;
    const current = this.layerMenu.selectedIndex;
    for (const layer of [current, ...world.data.layers.keys()]) {
      const policy = await world.policy(layer);
      if (picker!.valuation !== valuation) return;
      if (world.isReached({ ...policy, valuation })) return this.showLayer(layer);
    }
    return this.showLayer(current);
  }

  private async follow({ at, layer, stage, valuation = 0 }: Moment): Promise<void> {
    this.picker?.set(valuation);
    if (at) this.camera.keepInSight(at);
    this.paintOverlay();
    if (layer >= 0) await this.showLayer(layer);
    else markStage(stage);
  }

  private hover(event: MouseEvent | undefined): void {
    const pixel = event && this.camera.pixelOf(event);
    this.hovered = pixel ? this.world.placeAt(this.camera.toWorld(pixel), HOVER_PIXELS / this.camera.scale) : -1;
    if (pixel && this.hovered >= 0) showTooltip(this.world, this.hovered, this.view.policy, pixel);
    else if (pixel && this.world.backdrop) showPosition(this.camera.toWorld(pixel), pixel);
    else hideTooltip();
    this.paintOverlay();
  }

  /** The page counts as busy until the picture shows what was asked for. */
  private async busyWith<T>(work: Promise<T>): Promise<T> {
    document.body.ariaBusy = 'true';
    this.pending++;
    const result = await work;
    setTimeout(() => (document.body.ariaBusy = String(--this.pending > 0)));
    return result;
  }

  private pen(canvas: string): Pen {
    return new Pen(byId<HTMLCanvasElement>(canvas), this.camera.width, this.camera.height);
  }

  private repaintSoon(): void {
    if (this.isStale) return;
    this.isStale = true;
    void this.busyWith(new Promise(requestAnimationFrame)).then(() => {
      this.isStale = false;
      this.painter.paint(this.pen('scene'), this.camera, this.view);
      showScaleBar(this.world, this.camera.scale);
      this.paintOverlay();
    });
  }

  private paintOverlay(): void {
    const { camera, world } = this;
    const { step } = this.player;
    const pen = this.pen('overlay');
    if (this.hovered >= 0) pen.ring(camera.toPixel(world.pointOf(this.hovered)), 11, INK, 1.5);
    const length = world.data.ground.type === 'floor' ? TRAIL_STEPS : 1;
    const trail = world.data.run
      .slice(Math.max(0, step - length), step + 1)
      .flatMap(({ at, via = [] }, index) => (at ? [...(index > 0 ? via : []), at] : []))
      .map((point) => camera.toPixel(point));
    if (!world.data.run[step]?.at) return;
    pen.lines([trail], ROBOT, 3);
    pen.disc(trail[trail.length - 1], 6, ROBOT);
    pen.ring(trail[trail.length - 1], 6.5, '#fff', 2);
  }
}
