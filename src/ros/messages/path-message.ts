import type { Pose } from '../../util/geometry.js';
import { poseMessage, type Header, type Path } from './standard.js';

export const ROUTE_TOPIC = 'mission/route';

export function pathMessage(header: Header, poses: readonly Pose[]): Path {
  return { header, poses: poses.map(({ x, y, yaw }) => ({ header, pose: poseMessage(x, y, yaw) })) };
}

/** Of a path on the floor, whose poses are turned about z alone. */
export function posesOfPath({ poses }: Path): Pose[] {
  return poses.map(({ pose: { position, orientation } }) => ({
    x: position.x,
    y: position.y,
    yaw: 2 * Math.atan2(orientation.z, orientation.w),
  }));
}
