"""Whether a trip that Nav2 keeps failing counts against its task, or against the robot."""

import math

from ..model.travel.base import Point
from .nav2_errors import Cause
from .settings import AgentSettings

PROGRESS = 0.5  # metres after which earlier failures are forgotten, as Nav2's progress checker's


class Blame:
    """Once the retries are used up, the cause of the last failure decides.

    A check is a goal where the robot stands, which only a fault of the robot can fail. It decides
    where Nav2 tells no cause, and it ends a fault. But it needs no motors and no way out. So a
    robot that is in a wall, or fails trip after trip in one place, is not checked for `retry_after`
    seconds, unless it is moved.
    """

    def __init__(self, settings: AgentSettings) -> None:
        self.reason = ""  # of the last failure
        self.fault = ""  # of the robot
        self.on_task = False
        self._settings = settings
        self._failures = 0
        self._in_doubt = False
        self._position: Point | None = None
        self._failed_at: Point | None = None
        self._set_out = 0.0  # the time of the first try
        # A task that was given up is not tried again so soon, so a trip before this is another's.
        self._suspect_until = -math.inf
        self._next_check = -math.inf

    @property
    def stops_trip(self) -> bool:
        return self.on_task or self._in_doubt or bool(self.fault)

    def wants_check(self, now: float) -> bool:
        return self._in_doubt or (bool(self.fault) and now >= self._next_check)

    def hear_goal(self, now: float) -> None:
        """Note that a robot at rest is being sent off."""
        if not self._failures:
            self._set_out = now

    def forgive(self) -> None:
        """Forget the failures of this trip. A fault of the robot stays."""
        self._failures, self.on_task, self._in_doubt = 0, False, False

    def hear_position(self, position: Point | None) -> None:
        self._position, before = position, self._failed_at
        if position and (before is None or math.dist(position[:2], before[:2]) >= PROGRESS):
            self._suspect_until = self._next_check = -math.inf

    def hear_failure(self, reason: str, cause: Cause, now: float) -> None:
        self.reason = reason
        self._failures += 1
        if self._failures <= self._settings.retries:
            return
        again, later = self._set_out < self._suspect_until, now + self._settings.retry_after
        if cause == Cause.UNTOLD:
            self._in_doubt = True
        elif cause == Cause.ROBOT:
            self.fault, self._next_check = reason, later if again else now
        elif cause == Cause.WALLED_IN:
            self.fault, self._next_check = f"it is on no free cell of the map: {reason}", later
        elif cause == Cause.BLOCKED and again:
            self.fault, self._next_check = f"it cannot get away: {reason}", later
        else:
            self.on_task = True
        if self.fault or cause == Cause.BLOCKED:
            self._failed_at, self._suspect_until = self._position, later

    def hear_check(self, failure: str, now: float) -> None:
        """Take in how a check ended: with a failure, or with none."""
        on_task = self._in_doubt and not failure
        self.forgive()
        self.on_task = on_task
        if failure:
            self.fault = self.fault or (
                f"{failure}, even for a goal where the robot stands: see that it is localised, "
                "and that all of Nav2 is active"
            )
        elif self.fault:
            self.fault = ""
            if self._suspect_until > -math.inf:  # it has not been moved
                self._suspect_until = now + self._settings.retry_after
