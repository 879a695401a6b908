"""Taking turns at a station's bays, from what the robots say, with or without a planner.

A robot that arrives takes a ticket above every other that it has heard of there, as in Lamport's
bakery. It goes in once fewer robots come before it than there are bays.
"""

from collections import defaultdict
from typing import NamedTuple

from ..model.depot import RobotState
from ..model.station import Station
from ..tracking.clocks import is_overtaken
from ..tracking.messages import RobotReport

# Seconds for robots that come at once to hear each other: a status there, and one back.
SETTLE_TIME = 1.0


class Turn(NamedTuple):
    """A robot's place in a queue. Turns sort in the order in which they are served."""

    ticket: int
    robot: str


class StationQueues:
    """A robot that is silent for `timeout` loses its turn, but keeps a bay until it is served."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._heard: dict[str, tuple[RobotReport, float]] = {}
        self._bound_for: dict[str, set[str]] = defaultdict(set)  # robots, by their stop

    def hear(self, report: RobotReport, now: float) -> None:
        old = self._heard.get(report.robot)
        if old and is_overtaken(report.stamp, old[0].stamp, self._timeout):
            return
        self.forget(report.robot)
        self._heard[report.robot] = report, now
        self._bound_for[report.task].add(report.robot)

    def forget(self, robot: str) -> None:
        if robot in self._heard:
            stop = self._heard.pop(robot)[0].task
            self._bound_for[stop].discard(robot)
            if not self._bound_for[stop]:
                del self._bound_for[stop]

    def bound_for(self, stop: str) -> list[str]:
        """Return the robots that are at a stop, or on their way to it."""
        return sorted(self._bound_for.get(stop, ()))

    def next_turn(self, station: Station, robot: str, now: float) -> Turn:
        tickets = (other.ticket for other in self._others(station, robot, now))
        return Turn(1 + max(tickets, default=0), robot)

    def has_room_for_all(self, station: Station, robot: str, now: float) -> bool:
        """Return whether there is a bay even if every robot bound for the station goes first."""
        return station.bays is None or len(self._others(station, robot, now)) < station.bays

    def has_bay_for(self, station: Station, turn: Turn, now: float) -> bool:
        before = [
            other
            for other in self._others(station, turn.robot, now)
            if _is_in_bay(other) or (other.queueing and Turn(other.ticket, other.robot) < turn)
        ]
        return station.bays is None or len(before) < station.bays

    def must_give_way(self, station: Station, turn: Turn, now: float) -> bool:
        """Return whether a robot has taken a bay that others hold, as after a gap in the radio."""
        if station.bays is None:
            return False
        holders = [
            other
            for other in self._others(station, turn.robot, now)
            if _is_in_bay(other) and Turn(other.ticket, other.robot) < turn
        ]
        return len(holders) >= station.bays

    def _others(self, station: Station, robot: str, now: float) -> list[RobotReport]:
        others = []
        for name in self._bound_for.get(station.id, ()):
            report, heard = self._heard[name]
            valid_for = self._timeout + (station.service_time if _is_in_bay(report) else 0.0)
            if name != robot and now - heard <= valid_for:
                others.append(report)
        return others


def _is_in_bay(report: RobotReport) -> bool:
    """A robot that reports a fault in a bay still has its ticket."""
    return report.state == RobotState.REFILLING or (report.ticket > 0 and not report.queueing)
