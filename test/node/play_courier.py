"""A courier's robot and its site, for the planner node: `play_courier.py NAMESPACE STEPS`.

It shares no code with Rondo. The world has its own seeded dice and its own clock. Wards call, a door opens and shuts,
and the battery drains, at times faster than the planner was told. It prints its progress, and at the end an account.
"""

import json
import math
import random
import sys
import time

import rclpy
from rclpy.qos import qos_profile_sensor_data
from rondo_planner.msg import NextAction, RobotState
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool

LASTS = 1000
ROADS = {
    ("dock", "out"): ("hall", 10),
    ("hall", "home"): ("dock", 10),
    ("hall", "east"): ("east", 24),
    ("hall", "west"): ("west", 47),
    ("hall", "door"): ("west", 15),
    ("east", "back"): ("hall", 24),
    ("west", "back"): ("hall", 47),
    ("west", "door"): ("hall", 15),
}
JOBS = {"pick": ("hall", 5), "serve_east": ("east", 12), "serve_west": ("west", 12), "charge": ("dock", 60)}
MEAN_TIMES = {"call_east": (400, None), "call_west": (250, None), "open": (60, 120)}


class Courier:
    def __init__(self, node, namespace):
        self.dice = random.Random(7)
        self.flags = {"call_east": False, "call_west": False, "open": True}
        self.called_at = {}
        self.clock, self.battery, self.load, self.steps = 0.0, 1.0, 0, 0
        self.account = {"offences": [], "served": 0, "charges": 0, "least_battery": 1.0, "longest_wait": 0.0}
        self.report = RobotState(state="dock", step=0)
        self.reports = node.create_publisher(RobotState, f"{namespace}/mission/robot_state", 10)
        self.gauge = node.create_publisher(BatteryState, f"{namespace}/battery_state", qos_profile_sensor_data)
        prefix = f"{namespace}/mission/variables"
        self.topics = {name: node.create_publisher(Bool, f"{prefix}/{name}", 10) for name in MEAN_TIMES}
        node.create_subscription(NextAction, f"{namespace}/mission/next_action", self.obey, 10)
        node.create_timer(0.2, self.tell)

    def tell(self):
        for name, topic in self.topics.items():
            topic.publish(Bool(data=self.flags[name]))
        self.gauge.publish(BatteryState(percentage=self.battery))
        self.reports.publish(self.report)

    def require(self, condition, offence):
        if not condition:
            self.account["offences"].append(f"step {self.steps}: {offence}")

    def obey(self, order):
        if order.step <= self.report.step or order.state != self.report.state:
            return
        place = order.state.split("/")[0]
        if order.action in JOBS:
            state, seconds = f"{place}/{order.action}", self.work(order.action, place)
        else:
            state, seconds = (place, 20) if order.action == "wait" else ROADS[place, order.action]
            self.require(order.action != "door" or self.flags["open"], "sent through a shut door")
        self.pass_time(seconds, order.action)
        self.report = RobotState(state=state, step=order.step)
        self.steps += 1
        self.tell()
        if self.steps % 100 == 0:
            print("steps", self.steps)

    def work(self, job, place):
        self.require(JOBS[job][0] == place, f"{job} at {place}")
        if job == "charge":
            self.account["charges"] += 1
            self.battery = min(1.0, self.battery + 0.3)
        elif job == "pick":
            self.load += 1
        else:
            call = f"call_{place}"
            self.require(self.flags[call], f"{job} without a call")
            wait = self.clock - self.called_at.pop(call, self.clock)
            self.account["longest_wait"] = max(self.account["longest_wait"], wait)
            self.account["served"] += 1
            self.flags[call] = False
            self.load -= 1
        self.require(0 <= self.load <= 2, f"a load of {self.load}")
        return JOBS[job][1]

    def pass_time(self, seconds, action):
        self.clock += seconds
        if action != "charge":
            leak = 0.15 if self.battery > 0.5 and self.dice.random() < 0.02 else 0
            self.battery -= seconds / LASTS + leak
        self.account["least_battery"] = min(self.account["least_battery"], self.battery)
        for name, means in MEAN_TIMES.items():
            mean = means[self.flags[name]]
            if mean and name != action.replace("serve", "call") and self.dice.random() > math.exp(-seconds / mean):
                self.flags[name] = not self.flags[name]
                if name != "open":
                    self.called_at[name] = self.clock


def main():
    rclpy.init()
    node = rclpy.create_node("courier")
    courier = Courier(node, sys.argv[1])
    steps, moved_at = 0, time.monotonic()
    while courier.steps < int(sys.argv[2]):
        rclpy.spin_once(node, timeout_sec=1)
        if courier.steps > steps:
            steps, moved_at = courier.steps, time.monotonic()
        if time.monotonic() - moved_at > 120:
            sys.exit(f"No order came for {courier.report}")
    still_waiting = [courier.clock - at for at in courier.called_at.values()]
    courier.account["longest_wait"] = max([courier.account["longest_wait"], *still_waiting])
    print(json.dumps(courier.account))


if __name__ == "__main__":
    main()
