"""The `nav2` driver: sends goals to a navigation stack, and never waits without end."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model.travel.base import Point
from ..tracking.messages import Visit
from .ports import GoalClient, GoalState, Outcome

_SLOWEST = 4  # times the planned travel time, on top of goal_timeout


@dataclass(frozen=True)
class Timeouts:
    """Seconds, and a count."""

    server_timeout: float = 10.0
    response_timeout: float = 5.0
    goal_timeout: float = 60.0
    retry_delay: float = 1.0
    retries: int = 2


class Nav2Driver:
    """A goal that fails counts against its task. One that is not taken counts against the robot.

    Nav2 rejects goals only while it is inactive. The planner then takes the robot's route away, so
    the driver keeps asking with a goal where the robot stands, and cancels it once it is taken.
    """

    def __init__(
        self, client: GoalClient[Visit], timeouts: Timeouts, position: Callable[[], Point | None]
    ) -> None:
        self.reason = ""
        self._client, self._timeouts, self._position = client, timeouts, position
        self._stop: Visit | None = None
        self._last_goal: Visit | None = None
        self._allowed = self._sent = self._next_try = 0.0
        self._failures = 0
        self._refusal = ""
        self._absent_since: float | None = None

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self._client.cancel()
        self._stop, self._failures, self._next_try = stop, 0, now
        self._allowed = self._timeouts.goal_timeout + _SLOWEST * expected

    def halt(self) -> None:
        self._client.cancel()
        self._stop = None

    def fault(self, now: float) -> str:
        if self._client.ready:
            self._absent_since = None
        elif self._absent_since is None:
            self._absent_since = now
        elif now - self._absent_since > self._timeouts.server_timeout:
            return "there is no navigate_to_pose server"
        if self._refusal and self._stop is None and self._last_goal:
            here = self._position()
            if self._offer(Visit("", here) if here else self._last_goal, now):
                self._client.cancel()
        return self._refusal

    def poll(self, now: float) -> Outcome:
        if self._stop and self._offer(self._stop, now):
            state = self._client.state
            if state == GoalState.SUCCEEDED:
                return Outcome.ARRIVED
            if state == GoalState.FAILED or now - self._sent > self._allowed:
                late = f"Nav2 did not arrive within {self._allowed:.0f} s"
                self.reason = self._client.failure if state == GoalState.FAILED else late
                self._failures += 1
                self._retry_later(now)
        return Outcome.GAVE_UP if self._failures > self._timeouts.retries else Outcome.UNDER_WAY

    def _offer(self, goal: Visit, now: float) -> bool:
        """Do one step of handing a goal over, and return whether the server has taken it."""
        client, timeout = self._client, self._timeouts.response_timeout
        if not client.ready and client.state != GoalState.SUCCEEDED:
            client.cancel()
        elif client.state is None:
            # Nav2 ends a cancelled goal together with any that has come since.
            if now >= self._next_try + (timeout if client.cancelling else 0):
                client.send(goal)
                self._last_goal, self._sent = goal, now
        elif client.state == GoalState.REJECTED:
            self._refusal = "Nav2 rejects goals: its bt_navigator is not active"
            self._retry_later(now)
        elif client.state != GoalState.SENT:
            self._refusal = ""
            return True
        elif now - self._sent > timeout:
            self._refusal = f"Nav2 did not answer a goal within {timeout:g} s"
            self._retry_later(now)
        return False

    def _retry_later(self, now: float) -> None:
        self._client.cancel()
        self._next_try = now + self._timeouts.retry_delay
