import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../../dist/ros/setup/cache.js';
import { installedDefinitions } from '../../../dist/ros/setup/interfaces.js';
import { overlaid } from '../../../dist/ros/setup/prefixes.js';
import { rosEnv } from '../../support/ros.js';

/** The fields are those of Nav2 1.3, the release for Jazzy. */
const FILES = {
  'action/NavigateToPose.action': `geometry_msgs/PoseStamped pose
string behavior_tree
---
uint16 NONE=0
uint16 error_code
string error_msg
---
geometry_msgs/PoseStamped current_pose
builtin_interfaces/Duration navigation_time
builtin_interfaces/Duration estimated_time_remaining
int16 number_of_recoveries
float32 distance_remaining
`,
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
project(nav2_msgs)
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
rosidl_generate_interfaces(nav2_msgs action/NavigateToPose.action DEPENDENCIES builtin_interfaces geometry_msgs)
ament_package()
`,
  'package.xml': `<package format="3">
  <name>nav2_msgs</name><version>0.0.0</version><description>One action of Nav2, for tests.</description>
  <maintainer email="maintainers@rondo.invalid">The Rondo project</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
`,
};

/** The variables for nav2_msgs: the real package if it is sourced, or else one action of it, built in the cache. */
export async function withNav2Messages() {
  const env = await rosEnv();
  if (installedDefinitions(env, 'nav2_msgs')) return env;
  const prefix = await cached({
    name: 'test-nav2-msgs',
    title: "Building Nav2's action for the tests",
    inputs: [env.RONDO_ADDONS, ...Object.values(FILES)],
    outputs: ['share/nav2_msgs/package.xml'],
    async build(folder, run) {
      mkdirSync(join(folder, 'source/action'), { recursive: true });
      for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, 'source', name), text);
      const settings = ['-DBUILD_TESTING=OFF', `-DCMAKE_INSTALL_PREFIX=${folder}`];
      await run('cmake', ['-S', 'source', '-B', 'build', ...settings], { env });
      await run('cmake', ['--build', 'build', '--parallel', '2', '--target', 'install'], { env });
    },
  });
  return overlaid(env, prefix);
}
