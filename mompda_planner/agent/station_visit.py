"""One robot's stop at a station: it waits for its turn, and is served."""

import math

from ..model.station import Station
from ..tracking.messages import Visit
from .ports import GoalClient, GoalState
from .station_queues import SETTLE_TIME, StationQueues, Turn


class StationVisit:
    """The `refill` hook serves the robot. Without one, it waits for the service time."""

    def __init__(self, robot: str, queues: StationQueues, hook: GoalClient[Visit]) -> None:
        self.due = math.inf  # when it should be polled again, if no robot and no hook has news
        self.robot, self._queues, self._hook = robot, queues, hook
        self._set_out = self._joined = self._seconds = 0.0
        self._turn: Turn | None = None
        self._served_from: float | None = None

    @property
    def queueing(self) -> bool:
        return self._turn is not None and self._served_from is None

    @property
    def ticket(self) -> int:
        return self._turn.ticket if self._turn else 0

    @property
    def failure(self) -> str:
        return self._hook.failure

    def set_out(self, now: float) -> None:
        """Note that the robot's status names a new stop from now on."""
        self._set_out = now

    def leave(self) -> None:
        self._hook.cancel()
        self._turn = self._served_from = None
        self.due = math.inf

    def poll(self, station: Station, visit: Visit, seconds: float, now: float) -> GoalState:
        """Do one step of the stop. Return ACTIVE, and in the end SUCCEEDED or FAILED.

        A service that began now would take `seconds`.
        """
        if self._turn is None:
            self._turn, self._joined = self._queues.next_turn(station, self.robot, now), now
        if self._served_from is not None and self._queues.must_give_way(station, self._turn, now):
            self._hook.cancel()
            self._served_from = None
        if self._served_from is None:
            if not self._may_enter(station, self._turn, now):
                return GoalState.ACTIVE
            self._served_from, self._seconds = now, seconds
        if not self._hook.ready:
            self.due = self._served_from + self._seconds
            return GoalState.SUCCEEDED if now >= self.due else GoalState.ACTIVE
        self.due = math.inf
        if self._hook.state is None:
            self._hook.send(visit)
        if self._hook.state in (GoalState.REJECTED, GoalState.FAILED):
            return GoalState.FAILED
        return GoalState.SUCCEEDED if self._hook.state == GoalState.SUCCEEDED else GoalState.ACTIVE

    def _may_enter(self, station: Station, turn: Turn, now: float) -> bool:
        if station.bays is None:
            return True
        # A robot with no rival need only have been heard to be on its way.
        unrivalled = self._queues.has_room_for_all(station, self.robot, now)
        settled = (self._set_out if unrivalled else self._joined) + SETTLE_TIME
        self.due = settled if now < settled else math.inf
        return now >= settled and self._queues.has_bay_for(station, turn, now)
