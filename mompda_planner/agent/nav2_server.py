"""Handing goals to one of Nav2's action servers, without ever waiting without end."""

from typing import Generic, Protocol, TypeVar

from .ports import Goal_contra, GoalState, PreemptingClient
from .settings import AgentSettings

Goal = TypeVar("Goal")


class Nav2Client(PreemptingClient[Goal_contra], Protocol):
    @property
    def error_code(self) -> int:
        """Of the goal, if it has failed. It is 0 where Nav2 gives none."""


class Nav2Server(Generic[Goal]):
    """`action` and `node` are its names, for messages. `refusal` says why it takes no goals."""

    def __init__(
        self, client: Nav2Client[Goal], action: str, node: str, settings: AgentSettings
    ) -> None:
        self.client, self.action, self._node, self._settings = client, action, node, settings
        self.refusal = ""
        self.last_goal: Goal | None = None
        self.sent = self.next_try = 0.0  # times

    def offer(self, goal: Goal, now: float, *, held: bool = False) -> None:
        """Send a goal if its time has come. It is `held` while another server ends a goal."""
        # Nav2 ends a cancelled goal together with any that has come since.
        wait = self._settings.response_timeout if held or self.client.cancelling else 0.0
        if self.client.ready and now >= self.next_try + wait:
            self.client.send(goal)
            self.last_goal, self.sent = goal, now

    def preempt(self, goal: Goal, now: float) -> None:
        self.client.preempt(goal)
        self.last_goal, self.sent = goal, now

    def has_taken(self, now: float) -> bool:
        """Return whether the server has taken the goal. One that it will not take is dropped."""
        client, timeout = self.client, self._settings.response_timeout
        if not client.ready and client.state != GoalState.SUCCEEDED:
            client.cancel()
        elif client.state == GoalState.REJECTED:
            self.refusal = f"Nav2 rejects goals: its {self._node} is not active"
            self.retry_later(now)
        elif client.state not in (None, GoalState.SENT):
            self.refusal = ""
            return True
        elif client.state == GoalState.SENT and now - self.sent > timeout:
            self.refusal = f"Nav2 did not answer a goal within {timeout:g} s"
            self.retry_later(now)
        return False

    def probe(self, goal: Goal | None, now: float) -> None:
        """Do one step of asking whether a refusal is over, with a goal that is then cancelled."""
        goal = goal or self.last_goal
        if self.has_taken(now):
            self.client.cancel()
        elif goal and self.client.state is None:
            self.offer(goal, now)

    def check(self, goal: Goal | None, now: float) -> str | None:
        """Do one step of a goal that should succeed at once. At its end, return any failure."""
        client, timeout = self.client, self._settings.response_timeout
        if not self.has_taken(now):
            if (goal := goal or self.last_goal) and client.state is None:
                self.offer(goal, now)
            return None
        if client.state == GoalState.ACTIVE and now - self.sent <= timeout:
            return None
        state, failure = client.state, client.failure
        self.retry_later(now)
        if state == GoalState.ACTIVE:
            return f"Nav2 did not arrive within {timeout:g} s"
        return failure if state == GoalState.FAILED else ""

    def retry_later(self, now: float) -> None:
        self.client.cancel()
        self.next_try = now + self._settings.retry_delay
