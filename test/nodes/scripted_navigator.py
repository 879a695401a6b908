"""Nav2's two action servers, with their manners, and drives that end as a script says.

usage: scripted_navigator.py NAMESPACE STEP...      The last step repeats.

As in nav2_util's SimpleActionServer under bt_navigator and controller_server:

- It can be discovered while it is inactive, and then rejects every goal. It starts so, and
  SIGUSR1 activates or deactivates it. Deactivating aborts the goals.
- It runs one goal, and holds one pending, which preempts the first at the next loop.
- Halting after a cancel takes a while, and then ends the pending goal too.
- A failure has an error code and no message, as on Jazzy.

A drive that arrives begins once its feedback has a listener, as a real one outlasts discovery.

A path is driven by nav2_controller.py's robot. If START is set, to "x y", it stands there, and
`odom` has another origin than the map. AMCL then latches a pose for each quarter of a metre.

With START=loopback it is as Nav2 was seen to be on nav2_loopback_sim. Only `tf` tells the pose, and
only once `initialpose` has given one. Until then the navigator accepts each goal and aborts it
with no error code, and the controller does so with TF_ERROR.
"""

import itertools
import math
import os
import signal
import sys
import time

import rclpy
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped
from nav2_controller import Controller
from nav2_msgs.action import FollowPath, NavigateToPose
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from tf2_msgs.msg import TFMessage

from mompda_planner.agent.pose import Pose
from mompda_planner.nodes.support import from_ros, to_ros
from mompda_planner.nodes.support.subscriptions import latched

DRIVE, HALT, LOOP = 0.2, 0.4, 0.02  # seconds
NO_CODE, TF_ERROR, FAILED_TO_MAKE_PROGRESS, NO_VALID_PATH = 0, 102, 105, 208
ODOM_ORIGIN = Pose(-7, 3, 1)
AMCL_STEP = 0.25  # metres


class Server:
    def __init__(self, node, kind, name, script):
        self.node, self.kind, self.script = node, kind, script
        self.active, self.localised = False, True
        self.current = self.pending = self.halted_at = None
        self.results = {}
        node.create_timer(LOOP, self.loop)
        ActionServer(
            node,
            kind,
            name,
            self.result_of,
            goal_callback=self.admit,
            handle_accepted_callback=self.accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )

    def admit(self, request):
        if not self.active:
            self.say("reject", request)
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
        self.say(self.step, goal.request)

    def terminate(self, goal, code=0):
        if goal:
            self.say("cancelled" if goal.is_cancel_requested else "aborted", goal.request)
            (goal.canceled if goal.is_cancel_requested else goal.abort)()
            self.results[id(goal)].set_result(self.kind.Result(error_code=code))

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
        elif self.step == "fail" or not self.localised:
            self.terminate(goal, self.failure if self.localised else self.lost)
            self.current = None
        elif self.step == "arrive" and self.drive(goal, now):
            goal.succeed()
            self.results[id(goal)].set_result(self.kind.Result())
            self.current = None

    def say(self, event, request):
        pose = self.last_pose(request)
        assert pose.header.frame_id == "map"
        print(f"{event} {pose.pose.position.x:.0f}", flush=True)


class BtNavigator(Server):
    failure, lost = NO_VALID_PATH, NO_CODE

    def __init__(self, node, script):
        super().__init__(node, NavigateToPose, "navigate_to_pose", script)

    def last_pose(self, request):
        return request.pose

    def drive(self, goal, now):
        if not self.node.count_subscribers("navigate_to_pose/_action/feedback"):
            self.began = now
            return False
        goal.publish_feedback(NavigateToPose.Feedback(current_pose=goal.request.pose))
        return now - self.began > DRIVE


class ControllerServer(Server):
    failure, lost = FAILED_TO_MAKE_PROGRESS, TF_ERROR

    def __init__(self, node, script, start):
        super().__init__(node, FollowPath, "follow_path", script)
        self.robot, self.fixed_at = Controller(Pose(*start or (0, 0)), speed=2.0), None
        if start:
            self.odom = node.create_publisher(Odometry, "odom", 10)
            self.amcl = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", latched())
            node.create_timer(LOOP, self.localise)

    def last_pose(self, request):
        assert request.path.header.frame_id == "map"
        return request.path.poses[-1]

    def begin(self, goal):
        super().begin(goal)
        self.robot.set_plan([from_ros.pose(each.pose) for each in goal.request.path.poses])

    def drive(self, goal, now):
        if self.robot.step(LOOP):
            return True
        # Jazzy looks for the odometry's pose among those of the path, which are on the map.
        left = self.robot.distance_to_goal(ODOM_ORIGIN.inverse().then(self.robot.pose))
        goal.publish_feedback(FollowPath.Feedback(distance_to_goal=left, speed=self.robot.speed))
        return False

    def localise(self):
        pose, now = self.robot.pose, time.time()
        odometry, local = (
            Odometry(header=to_ros.header(now, "odom")),
            ODOM_ORIGIN.inverse().then(pose),
        )
        odometry.pose.pose = to_ros.pose(local[:2], local.yaw)
        self.odom.publish(odometry)
        if self.fixed_at is None or math.dist(pose[:2], self.fixed_at[:2]) > AMCL_STEP:
            fix, self.fixed_at = PoseWithCovarianceStamped(header=to_ros.header(now, "map")), pose
            fix.pose.pose = to_ros.pose(pose[:2], pose.yaw)
            self.amcl.publish(fix)


class Loopback:
    """Its odometry stays where it is when the robot is given a new pose."""

    ODOMETRY = Pose(3, -4, 2)

    def __init__(self, node, servers):
        self.servers, self.origin = servers, None
        for server in servers:
            server.localised = False
        self.tf = node.create_publisher(TFMessage, "tf", 100)
        node.create_subscription(PoseWithCovarianceStamped, "initialpose", self.place, latched())
        node.create_timer(LOOP, self.broadcast)

    def place(self, message):
        self.origin = from_ros.pose(message.pose.pose).then(self.ODOMETRY.inverse())
        for server in self.servers:
            server.localised = True

    def broadcast(self):
        if self.origin:
            self.send("map", "odom", self.origin, time.time() + LOOP)
        self.send("odom", "base_footprint", self.ODOMETRY, time.time())

    def send(self, parent, child, pose, stamp):
        link = TransformStamped(header=to_ros.header(stamp, parent), child_frame_id=child)
        link.transform.translation.x, link.transform.translation.y = map(float, pose[:2])
        link.transform.rotation = to_ros.pose(pose[:2], pose.yaw).orientation
        self.tf.publish(TFMessage(transforms=[link]))


def toggle(*_):
    for server in servers:
        server.active = not server.active


rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
node = rclpy.create_node("nav2", namespace=sys.argv[1])
script = itertools.chain(sys.argv[2:], itertools.repeat(sys.argv[-1]))
on_loopback = os.environ.get("START") == "loopback"
start = [] if on_loopback else [float(word) for word in os.environ.get("START", "").split()]
servers = BtNavigator(node, script), ControllerServer(node, script, start)
if on_loopback:
    Loopback(node, servers)
signal.signal(signal.SIGUSR1, toggle)
print("inactive", flush=True)
rclpy.spin(node)
