"""The agent against a `work` hook whose first answers never arrive."""

import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from mompda_planner import msg
from mompda_planner.action import Work


class Losing:
    """rcl's server, but for the first answer of one kind, which is dropped as Fast DDS would."""

    def __init__(self, server, kind):
        self.server, self.method, self.lost = server, f"send_{kind}_response", []

    def __getattr__(self, name):
        if name == self.method and not self.lost:
            return lambda _, answer: self.lost.append(answer)
        return getattr(self.server, name)

    def __enter__(self):
        return self.server.__enter__()

    def __exit__(self, *error):
        return self.server.__exit__(*error)


class Hook:
    """Works until it is told to finish. With `forgets`, it does not run its first goal."""

    def __init__(self, bench, loses=None, forgets=False):
        self.offered, self.running, self.cancelled, self.finish = 0, [], [], Future()
        self.forgets = forgets
        self.server = ActionServer(
            bench.node,
            Work,
            "r1/work",
            self.work,
            goal_callback=self.admit,
            cancel_callback=self.cancel,
            callback_group=ReentrantCallbackGroup(),
        )
        self.link = self.server._handle = Losing(self.server._handle, loses)

    def admit(self, _):
        self.offered += 1
        return GoalResponse.REJECT if self.forgets and self.offered == 1 else GoalResponse.ACCEPT

    def cancel(self, goal):
        self.cancelled.append(goal.request.task_id)
        return CancelResponse.ACCEPT

    async def work(self, goal):
        self.running.append(goal.request.task_id)
        await self.finish
        goal.succeed()
        return Work.Result(task_done=True)


def send_to_work(bench, response_timeout=1):
    bench.start(
        "robot_agent",
        "r1",
        driver="cmd_vel",
        odom_origin=[0, 0, 0],
        odom_timeout=99,
        response_timeout=response_timeout,
    )
    bench.record(Twist, "r1/cmd_vel", 100)
    bench.publish("r1/odom", Odometry(), 10)
    bench.node.create_timer(0.05, lambda: bench.publish("r1/odom", Odometry()))
    visits = [msg.Visit(task_id="leak")]
    bench.publish("r1/route", msg.Route(robot_id="r1", revision=1, visits=visits))


@pytest.mark.parametrize(
    ("loses", "forgets"),
    [("goal", False), ("goal", True), ("result", False)],
    ids=["acceptance in rclpy", "acceptance in rclcpp", "result"],
)
def test_the_work_is_done_once_and_announced(bench, loses, forgets):
    hook, news = Hook(bench, loses, forgets), bench.record(msg.TaskArray, "tasks")
    hook.finish.set_result(None)
    send_to_work(bench)
    [task] = bench.wait(lambda: news)[0].tasks
    assert (task.id, task.status) == ("leak", msg.Task.DONE)
    assert (len(hook.link.lost), hook.running) == (1, ["leak"])


def test_a_goal_whose_acceptance_was_lost_is_cancelled_without_delay(bench):
    hook = Hook(bench, "goal")
    send_to_work(bench, response_timeout=999)
    bench.wait(lambda: hook.running)
    bench.publish("r1/route", msg.Route(robot_id="r1", revision=2))
    assert (bench.wait(lambda: hook.cancelled), len(hook.link.lost)) == (["leak"], 1)


def test_a_goal_that_its_server_has_forgotten_is_given_up(bench):
    hook, statuses = Hook(bench), bench.record(msg.RobotStatus, "robot_status", 100)
    send_to_work(bench)
    bench.wait(lambda: hook.running)
    hook.server._goal_handles.clear()  # as after a restart that was too quick to be seen
    status = bench.wait(lambda: next((s for s in statuses if s.unreachable_tasks), None))
    assert status.detail == "gave up on 'leak': work has forgotten the goal"
