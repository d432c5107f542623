"""Lets JavaScript tests use rclpy. Each line of input is a JSON request, and each line of output a JSON event."""

import json
import math
import sys
import threading
from array import array

import numpy
import rclpy
from mission_client import LATCHED, RELIABLE, Link, mdp_message
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rondo_planner.msg import Label, Mdp, Mission, Overview, RobotState, Task
from rondo_planner.srv import Command, GetMission
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray


def plain(value):
    if hasattr(value, "get_fields_and_field_types"):
        return {field: plain(getattr(value, field)) for field in value.get_fields_and_field_types()}
    if isinstance(value, list | array):
        return [plain(item) for item in value]
    if isinstance(value, bytes):
        return value[0]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def floor_message(side):
    """A square floor with slippery moves. The pickup is the first cell, and the drop-off the last."""
    count = side * side
    cell = numpy.arange(count)
    x, y = cell % side, cell // side
    moves = [
        numpy.clip(y + dy, 0, side - 1) * side + numpy.clip(x + dx, 0, side - 1)
        for dx, dy in [(0, 1), (1, 0), (0, -1), (-1, 0)]
    ]
    outcomes = numpy.stack([moves[(move + turn) % 4] for move in range(4) for turn in (0, 1, 3)], axis=1)

    def packed(code, values):
        return array(code, numpy.asarray(values, dtype=code).tobytes())

    return Mdp(
        state_names="\n".join(f"cell{number}" for number in range(count)),
        action_names=["north", "east", "south", "west"],
        choice_start=packed("I", numpy.arange(count + 1) * 4),
        choice_action=packed("I", numpy.tile(range(4), count)),
        choice_cost=packed("d", numpy.ones(4 * count)),
        outcome_start=packed("I", numpy.arange(4 * count + 1) * 3),
        outcome_state=packed("I", outcomes),
        outcome_probability=packed("d", numpy.tile([0.8, 0.1, 0.1], 4 * count)),
        labels=[Label(name="pickup", states=[0]), Label(name="dropoff", states=[count - 1])],
        poses=packed("d", numpy.stack([x, y, 0 * x], axis=1)),
    )


class Bridge:
    """Each public method is a request."""

    def __init__(self, node):
        self.node = node
        self.links = {}
        self.output = threading.Lock()
        self.clock = node.create_publisher(Clock, "/clock", RELIABLE)

    def _tell(self, namespace, topic, message):
        event = {"namespace": namespace, "topic": topic, "message": plain(message)}
        with self.output:
            print(json.dumps(event), flush=True)

    def open(self, namespace):
        self.links[namespace] = Link(self.node, namespace, lambda topic, message: self._tell(namespace, topic, message))

    def connected(self, namespace):
        self._tell(namespace, "connected", self.links[namespace].connected())

    def model(self, namespace, model, fields=None):
        """`fields` replaces parts of the message. JSON has no NaN, so null stands for it."""
        message = mdp_message(model)
        for name, value in (fields or {}).items():
            setattr(message, name, [math.nan if v is None else v for v in value] if isinstance(value, list) else value)
        self.links[namespace].publishers["mdp"].publish(message)

    def floor(self, namespace, side, start=1):
        message = floor_message(side)
        message.initial_state = start
        self.links[namespace].publishers["mdp"].publish(message)

    def dead_ends(self, namespace, count):
        self.links[namespace].publishers["mdp"].publish(Mdp(choice_start=array("I", bytes(4 * (count + 1)))))

    def task(self, namespace, task):
        self.links[namespace].publishers["task"].publish(Task(**task))

    def description(self, namespace, text, name=""):
        publishers = self.links[namespace].publishers
        if "description" not in publishers:
            publishers["description"] = self.node.create_publisher(Mission, f"{namespace}/mission/description", LATCHED)
        publishers["description"].publish(Mission(name=name, text=text))

    def report(self, namespace, state, step):
        self.links[namespace].publishers["robot_state"].publish(RobotState(state=state, step=step))

    def command(self, namespace, text):
        self.links[namespace].publishers["command"].publish(String(data=text))

    def _call(self, namespace, kind, name, **fields):
        client = self.node.create_client(kind, f"{namespace}/mission/{name}")
        client.wait_for_service()
        self._tell(namespace, "answer", client.call(kind.Request(**fields)))

    def call(self, namespace, text):
        self._call(namespace, Command, "command", command=text)

    def get_description(self, namespace):
        self._call(namespace, GetMission, "get_description")

    def watch_overview(self, namespace):
        topic = f"{namespace}/mission/overview"
        self.node.create_subscription(Overview, topic, lambda m: self._tell(namespace, "overview", m), LATCHED)

    def set_clock(self, namespace, seconds):
        message = Clock()
        message.clock.sec = seconds
        self.clock.publish(message)

    def watch_markers(self, namespace):
        topic = f"{namespace}/mission/markers"
        self.node.create_subscription(MarkerArray, topic, lambda m: self._tell(namespace, "markers", m), LATCHED)

    def set_parameter(self, namespace, name, value, node="mission_planner"):
        client = self.node.create_client(SetParameters, f"{namespace}/{node}/set_parameters")
        client.wait_for_service()
        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        self._tell(namespace, "parameter", client.call(request).results[0])


def main():
    rclpy.init()
    node = rclpy.create_node("bridge")
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    threading.Thread(target=executor.spin, daemon=True).start()
    bridge = Bridge(node)
    for line in sys.stdin:
        request = json.loads(line)
        getattr(bridge, request.pop("request"))(**request)


if __name__ == "__main__":
    main()
