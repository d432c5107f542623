import { element, fields, type Xml } from './xml.js';

/** A geometry at a pose of x, y, z, roll, pitch and yaw. */
export interface SdfShape {
  readonly pose: readonly number[];
  readonly geometry: Xml;
}

export const box = (x: number, y: number, z: number): Xml => element('box', fields({ size: [x, y, z] }));
export const cylinder = (radius: number, length: number): Xml => element('cylinder', fields({ radius, length }));
export const sphere = (radius: number): Xml => element('sphere', fields({ radius }));

/** `colour` is written `#rrggbb`. */
export function visual(name: string, { pose, geometry }: SdfShape, colour: string): Xml {
  const rgba = [...[1, 3, 5].map((digit) => Math.round(parseInt(colour.slice(digit, digit + 2), 16) / 2.55) / 100), 1];
  const material = fields({ ambient: rgba, diffuse: rgba });
  return element('visual', fields({ pose, geometry: [geometry], material }), { name });
}

export function collision(name: string, { pose, geometry }: SdfShape, friction?: number): Xml {
  const ode = friction === undefined ? undefined : fields({ ode: fields({ mu: friction, mu2: friction }) });
  const surface = ode && { surface: fields({ friction: ode }) };
  return element('collision', fields({ pose, geometry: [geometry], ...surface }), { name });
}

/** A shape that is both seen and felt. */
export function solid(name: string, shape: SdfShape, colour: string, friction?: number): Xml[] {
  return [collision(name, shape, friction), visual(`${name}_visual`, shape, colour)];
}
