import { box, cylinder, solid, sphere, visual } from './shapes.js';
import { element, fields, type Xml } from './xml.js';

/** A round differential-drive robot, in metres. Its origin is on the floor, between its wheels. */
export const ROBOT = { name: 'robot', radius: 0.15, wheelRadius: 0.05, wheelSeparation: 0.2 };

const CHASSIS = { mass: 4, height: 0.1, clearance: 0.03 };
const WHEEL_MASS = 0.3;
/** In newton metres. It bounds how hard the robot speeds up and brakes. */
const WHEEL_TORQUE = 0.4;
const CASTER = { radius: 0.025, offset: 0.11 };
const UPRIGHT = [0, 0, 0];

function inertial(mass: number, height: number, [ixx, iyy, izz]: number[]): Xml {
  const inertia = fields({ ixx, iyy, izz, ixy: 0, ixz: 0, iyz: 0 });
  return element('inertial', fields({ pose: [0, 0, height, ...UPRIGHT], mass, inertia }));
}

function chassis(sensors: Xml[]): Xml {
  const { mass, height, clearance } = CHASSIS;
  const middle = clearance + height / 2;
  const [axial, across] = [(mass * ROBOT.radius ** 2) / 2, (mass * (3 * ROBOT.radius ** 2 + height ** 2)) / 12];
  // The casters hang half a millimetre above the floor, so that the wheels always carry the weight.
  const caster = (name: string, x: number): Xml[] =>
    solid(name, { pose: [x, 0, CASTER.radius + 0.0005, ...UPRIGHT], geometry: sphere(CASTER.radius) }, '#333333', 0);
  const nose = { pose: [ROBOT.radius / 2, 0, clearance + height, ...UPRIGHT], geometry: box(ROBOT.radius, 0.03, 0.01) };
  const parts = [
    inertial(mass, clearance, [across, across, axial]),
    ...solid('body', { pose: [0, 0, middle, ...UPRIGHT], geometry: cylinder(ROBOT.radius, height) }, '#ee7733'),
    ...caster('front_caster', CASTER.offset),
    ...caster('rear_caster', -CASTER.offset),
    visual('nose', nose, '#ffffff'),
    ...sensors,
  ];
  return element('link', parts, { name: 'base_link' });
}

/** Its tread is a sphere, which meets the floor in one point and so turns on the spot without scrubbing. */
function wheel(side: 'left' | 'right'): Xml[] {
  const name = `${side}_wheel`;
  const { wheelRadius, wheelSeparation } = ROBOT;
  const moment = 0.4 * WHEEL_MASS * wheelRadius ** 2;
  const link = [
    element('pose', [0, (side === 'left' ? 0.5 : -0.5) * wheelSeparation, wheelRadius, ...UPRIGHT]),
    inertial(WHEEL_MASS, 0, [moment, moment, moment]),
    ...solid('tread', { pose: [0, 0, 0, ...UPRIGHT], geometry: sphere(wheelRadius) }, '#333333', 1),
  ];
  const axis = fields({ xyz: [0, 1, 0], limit: fields({ lower: -1e16, upper: 1e16, effort: WHEEL_TORQUE }) });
  const joint = fields({ parent: 'base_link', child: name, axis });
  return [element('link', link, { name }), element('joint', joint, { name: `${name}_joint`, type: 'revolute' })];
}

/** `systems` and `sensors` are those of a world for Gazebo Harmonic. */
export function robotModel([x, y, yaw]: readonly number[], systems: Xml[] = [], sensors: Xml[] = []): Xml {
  const body = [chassis(sensors), ...wheel('left'), ...wheel('right')];
  return element('model', [element('pose', [x, y, 0, 0, 0, yaw]), ...body, ...systems], { name: ROBOT.name });
}
