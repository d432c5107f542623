import type { PagePoint } from '../page/data.js';
import type { Bounds } from './world.js';

const MAX_ZOOM = 500;
/** A pointer that moves fewer pixels than this has tapped. */
const DRAG_PIXELS = 4;

/** Maps the world onto a frame's pixels. The user drags to pan, and zooms with the buttons or Ctrl and the wheel. */
export class Camera {
  /** Pixels per unit of the world. */
  scale = 1;
  width = 1;
  height = 1;
  private fittedScale = 1;
  private centre: PagePoint = [0, 0];

  constructor(
    private readonly frame: HTMLElement,
    private readonly bounds: Bounds,
    private readonly padding: number,
    private readonly onChange: () => void,
  ) {
    frame.addEventListener('pointerdown', (event) => this.drag(event));
    frame.addEventListener('dblclick', (event) => this.zoom(2, this.pixelOf(event)));
    frame.addEventListener('wheel', (event) => {
      // A plain wheel scrolls the page. A pinch on a touchpad arrives with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), this.pixelOf(event));
    });
  }

  toPixel([x, y]: PagePoint): PagePoint {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 - (y - this.centre[1]) * this.scale];
  }

  toWorld([x, y]: PagePoint): PagePoint {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] - (y - this.height / 2) / this.scale];
  }

  pixelOf({ clientX, clientY }: MouseEvent): PagePoint {
    const { left, top } = this.frame.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  sees([x, y]: PagePoint): boolean {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  fit(): void {
    const [left, bottom, right, top] = this.bounds;
    [this.width, this.height] = [this.frame.clientWidth, this.frame.clientHeight];
    const scale = Math.min(
      (this.width - 2 * this.padding) / (right - left),
      (this.height - 2 * this.padding) / (top - bottom),
    );
    this.fittedScale = Number.isFinite(scale) && scale > 0 ? scale : 1;
    this.move([(left + right) / 2, (bottom + top) / 2], this.fittedScale);
  }

  zoom(factor: number, pixel: PagePoint = [this.width / 2, this.height / 2]): void {
    const [x, y] = this.toWorld(pixel);
    const scale = Math.max(this.fittedScale, Math.min(MAX_ZOOM * this.fittedScale, factor * this.scale));
    this.move([x - (pixel[0] - this.width / 2) / scale, y + (pixel[1] - this.height / 2) / scale], scale);
  }

  keepInSight(point: PagePoint): void {
    if (!this.sees(this.toPixel(point))) this.move(point, this.scale);
  }

  private move([x, y]: PagePoint, scale: number): void {
    const [left, bottom, right, top] = this.bounds;
    this.centre = [Math.max(left, Math.min(right, x)), Math.max(bottom, Math.min(top, y))];
    this.scale = scale;
    // A finger scrolls the page until there is something to pan to.
    this.frame.style.touchAction = scale > this.fittedScale ? 'none' : 'auto';
    this.onChange();
  }

  private drag(start: PointerEvent): void {
    const [x, y] = this.centre;
    const ended = new AbortController();
    const follow = ({ clientX, clientY }: PointerEvent): void => {
      const [dx, dy] = [clientX - start.clientX, clientY - start.clientY];
      if (Math.hypot(dx, dy) > DRAG_PIXELS) this.move([x - dx / this.scale, y + dy / this.scale], this.scale);
    };
    window.addEventListener('pointermove', follow, { signal: ended.signal });
    for (const type of ['pointerup', 'pointercancel']) {
      window.addEventListener(type, () => ended.abort(), { signal: ended.signal });
    }
  }
}
