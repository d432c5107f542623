"""The planner node alone."""

import os

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessExit
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

# The status with which a node of Rondo's ends when it cannot use its input.
BAD_INPUT = 2


def is_ours(action):
    return isinstance(action, Node) and action.node_package == "rondo_planner"


def end_on_bad_input(event, context):
    """A planner without its driver would wait for ever. An exception ends the launch, and with a failing status."""
    if event.returncode == BAD_INPUT and not context.is_shutdown:
        raise RuntimeError(f"{event.process_name} cannot start, for the reason above.")


def planner(context):
    def argument(name):
        return LaunchConfiguration(name).perform(context)

    if argument("mission_file") and not os.path.isfile(argument("mission_file")):
        path = os.path.abspath(argument("mission_file"))
        raise RuntimeError(f"mission_file: there is no file {path}. Give the path of a mission.")
    # An argument that is left empty must not override the parameter file.
    overrides = {name: argument(name) for name in ("mission_file", "checkpoint_file") if argument(name)}
    if argument("use_sim_time"):
        overrides["use_sim_time"] = argument("use_sim_time").lower() == "true"
    return [
        RegisterEventHandler(OnProcessExit(target_action=is_ours, on_exit=end_on_bad_input)),
        Node(
            package="rondo_planner",
            executable="mission_planner",
            name="mission_planner",
            namespace=argument("namespace"),
            parameters=[argument("params_file"), *([overrides] if overrides else [])],
            output="screen",
        )
    ]


def generate_launch_description():
    config = os.path.join(get_package_share_directory("rondo_planner"), "config")
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "mission_file", default_value="", description="The mission. Without one, it comes over the topics."
            ),
            DeclareLaunchArgument(
                "checkpoint_file", default_value="", description="Where to keep the task's progress."
            ),
            DeclareLaunchArgument("namespace", default_value="", description="One for each robot."),
            DeclareLaunchArgument("use_sim_time", default_value="", description="true, to follow /clock."),
            DeclareLaunchArgument(
                "params_file",
                default_value=os.path.join(config, "planner_params.yaml"),
                description="The planner's parameters.",
            ),
            OpaqueFunction(function=planner),
        ]
    )
