"""The planner and the driver, with a robot in Gazebo Harmonic, in a world that is made from the mission."""

import os
import shutil
import subprocess
import tempfile

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node


def shared(*path):
    return os.path.join(get_package_share_directory("rondo_planner"), *path)


def gazebo(name, *arguments):
    return ExecuteProcess(cmd=["gz", "sim", *arguments], name=name, output="screen", on_exit=Shutdown())


def simulation(context):
    mission, gui, lidar, robot_params = (
        LaunchConfiguration(name).perform(context) for name in ("mission_file", "gui", "lidar", "robot_params_file")
    )
    # All that may fail comes before the first process, which a launch that fails at once would leave running.
    if not shutil.which("gz"):
        raise RuntimeError("Gazebo Harmonic's gz is not on the PATH. Install ros_gz, and source ROS again.")
    get_package_prefix("ros_gz_bridge")
    rondo = os.path.join(get_package_prefix("rondo_planner"), "lib", "rondo_planner", "rondo")
    world = tempfile.NamedTemporaryFile(prefix="rondo-", suffix=".sdf")
    kind = "--lidar" if lidar == "true" else "--harmonic"
    if subprocess.run([rondo, "world", kind, "--", mission], stdout=world, check=False).returncode != 0:
        raise RuntimeError(f"mission_file: no world can be made of {mission}, for the reason above.")
    planner = PythonLaunchDescriptionSource(shared("launch", "planner.launch.py"))
    namespace = LaunchConfiguration("namespace")
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda event, context: world.close())),
        IncludeLaunchDescription(planner, launch_arguments={"use_sim_time": "true"}.items()),
        # Server and window are started apart. A "gz sim" that starts both puts them beyond the reach of our signals.
        gazebo("gazebo_server", "-s", "-r", *([] if gui == "true" else ["--headless-rendering"]), world.name),
        *([gazebo("gazebo_window", "-g")] if gui == "true" else []),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=namespace,
            parameters=[{"config_file": shared("config", "gazebo_bridge.yaml")}],
            output="screen",
        ),
        Node(
            package="rondo_planner",
            executable="mission_driver",
            namespace=namespace,
            arguments=[mission],
            parameters=[robot_params],
            output="screen",
        ),
        Node(
            package="rondo_planner",
            executable="simulated_battery",
            namespace=namespace,
            arguments=[mission],
            parameters=[{"use_sim_time": True}],
            output="screen",
        ),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "mission_file",
                default_value=shared("config", "gazebo_delivery.yaml"),
                description="A mission on a map, or on a graph with poses.",
            ),
            DeclareLaunchArgument("gui", default_value="true", choices=["true", "false"], description="Show Gazebo."),
            DeclareLaunchArgument(
                "lidar",
                default_value=LaunchConfiguration("gui"),
                choices=["true", "false"],
                description="Render the lidar, which needs OpenGL.",
            ),
            DeclareLaunchArgument(
                "robot_params_file",
                default_value=shared("config", "gazebo_params.yaml"),
                description="The driver's parameters.",
            ),
            # The planner's file is included only once the world is made, so --show-args would not find its arguments.
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace."),
            DeclareLaunchArgument(
                "checkpoint_file", default_value="", description="Where to keep the task's progress."
            ),
            DeclareLaunchArgument(
                "params_file",
                default_value=shared("config", "planner_params.yaml"),
                description="The planner's parameters.",
            ),
            OpaqueFunction(function=simulation),
        ]
    )
