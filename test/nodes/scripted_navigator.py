"""A NavigateToPose server with the manners of Nav2's, whose drives end as a script says.

usage: scripted_navigator.py NAMESPACE STEP...      The last step repeats.

As in nav2_util's SimpleActionServer under bt_navigator:

- It can be discovered while it is inactive, and then rejects every goal. It starts so, and
  SIGUSR1 activates or deactivates it. Deactivating aborts the goals.
- It runs one goal, and holds one pending, which preempts the first at the next loop.
- Halting after a cancel takes a while, and then ends the pending goal too.
- A failure has an error code and no message, as on Jazzy.

A drive that arrives begins once its feedback has a listener, as a real one outlasts discovery.
"""

import itertools
import signal
import sys
import time

import rclpy
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

DRIVE, HALT = 0.2, 0.4  # seconds
NO_VALID_PATH = 208


class Nav2Driver:
    def __init__(self, node, steps):
        self.script = itertools.chain(steps, itertools.repeat(steps[-1]))
        self.active = False
        self.current = self.pending = self.halted_at = None
        self.node, self.results = node, {}
        node.create_timer(0.01, self.loop)
        ActionServer(
            node,
            NavigateToPose,
            "navigate_to_pose",
            self.result_of,
            goal_callback=self.admit,
            handle_accepted_callback=self.accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )

    def toggle(self, *_):
        self.active = not self.active

    def admit(self, request):
        if not self.active:
            say("reject", request)
        return GoalResponse.ACCEPT if self.active else GoalResponse.REJECT

    def accept(self, goal):
        self.results[id(goal)] = Future()
        goal.execute()
        if self.current is None:
            self.begin(goal)
        else:
            self.terminate(self.pending)
            self.pending = goal

    async def result_of(self, goal):
        result = self.results[id(goal)]
        await result
        return result.result()

    def begin(self, goal):
        self.current, self.pending, self.began = goal, None, time.monotonic()
        self.step = next(self.script)
        say(self.step, goal.request)

    def terminate(self, goal, code=0):
        if goal:
            say("cancelled" if goal.is_cancel_requested else "aborted", goal.request)
            (goal.canceled if goal.is_cancel_requested else goal.abort)()
            self.results[id(goal)].set_result(NavigateToPose.Result(error_code=code))

    def loop(self):
        goal, now = self.current, time.monotonic()
        if goal is None:
            return
        if self.halted_at:
            if now >= self.halted_at:
                self.terminate(goal), self.terminate(self.pending)
                self.current = self.pending = self.halted_at = None
        elif not self.active or (self.pending or goal).is_cancel_requested:
            self.halted_at = now + HALT
        elif self.pending:
            self.terminate(goal)
            self.begin(self.pending)
        elif self.step == "fail":
            self.terminate(goal, NO_VALID_PATH)
            self.current = None
        elif not self.node.count_subscribers("navigate_to_pose/_action/feedback"):
            self.began = now
        elif self.step == "arrive":
            goal.publish_feedback(NavigateToPose.Feedback(current_pose=goal.request.pose))
            if now - self.began > DRIVE:
                goal.succeed()
                self.results[id(goal)].set_result(NavigateToPose.Result())
                self.current = None


def say(event, request):
    assert request.pose.header.frame_id == "map"
    print(f"{event} {request.pose.pose.position.x:.0f}", flush=True)


rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
node = rclpy.create_node("bt_navigator", namespace=sys.argv[1])
signal.signal(signal.SIGUSR1, Nav2Driver(node, sys.argv[2:]).toggle)
print("inactive", flush=True)
rclpy.spin(node)
