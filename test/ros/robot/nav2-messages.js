import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../../dist/ros/setup/cache.js';
import { installedDefinitions } from '../../../dist/ros/setup/interfaces.js';
import { overlaid } from '../../../dist/ros/setup/prefixes.js';
import { rosEnv, startRondo } from '../../support/ros.js';

const RESULT = `uint16 error_code
string error_msg`;
const PROGRESS = `geometry_msgs/PoseStamped current_pose
builtin_interfaces/Duration navigation_time
builtin_interfaces/Duration estimated_time_remaining
int16 number_of_recoveries
float32 distance_remaining`;

/** The fields are those of Nav2 1.3, the release for Jazzy. */
const FILES = {
  'action/NavigateToPose.action': `geometry_msgs/PoseStamped pose
string behavior_tree
---
${RESULT}
---
${PROGRESS}
`,
  'action/NavigateThroughPoses.action': `geometry_msgs/PoseStamped[] poses
string behavior_tree
---
${RESULT}
---
${PROGRESS}
int16 number_of_poses_remaining
`,
  'action/FollowPath.action': `nav_msgs/Path path
string controller_id
string goal_checker_id
string progress_checker_id
---
std_msgs/Empty result
${RESULT}
---
float32 distance_to_goal
float32 speed
`,
  'action/DockRobot.action': `bool use_dock_id True
string dock_id
geometry_msgs/PoseStamped dock_pose
string dock_type
float32 max_staging_time 1000.0
bool navigate_to_staging_pose True
---
bool success True
uint16 error_code 0
uint16 num_retries 0
string error_msg
---
uint16 state
builtin_interfaces/Duration docking_time
uint16 num_retries 0
`,
  'action/UndockRobot.action': `string dock_type
float32 max_undocking_time 30.0
---
bool success True
${RESULT}
---
`,
  'msg/CostmapFilterInfo.msg': `std_msgs/Header header
uint8 type
string filter_mask_topic
float32 base
float32 multiplier
`,
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
project(nav2_msgs)
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)
file(GLOB interfaces RELATIVE \${CMAKE_SOURCE_DIR} action/*.action msg/*.msg)
rosidl_generate_interfaces(nav2_msgs \${interfaces} DEPENDENCIES builtin_interfaces geometry_msgs nav_msgs std_msgs)
ament_package()
`,
  'package.xml': `<package format="3">
  <name>nav2_msgs</name><version>0.0.0</version><description>Some interfaces of Nav2, for tests.</description>
  <maintainer email="maintainers@rondo.invalid">The Rondo project</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
`,
};

/** The variables for nav2_msgs: the real package if it is sourced, or else a part of it, built in the cache. */
async function withNav2Messages() {
  const env = await rosEnv();
  if (installedDefinitions(env, 'nav2_msgs')) return env;
  const prefix = await cached({
    name: 'test-nav2-msgs',
    title: "Building Nav2's interfaces for the tests",
    inputs: [env.RONDO_ADDONS, ...Object.values(FILES)],
    outputs: ['share/nav2_msgs/package.xml'],
    async build(folder, run) {
      for (const kind of ['action', 'msg']) mkdirSync(join(folder, 'source', kind), { recursive: true });
      for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, 'source', name), text);
      const settings = ['-DBUILD_TESTING=OFF', `-DCMAKE_INSTALL_PREFIX=${folder}`];
      await run('cmake', ['-S', 'source', '-B', 'build', ...settings], { env });
      await run('cmake', ['--build', 'build', '--parallel', '2', '--target', 'install'], { env });
    },
  });
  return overlaid(env, prefix);
}

/** The same variables, once Rondo has built its bindings for them. */
export async function readyForNav2() {
  const env = await withNav2Messages();
  const setUp = await startRondo(['env', 'true'], { env });
  await setUp.ended;
  return env;
}
