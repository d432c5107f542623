"""A wheeled base for tests. Each line of input is a JSON object of settings, and each line of output a JSON event."""

import json
import math
import sys
import threading
import time

import rclpy
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from rondo_planner.msg import RobotState, Status
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

PERIOD = 0.02
# A driver that is starved of processor time must not send the base far.
PERIODS_PER_COMMAND = 2
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def tell(event, **fields):
    sys.stdout.write(json.dumps({"event": event, **fields}) + "\n")


class Base:
    """`odom` is the frame of its odometry, which is off by `drift` in x, or None for no odometry.

    `tf` is the topic of its transforms, if it has any. `wheels_on_tf` and `localised` say which of the two changing
    links are there. `localiser` is "amcl", "loopback" or None. `clock` makes it publish a best-effort /clock.
    """

    def __init__(self, node, settings):
        self.node = node
        self.x = self.y = self.yaw = self.drift = 0.0
        self.odom = "map"
        self.stuck = self.clock = False
        self.tf = settings.get("tf")
        self.wheels_on_tf = self.localised = True
        self.twist, self.periods_left = Twist(), 0
        self.odometry = node.create_publisher(Odometry, "odom", qos_profile_sensor_data)
        localiser = settings.get("localiser", "amcl")
        if localiser == "amcl":
            self.estimates = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
        if localiser is not None:
            node.create_subscription(PoseWithCovarianceStamped, "initialpose", lambda _: None, 1)
        self.ticks = node.create_publisher(Clock, "/clock", qos_profile_sensor_data)
        if self.tf:
            self.transforms = node.create_publisher(TFMessage, self.tf, 100)
            self.fixed = node.create_publisher(TFMessage, f"{self.tf}_static", LATCHED)
            self.fixed.publish(self.link("base_footprint", settings.get("base_frame", "base_link"), 0.0))
        self.commands = node.create_publisher(String, "mission/command", LATCHED)
        if settings.pop("stamped", False):
            node.create_subscription(TwistStamped, "cmd_vel", lambda m: self.drive(m.twist, m.header.frame_id), 10)
        else:
            node.create_subscription(Twist, "cmd_vel", self.drive, 10)
        node.create_subscription(RobotState, "mission/robot_state", self.hear_report, 100)
        node.create_subscription(Status, "mission/status", self.hear_status, LATCHED)
        node.create_timer(PERIOD, self.roll)
        self.apply(settings)

    def apply(self, settings):
        vars(self).update(settings)
        if "command" in settings:
            while self.commands.get_subscription_count() == 0:
                time.sleep(PERIOD)
            self.commands.publish(String(data=settings["command"]))
        if "amcl" in settings:
            self.estimates.publish(self.located(PoseWithCovarianceStamped(), settings["amcl"], 0.0))

    def located(self, message, frame, drift):
        message.header.frame_id = frame
        message.header.stamp = self.node.get_clock().now().to_msg()
        pose = message.pose.pose
        pose.position.x, pose.position.y = self.x + drift, float(self.y)
        pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        return message

    def link(self, parent, child, x, y=0.0, yaw=0.0):
        link = TransformStamped(child_frame_id=child)
        link.header.frame_id, link.header.stamp = parent, self.node.get_clock().now().to_msg()
        shift, turn = link.transform.translation, link.transform.rotation
        shift.x, shift.y, turn.z, turn.w = float(x), float(y), math.sin(yaw / 2), math.cos(yaw / 2)
        return TFMessage(transforms=[link])

    def drive(self, twist, frame=None):
        self.twist, self.periods_left = twist, PERIODS_PER_COMMAND
        tell("wheels", linear=twist.linear.x, angular=twist.angular.z, frame=frame, x=self.x, y=self.y)

    def hear_status(self, status):
        tell("status", phase=status.phase, message=status.message, state=status.state, cycles=status.cycles)

    def hear_report(self, report):
        tell("report", state=report.state, step=report.step, x=self.x, y=self.y, yaw=self.yaw)

    def roll(self):
        if self.periods_left > 0 and not self.stuck:
            self.periods_left -= 1
            self.x += self.twist.linear.x * PERIOD * math.cos(self.yaw)
            self.y += self.twist.linear.x * PERIOD * math.sin(self.yaw)
            self.yaw += self.twist.angular.z * PERIOD
        if self.clock:
            self.ticks.publish(Clock(clock=self.node.get_clock().now().to_msg()))
        if self.tf and self.localised:
            self.transforms.publish(self.link("map", "odom", -self.drift))
        if self.tf and self.wheels_on_tf:
            self.transforms.publish(self.link("odom", "base_footprint", self.x + self.drift, self.y, self.yaw))
        if self.odom is not None:
            self.odometry.publish(self.located(Odometry(), self.odom, float(self.drift)))


def main():
    rclpy.init()
    node = rclpy.create_node("base")
    base = Base(node, json.loads(sys.argv[1]))
    threading.Thread(target=rclpy.spin, args=[node], daemon=True).start()
    for line in sys.stdin:
        base.apply(json.loads(line))


if __name__ == "__main__":
    main()
