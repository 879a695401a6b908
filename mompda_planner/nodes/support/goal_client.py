"""An action client that is polled, with one goal at a time."""

from collections.abc import Callable
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient

from ..agent.ports import GoalState
from ..model.messages import Stop


class PolledClient:
    def __init__(
        self,
        node: Any,
        kind: Any,
        name: str,
        make_goal: Callable[[Stop], Any],
        on_feedback: Callable[[Any], None] | None = None,
    ) -> None:
        self._client = ActionClient(node, kind, name)
        self._make_goal, self._on_feedback, self._log = make_goal, on_feedback, node.get_logger()
        self._name = name
        self._current: object = None  # answers to earlier goals may still come
        self._handle: Any = None
        self.state: GoalState | None = None
        self.result: Any = None

    @property
    def ready(self) -> bool:
        return bool(self._client.server_is_ready())

    @property
    def task_done(self) -> bool:
        return bool(self.result and self.result.task_done)

    def send(self, goal: Stop) -> None:
        self.cancel()
        self._current, self.state = object(), GoalState.SENT
        answer = self._client.send_goal_async(self._make_goal(goal), self._on_feedback)
        answer.add_done_callback(partial(self._answered, self._current))

    def cancel(self) -> None:
        if self.state == GoalState.ACTIVE:
            self._handle.cancel_goal_async()
        self._current = self._handle = self.state = self.result = None

    def destroy(self) -> None:
        self._client.destroy()

    def _answered(self, goal: object, answer: Any) -> None:
        handle = answer.result()
        if goal is not self._current:
            if handle.accepted:
                handle.cancel_goal_async()
        elif handle.accepted:
            self._handle, self.state = handle, GoalState.ACTIVE
            handle.get_result_async().add_done_callback(partial(self._ended, goal))
        else:
            self.state = GoalState.FAILED
            self._log.warning(f"{self._name} rejected the goal")

    def _ended(self, goal: object, answer: Any) -> None:
        if goal is self._current:
            self.result = answer.result().result
            succeeded = answer.result().status == GoalStatus.STATUS_SUCCEEDED
            self.state = GoalState.SUCCEEDED if succeeded else GoalState.FAILED
            if not succeeded:
                self._log.warning(
                    f"{self._name} did not finish the goal {getattr(self.result, 'error_msg', '')}"
                )
