"""An action server for tests: `action_server.py nav2|job NAME [reject|mute|slow|auto]`.

It prints each goal, and ends it as the next line of input says: succeed, abort, or preempt (a cancellation that the
client did not ask for). A navigation can be cancelled. A job cannot.
With `reject` it rejects the first goal. With `mute` it takes the first goal but drops the answer that says so.
With `slow` it takes 4 s to accept the first goal. With `auto` every goal succeeds by itself, after a moment.
"""

import json
import queue
import sys
import threading
import time

import rclpy
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor
from rondo_planner.action import DoJob


def tell(event, **fields):
    sys.stdout.write(json.dumps({"event": event, **fields}) + "\n")


class Muted:
    """Loses one answer, as DDS does while a client is being discovered."""

    def __init__(self, handle):
        self.handle = handle

    def __getattr__(self, name):
        return getattr(self.handle, name)

    def __enter__(self):
        return self.handle.__enter__()

    def __exit__(self, *error):
        return self.handle.__exit__(*error)

    def send_goal_response(self, header, response):
        self.send_goal_response = self.handle.send_goal_response


class Server:
    def __init__(self, node, kind, name, quirk=None):
        self.rejections = int(quirk == "reject")
        self.hesitation = 4 * (quirk == "slow")
        self.is_automatic = quirk == "auto"
        self.verdicts = queue.Queue()
        self.is_job = kind == "job"
        if self.is_job:
            self.type = DoJob
        else:
            from nav2_msgs.action import NavigateToPose

            self.type = NavigateToPose
        callbacks = {"goal_callback": self.consider, "cancel_callback": self.cancel}
        server = ActionServer(node, self.type, name, self.execute, callback_group=ReentrantCallbackGroup(), **callbacks)
        if quirk == "mute":
            server._handle = Muted(server._handle)

    def consider(self, goal):
        time.sleep(self.hesitation)
        self.hesitation = 0
        self.rejections -= 1
        return GoalResponse.REJECT if self.rejections >= 0 else GoalResponse.ACCEPT

    def cancel(self, handle):
        tell("cancel")
        return CancelResponse.REJECT if self.is_job else CancelResponse.ACCEPT

    def execute(self, handle):
        goal = handle.request
        if self.is_job:
            tell("goal", job=goal.job, state=goal.state, step=goal.step)
        else:
            position, turn = goal.pose.pose.position, goal.pose.pose.orientation
            tell("goal", x=position.x, y=position.y, z=turn.z, frame=goal.pose.header.frame_id, tree=goal.behavior_tree)
        if self.is_automatic:
            time.sleep(0.2)
            return self.end(handle, "succeed")
        while not handle.is_cancel_requested:
            try:
                return self.end(handle, self.verdicts.get(timeout=0.02))
            except queue.Empty:
                continue
        handle.canceled()
        return self.type.Result()

    def end(self, handle, verdict):
        if verdict == "succeed":
            handle.succeed()
            return self.type.Result()
        if verdict == "preempt":
            handle._update_state(rclpy.action.server.GoalEvent.CANCEL_GOAL)
            handle.canceled()
            return self.type.Result()
        handle.abort()
        return (
            DoJob.Result(message="no parcel") if self.is_job else self.type.Result(error_code=208, error_msg="no path")
        )


def main():
    rclpy.init()
    kind, name, *rest = rclpy.utilities.remove_ros_args()[1:]
    node = rclpy.create_node(f"{kind}_server")
    server = Server(node, kind, name, *rest)
    threading.Thread(target=rclpy.spin, args=[node, MultiThreadedExecutor(4)], daemon=True).start()
    for line in sys.stdin:
        server.verdicts.put(json.loads(line))


if __name__ == "__main__":
    main()
