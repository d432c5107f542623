"""A base with a stand-in for Nav2: `navigator.py SETTINGS`. The settings are those of base.py, and these:

`servers` names the actions that it has. While `active` is false it rejects every goal, as Nav2 does. It ends a goal
`short` metres from it, and by default that is Nav2's tolerance. While `blocked` is true its controller and its
docking fail. A new goal preempts the one under way. It prints each goal, each stop, each route and each keep-out mask.
"""

import json
import math
import sys
import threading
import time

import rclpy
from base import LATCHED, PERIOD, Base, tell
from nav2_msgs.action import DockRobot, FollowPath, NavigateThroughPoses, NavigateToPose, UndockRobot
from nav2_msgs.msg import CostmapFilterInfo
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor

TYPES = {
    "follow_path": FollowPath,
    "navigate_through_poses": NavigateThroughPoses,
    "navigate_to_pose": NavigateToPose,
    "dock_robot": DockRobot,
    "undock_robot": UndockRobot,
}
METRES_A_PERIOD = 0.03
DOCK_DEPTH = 0.9
PATIENCE_EXCEEDED = 104
FAILED_TO_DETECT_DOCK = 904


class Navigator(Base):
    def __init__(self, node, settings):
        self.active, self.blocked, self.short = True, False, 0.25
        self.servers = list(TYPES)
        self.newest = None
        super().__init__(node, settings)
        for name in self.servers:
            ActionServer(
                node,
                TYPES[name],
                name,
                lambda handle, name=name: self.execute(name, handle),
                goal_callback=self.consider,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
                callback_group=ReentrantCallbackGroup(),
            )
        node.create_subscription(CostmapFilterInfo, "mission/keepout_info", self.hear_filter, LATCHED)
        node.create_subscription(Path, "mission/route", self.hear_route, LATCHED)

    def hear_route(self, route):
        corners = [[pose.pose.position.x, pose.pose.position.y] for pose in route.poses]
        tell("route", frame=route.header.frame_id, corners=corners)

    def hear_filter(self, info):
        self.node.create_subscription(OccupancyGrid, info.filter_mask_topic, self.hear_mask, LATCHED)

    def hear_mask(self, mask):
        size, width, origin = mask.info.resolution, mask.info.width, mask.info.origin.position
        cells = [divmod(index, width) for index, value in enumerate(mask.data) if value == 100]
        xs, ys = [origin.x + size * column for _, column in cells], [origin.y + size * row for row, _ in cells]
        box = [round(edge, 2) for edge in (min(xs), min(ys), max(xs) + size, max(ys) + size)] if cells else []
        tell("mask", box=box)

    def consider(self, _):
        if not self.active:
            tell("rejected")
        return GoalResponse.ACCEPT if self.active else GoalResponse.REJECT

    def execute(self, name, handle):
        self.newest = handle
        goal, result = handle.request, TYPES[name].Result()
        tell("goal", server=name, dock=getattr(goal, "dock_id", None))
        if name == "dock_robot" and self.blocked:
            result.error_code = FAILED_TO_DETECT_DOCK
            handle.abort()
            return result
        if name.endswith("dock_robot"):
            self.y += DOCK_DEPTH if name == "dock_robot" else -DOCK_DEPTH
            time.sleep(5 * PERIOD)
            handle.succeed()
            return result
        poses = [goal.pose] if name == "navigate_to_pose" else getattr(goal, "path", goal).poses
        way = [(pose.pose.position.x, pose.pose.position.y) for pose in poses]
        while math.dist((self.x, self.y), way[-1]) > self.short:
            if handle.is_cancel_requested:
                tell("stop", x=self.x, y=self.y)
                handle.canceled()
                return result
            if self.newest is not handle or (self.blocked and name == "follow_path"):
                result.error_code = PATIENCE_EXCEEDED if self.newest is handle else 0
                handle.abort()
                return result
            self.advance(way)
            time.sleep(PERIOD)
        turn = poses[-1].pose.orientation
        self.yaw = 2 * math.atan2(turn.z, turn.w)
        tell("stop", x=self.x, y=self.y)
        handle.succeed()
        return result

    def advance(self, way):
        while len(way) > 1 and math.dist((self.x, self.y), way[0]) < 2 * METRES_A_PERIOD:
            way.pop(0)
        self.yaw = math.atan2(way[0][1] - self.y, way[0][0] - self.x)
        self.x += METRES_A_PERIOD * math.cos(self.yaw)
        self.y += METRES_A_PERIOD * math.sin(self.yaw)


def main():
    rclpy.init()
    node = rclpy.create_node("navigator")
    navigator = Navigator(node, json.loads(sys.argv[1]))
    threading.Thread(target=rclpy.spin, args=[node, MultiThreadedExecutor(4)], daemon=True).start()
    for line in sys.stdin:
        navigator.apply(json.loads(line))


if __name__ == "__main__":
    main()
