// The parts of a world that only Gazebo Harmonic knows: its systems, the lidar and the layout of the window.
import { ROBOT } from './robot.js';
import { element, fields, type Xml } from './xml.js';

export interface HarmonicOptions {
  /** Whether the lidar is rendered, which needs OpenGL. */
  readonly lidar: boolean;
  /** The path of a plugin that works the wheels and reports the pose, in place of Gazebo's topics. */
  readonly lockstepPlugin?: string;
  /** Whether no window will ever show the world, which saves sending its scene. */
  readonly unseen?: boolean;
}

const LIDAR = { height: 0.18, rays: 360, hertz: 5, nearest: 0.1, farthest: 12 };
/** Half the 3D view's field of view across, which Gazebo fixes, and the least ratio of its width to its height. */
const VIEW = { halfAngle: Math.PI / 4, aspect: 2, pitch: 1.15 };

function system(file: string, name: string, settings: Xml[] = []): Xml {
  return element('plugin', settings, { filename: `gz-sim-${file}-system`, name: `gz::sim::systems::${name}` });
}

/** A world that names one system gets none by default, so it names all that it needs. */
export function worldSystems({ lidar, unseen }: HarmonicOptions): Xml[] {
  return [
    system('physics', 'Physics'),
    ...(unseen ? [] : [system('user-commands', 'UserCommands'), system('scene-broadcaster', 'SceneBroadcaster')]),
    ...(lidar ? [system('sensors', 'Sensors', fields({ render_engine: 'ogre2' }))] : []),
  ];
}

/** The wheels' own odometry drifts and starts at zero, so `odom` and `tf` are the true pose, in `frame`. */
export function robotSystems(frame: string, { lockstepPlugin }: HarmonicOptions): Xml[] {
  if (lockstepPlugin) return [element('plugin', [], { filename: lockstepPlugin, name: 'rondo::Lockstep' })];
  const drive = fields({
    left_joint: 'left_wheel_joint',
    right_joint: 'right_wheel_joint',
    wheel_separation: ROBOT.wheelSeparation,
    wheel_radius: ROBOT.wheelRadius,
    topic: 'cmd_vel',
    odom_topic: 'wheel_odom',
    tf_topic: 'wheel_tf',
  });
  const truth = { odom_topic: 'odom', tf_topic: 'tf', odom_frame: frame, robot_base_frame: 'base_link', dimensions: 2 };
  return [system('diff-drive', 'DiffDrive', drive), system('odometry-publisher', 'OdometryPublisher', fields(truth))];
}

/** It scans all round from above the robot's origin, so `base_link` serves as its frame. */
export function lidar(): Xml {
  const { height, rays, hertz, nearest, farthest } = LIDAR;
  const horizontal = fields({ samples: rays, min_angle: -Math.PI, max_angle: Math.PI * (1 - 2 / rays) });
  const settings = fields({
    pose: [0, 0, height, 0, 0, 0],
    topic: 'scan',
    gz_frame_id: 'base_link',
    update_rate: hertz,
    lidar: fields({ scan: fields({ horizontal }), range: fields({ min: nearest, max: farthest }) }),
  });
  return element('sensor', settings, { name: 'lidar', type: 'gpu_lidar' });
}

/** The pose of a camera that looks north and down at the floor's centre, from just far enough to see all of it. */
function overview([x, y]: number[], [width, depth]: number[]): number[] {
  const { halfAngle, aspect, pitch } = VIEW;
  // The near edge fills more of the view than the far one.
  const across = Math.max(width / 2, (aspect * depth * Math.sin(pitch)) / 2);
  const away = across / Math.tan(halfAngle) + (depth * Math.cos(pitch)) / 2;
  return [x, y - away * Math.cos(pitch), away * Math.sin(pitch), 0, pitch, Math.PI / 2];
}

/** `corner` pins the panel to the bottom of the 3D view. A panel without one is only code, and is not seen. */
function panel(name: string, settings: Xml[] = [], corner?: { side: string; width: number; height: number }): Xml {
  const property = (key: string, type: string, value: string | number): Xml =>
    element('property', value, { key, type });
  const lines = [corner?.side ?? '', 'bottom'].map((edge) => element('line', [], { own: edge, target: edge }));
  const layout = [
    property('state', 'string', name === 'MinimalScene' ? 'docked' : 'floating'),
    property('showTitleBar', 'bool', 'false'),
    ...(name === 'MinimalScene'
      ? [element('title', '3D View')]
      : [property('width', 'double', corner?.width ?? 5), property('height', 'double', corner?.height ?? 5)]),
    ...(corner ? [property('z', 'double', 1), element('anchors', lines, { target: '3D View' })] : []),
  ];
  return element('plugin', [element('gz-gui', layout), ...settings], { filename: name, name });
}

/** Harmonic ignores `<camera>`. Only the 3D view's own plugin takes a pose, and naming it drops every other panel. */
export function harmonicWindow(centre: number[], size: number[]): Xml[] {
  const colours = { ambient_light: [0.4, 0.4, 0.4], background_color: [0.8, 0.8, 0.8] };
  const scene = fields({ engine: 'ogre2', scene: 'scene', ...colours, camera_pose: overview(centre, size) });
  const buttons = fields({ play_pause: 'true', step: 'true', use_event: 'true' });
  const clocks = fields({ sim_time: 'true', real_time: 'true', real_time_factor: 'true' });
  return [
    panel('MinimalScene', scene),
    ...['GzSceneManager', 'InteractiveViewControl', 'CameraTracking', 'EntityContextMenuPlugin'].map((name) =>
      panel(name),
    ),
    panel('WorldControl', buttons, { side: 'left', width: 121, height: 72 }),
    panel('WorldStats', clocks, { side: 'right', width: 290, height: 110 }),
  ];
}
