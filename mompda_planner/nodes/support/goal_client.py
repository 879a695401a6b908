"""An action client that is polled, with one goal at a time."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from uuid import uuid4

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from unique_identifier_msgs.msg import UUID

from ...agent.ports import GoalState


@dataclass(eq=False)
class _Goal:
    handle: Any
    ask_after: float  # seconds from its sending
    sent: float = field(default_factory=time.monotonic)
    cancelled: bool = False


class PolledClient:
    """A server drops its answers until it has discovered the client, which may already see it.

    rclpy then runs the goal all the same, and rclcpp forgets it. So a goal is known by an id of our
    own, and `ask_again` asks for its result after `ask_after` seconds, and as its age doubles.
    """

    def __init__(
        self,
        node: Any,
        kind: Any,
        name: str,
        ask_after: float,
        make_goal: Callable[[Any], Any],
        on_feedback: Callable[[Any], None] | None = None,
        explain: Callable[[Any], str] | None = None,
    ) -> None:
        self._client = ActionClient(node, kind, name)
        self._make_goal, self._on_feedback, self._log = make_goal, on_feedback, node.get_logger()
        self._name, self._ask_after, self._explain = name, ask_after, explain
        self._open: set[_Goal] = set()  # the goals whose end has not been heard
        self._current: _Goal | None = None
        self._cancelled: _Goal | None = None  # the last goal that was cancelled
        self.failure = ""
        self.state: GoalState | None = None
        self.result: Any = None

    @property
    def ready(self) -> bool:
        return bool(self._client.server_is_ready())

    @property
    def cancelling(self) -> bool:
        return self._cancelled in self._open

    @property
    def task_done(self) -> bool:
        return bool(self.result and self.result.task_done)

    def send(self, goal: Any) -> None:
        self.cancel()
        self.preempt(goal)

    def preempt(self, goal: Any) -> None:
        identity = UUID(uuid=list(uuid4().bytes))
        answer = self._client.send_goal_async(self._make_goal(goal), self._on_feedback, identity)
        self._current = _Goal(ClientGoalHandle(self._client, identity, None), self._ask_after)
        self._open.add(self._current)
        self._cancelled, self.state = None, GoalState.SENT
        answer.add_done_callback(partial(self._answered, self._current))

    def cancel(self) -> None:
        if self._current and self._current in self._open:
            self._cancelled = self._current
        for goal in self._open:  # one that was to be preempted may still be running
            if not goal.cancelled:
                goal.cancelled = True
                goal.handle.cancel_goal_async()
        self._current = self.state = self.result = None

    def ask_again(self) -> None:
        """Call this at a steady rate."""
        for goal in self._open:
            age = time.monotonic() - goal.sent
            if age > goal.ask_after and self.ready:
                goal.ask_after = 2 * age
                self._follow(goal)

    def destroy(self) -> None:
        self._client.destroy()

    def _follow(self, goal: _Goal) -> None:
        goal.handle.get_result_async().add_done_callback(partial(self._ended, goal))
        if goal.cancelled:  # the first cancel may have overtaken the goal
            goal.handle.cancel_goal_async()

    def _answered(self, goal: _Goal, answer: Any) -> None:
        if not answer.result().accepted:
            self._end(goal, GoalState.REJECTED, f"{self._name} rejected the goal")
            return
        self._follow(goal)
        if goal is self._current and self.state == GoalState.SENT:
            self.state = GoalState.ACTIVE

    def _ended(self, goal: _Goal, answer: Any) -> None:
        status, result = answer.result().status, answer.result().result
        if status == GoalStatus.STATUS_SUCCEEDED:
            self._end(goal, GoalState.SUCCEEDED, "", result)
        elif status != GoalStatus.STATUS_UNKNOWN:
            why = self._explain(result) if self._explain else f"{self._name} aborted the goal"
            self._end(goal, GoalState.FAILED, why, result)
        elif goal is self._current and self.state == GoalState.SENT:  # it is to be sent again
            self._open.discard(goal)
            self._current = self.state = None
        else:
            self._end(goal, GoalState.FAILED, f"{self._name} has forgotten the goal")

    def _end(self, goal: _Goal, state: GoalState, failure: str, result: Any = None) -> None:
        if goal is self._current and goal in self._open:
            self.state, self.failure, self.result = state, failure, result
            if state == GoalState.FAILED:
                self._log.warning(failure)
        self._open.discard(goal)
