"""An action client that is polled, with one goal at a time."""

from collections.abc import Callable
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient

from ...agent.ports import GoalState
from ...tracking.messages import Visit


class PolledClient:
    def __init__(
        self,
        node: Any,
        kind: Any,
        name: str,
        make_goal: Callable[[Visit], Any],
        on_feedback: Callable[[Any], None] | None = None,
        explain: Callable[[Any], str] | None = None,
    ) -> None:
        self._client = ActionClient(node, kind, name)
        self._make_goal, self._on_feedback, self._log = make_goal, on_feedback, node.get_logger()
        self._name, self._explain = name, explain
        self._cancelled: object = None  # the last goal that was cancelled, until it ends
        self.failure = ""
        self._current: object = None  # answers to earlier goals may still come
        self._handle: Any = None
        self.state: GoalState | None = None
        self.result: Any = None

    @property
    def ready(self) -> bool:
        return bool(self._client.server_is_ready())

    @property
    def cancelling(self) -> bool:
        return self._cancelled is not None

    @property
    def task_done(self) -> bool:
        return bool(self.result and self.result.task_done)

    def send(self, goal: Visit) -> None:
        self.cancel()
        self._current, self._cancelled, self.state = object(), None, GoalState.SENT
        answer = self._client.send_goal_async(self._make_goal(goal), self._on_feedback)
        answer.add_done_callback(partial(self._answered, self._current))

    def cancel(self) -> None:
        if self.state in (GoalState.SENT, GoalState.ACTIVE):
            self._cancelled = self._current
        if self.state == GoalState.ACTIVE:
            self._handle.cancel_goal_async()
        self._current = self._handle = self.state = self.result = None

    def destroy(self) -> None:
        self._client.destroy()

    def _answered(self, goal: object, answer: Any) -> None:
        handle = answer.result()
        if not handle.accepted:
            self._end(goal, GoalState.REJECTED, f"{self._name} rejected the goal")
            return
        handle.get_result_async().add_done_callback(partial(self._ended, goal))
        if goal is self._current:
            self._handle, self.state = handle, GoalState.ACTIVE
        else:
            handle.cancel_goal_async()

    def _ended(self, goal: object, answer: Any) -> None:
        result = answer.result().result
        if goal is self._current:
            self.result = result
        if answer.result().status == GoalStatus.STATUS_SUCCEEDED:
            self._end(goal, GoalState.SUCCEEDED, "")
        else:
            why = self._explain(result) if self._explain else f"{self._name} aborted the goal"
            self._end(goal, GoalState.FAILED, why)

    def _end(self, goal: object, state: GoalState, failure: str) -> None:
        if goal is self._cancelled:
            self._cancelled = None
        elif goal is self._current:
            self.state, self.failure = state, failure
            if state == GoalState.FAILED:
                self._log.warning(failure)
