import type { Link } from '../../../robot/transforms.js';
import type { TransformStamped } from '../../messages/standard.js';
import { LATCHED, NEWEST, type RosNode } from '../../rcl/node.js';

/** Several nodes publish on each topic, so the newest message alone would not do. */
export const TF_PROFILES = { tf: { ...NEWEST, depth: 30 }, tf_static: { ...LATCHED, depth: 100 } };

export function linkOf({ header, child_frame_id, transform }: TransformStamped, isStatic: boolean): Link {
  const { translation: shift, rotation: turn } = transform;
  return {
    parent: header.frame_id,
    child: child_frame_id,
    translation: [shift.x, shift.y, shift.z],
    rotation: [turn.x, turn.y, turn.z, turn.w],
    time: header.stamp.sec + header.stamp.nanosec / 1e9,
    isStatic,
  };
}

/**
 * Hands over the links on /tf and /tf_static. In a namespace, Nav2's launch files move both topics into it. Once those
 * are heard, the global ones may be another robot's: `forget` is called, and they are heard no more.
 */
export function followTf(node: RosNode, hear: (links: Link[]) => void, forget: () => void): void {
  const hasNamespace = node.fullName.lastIndexOf('/') > 0;
  let usesOwn = false;
  for (const isOwn of hasNamespace ? [true, false] : [false]) {
    for (const [topic, qos] of Object.entries(TF_PROFILES)) {
      node.subscribe('tf2_msgs/msg/TFMessage', isOwn ? topic : `/${topic}`, qos, ({ transforms }) => {
        if (isOwn && !usesOwn) forget();
        usesOwn ||= isOwn;
        if (isOwn === usesOwn) hear(transforms.map((transform) => linkOf(transform, qos.latched)));
      });
    }
  }
}
