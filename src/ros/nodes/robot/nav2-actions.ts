import type { Done, GoalHandle } from '../../../robot/goal-handle.js';
import type { DockingPorts } from '../../../robot/navigation/docking.js';
import type { Means } from '../../../robot/navigation/trip.js';
import { InputError } from '../../../util/errors.js';
import type { Pose } from '../../../util/geometry.js';
import { explainNav2, type Nav2Result } from '../../messages/nav2-errors.js';
import { pathMessage } from '../../messages/path-message.js';
import type { PoseStamped } from '../../messages/standard.js';
import { ActionClient } from '../../rcl/action-client.js';
import type { RosNode } from '../../rcl/node.js';
import type { ParameterValues } from '../../rcl/parameters.js';
import { installedDefinitions } from '../../setup/interfaces.js';

export const NAV2_PARAMETERS = {
  follow_action: { default: 'follow_path', description: "The name of Nav2's FollowPath action. Empty: not used." },
  through_action: {
    default: 'navigate_through_poses',
    description: "The name of Nav2's NavigateThroughPoses action. Empty: not used.",
  },
  navigate_action: { default: 'navigate_to_pose', description: "The name of Nav2's NavigateToPose action." },
  behavior_tree: { default: '', description: 'With a tree, every goal is a NavigateToPose with it.' },
  controller_id: { default: '', description: "FollowPath's controller, if Nav2 has several." },
  dock_action: { default: 'dock_robot', description: "The name of Nav2's DockRobot action." },
  undock_action: { default: 'undock_robot', description: "The name of Nav2's UndockRobot action." },
  dock_type: { default: '', description: "UndockRobot's type of dock, if Nav2 has several." },
} as const;

const CANCEL_PATIENCE_SECONDS = 5;
/** The defaults of Nav2's own definitions. rclnodejs does not fill them in. */
const DOCKING = { use_dock_id: true, navigate_to_staging_pose: true, max_staging_time: 1000 };
const UNDOCKING = { max_undocking_time: 30 };

type Nav2Client = ActionClient<Nav2Result, { readonly current_pose?: PoseStamped }>;

export function hasNav2Interface(name: string): boolean {
  return installedDefinitions(process.env, 'nav2_msgs').includes(`/${name}.`);
}

/** The clients of Nav2's actions. */
export class Nav2Actions implements DockingPorts {
  private readonly settings: ParameterValues<typeof NAV2_PARAMETERS>;
  private readonly clients: Readonly<Record<Means | 'dock' | 'undock', Nav2Client | undefined>>;

  constructor(
    private readonly node: RosNode,
    private readonly frame: () => string,
    hearPose: (pose: PoseStamped) => void,
  ) {
    const settings = (this.settings = node.parameters(NAV2_PARAMETERS));
    if (!settings.navigate_action) throw new InputError('parameter "navigate_action" must name an action');
    const client = (type: string, name: string): Nav2Client | undefined => {
      if (!name || !hasNav2Interface(type)) return undefined;
      return new ActionClient(node, {
        type: `nav2_msgs/action/${type}`,
        name,
        patience: CANCEL_PATIENCE_SECONDS,
        explain: explainNav2,
        feedback: ({ current_pose: pose }) => (pose?.header.frame_id === frame() ? hearPose(pose) : undefined),
      });
    };
    // A user's own tree is written for NavigateToPose, and is meant to see every move.
    const hasTree = settings.behavior_tree !== '';
    this.clients = {
      path: hasTree ? undefined : client('FollowPath', settings.follow_action),
      poses: hasTree ? undefined : client('NavigateThroughPoses', settings.through_action),
      pose: client('NavigateToPose', settings.navigate_action),
      dock: client('DockRobot', settings.dock_action),
      undock: client('UndockRobot', settings.undock_action),
    };
  }

  means(): Means[] {
    return [...(['path', 'poses'] as const).filter((means) => this.clients[means]?.isAvailable), 'pose'];
  }

  send(means: Means, poses: readonly Pose[], done: Done): GoalHandle {
    const { behavior_tree, controller_id } = this.settings;
    return this.clients[means]!.start(() => {
      const path = pathMessage(this.node.header(this.frame()), poses);
      if (means === 'path') return { path, controller_id };
      return means === 'poses' ? { poses: path.poses, behavior_tree } : { pose: path.poses[0], behavior_tree };
    }, done);
  }

  dock(name: string, done: Done): GoalHandle {
    return this.clients.dock?.start(() => ({ ...DOCKING, dock_id: name }), done) ?? this.lacking('DockRobot', done);
  }

  undock(done: Done): GoalHandle {
    const goal = { ...UNDOCKING, dock_type: this.settings.dock_type };
    return this.clients.undock?.start(() => goal, done) ?? this.lacking('UndockRobot', done);
  }

  private lacking(type: string, done: Done): GoalHandle {
    const reason = `this Nav2 has no ${type}, as before Jazzy. Take "dock" out of the job, and dock in a job server`;
    setImmediate(() => this.node.guarded(() => done('failed', reason)));
    return { stop: () => undefined };
  }
}
