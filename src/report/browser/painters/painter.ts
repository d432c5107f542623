import type { Stretch } from '../../page/data.js';
import type { Camera } from '../camera.js';
import { onWhite, ROUTE } from '../colours.js';
import type { Measure, ShownPolicy, ShownWorld } from '../world.js';
import type { Pen } from './pen.js';

/** What the user has chosen to see. An infeasible task may have no policy. */
export interface View {
  readonly measure: Measure | 'policy';
  readonly policy?: ShownPolicy;
}

export interface Painter {
  /** Pixels to leave around the model. */
  readonly padding: number;
  paint: (pen: Pen, camera: Camera, view: View) => void;
}

/** The likeliest routes: pale where they lie in another stage than the one that is shown. */
export function paintRoutes(
  pen: Pen,
  camera: Camera,
  world: ShownWorld,
  view: View,
  width: number,
  opacity: number,
): void {
  const isStrong = ({ role, layer }: Stretch): boolean =>
    role === 'failure' || !view.policy || layer === view.policy.layer;
  for (const strong of [false, true]) {
    // Pale routes are opaque, since two that shone through each other would mix to the colour of a third.
    pen.context.globalAlpha = strong ? opacity : 1;
    for (const [role, colour] of Object.entries(ROUTE)) {
      const routes = world.data.routes.filter((route) => route.role === role && isStrong(route) === strong);
      pen.lines(
        routes.map(({ points }) => points.map((point) => camera.toPixel(point))),
        strong ? colour : `rgb(${onWhite(colour, 0.33 * opacity).join()})`,
        width,
      );
    }
  }
  pen.context.globalAlpha = 1;
  const end = world.data.routes.some(({ role }) => role === 'failure') && world.data.run.at(-1)?.at;
  if (end) pen.ring(camera.toPixel(end), 15, ROUTE.failure, 3);
}
