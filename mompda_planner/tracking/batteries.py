"""Which robots' batteries are cause for alarm."""

from collections.abc import Iterable
from enum import Enum, auto

from ..model.depot import Depot, RobotState
from ..model.station import Station
from .messages import RobotReport

NEARLY_FLAT = 0.05  # of the endurance


class Battery(Enum):
    FINE = auto()
    NEARLY_FLAT = auto()
    FLAT = auto()


def battery_of(report: RobotReport, depot: Depot, stations: Iterable[Station]) -> Battery:
    """A plan may bring a robot to a charger with nothing left, so there it is never flat."""
    if not depot.endurance or report.energy is None:
        return Battery.FINE
    if report.energy >= NEARLY_FLAT * depot.endurance:
        return Battery.FINE
    has_charger = any(station.charges and station.id == report.task for station in stations)
    if has_charger and report.state == RobotState.REFILLING:
        return Battery.FINE
    if report.energy > 0 or (has_charger and report.queueing):
        return Battery.NEARLY_FLAT
    return Battery.FLAT
