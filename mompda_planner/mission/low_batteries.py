"""Which robots on a floor must turn for a charger, as none may do so by itself."""

from ..model.depot import Depot, RobotState
from ..model.traffic.rules import PARKING_RADIUS
from ..model.travel.base import Spot
from ..replay.refilling import RefillRule
from ..tracking.batteries import NEARLY_FLAT
from ..tracking.messages import RobotReport, Tracking
from ..tracking.zone_exits import is_closed
from .observations import Observations
from .settings import Settings
from .traffic_control import TrafficControl

_LOOKS = 4  # while what a robot has to spare is used up; each may be a search of the map
# Of the time that a robot is released ahead: for its word, a search, and its new route to arrive.
_REACTION = 2


class LowBatteries:
    def __init__(self, observations: Observations, control: TrafficControl) -> None:
        self._observations, self._control = observations, control
        # Each robot's energy at the last look, and that down to which it needs no other.
        self._looks: dict[str, tuple[float, float]] = {}

    def reaction(self, robot: str, settings: Settings) -> float:
        """Return the seconds that it may take to turn a robot round."""
        return _REACTION * settings.release_ahead * self._control.stretching(robot)

    def robots(self, settings: Settings) -> list[str]:
        return [
            robot
            for robot, contact in self._observations.heartbeats.contacts.items()
            if contact.available
            and self._is_low(contact.report, self._observations.depot_of(robot, settings), settings)
        ]

    def _is_low(self, report: RobotReport, depot: Depot, settings: Settings) -> bool:
        robot, energy = report.robot, report.energy
        if not depot.endurance or energy is None or report.position is None:
            return False
        if report.tracking == Tracking.NONE or report.state == RobotState.REFILLING:
            return False
        before, enough = self._looks.get(robot, (energy, energy))
        if enough < energy <= before:
            return False
        here, stations = Spot(report.position), self._observations.open_stations(settings)
        travel, caution = self._observations.travel(settings), max(1.0, report.energy_margin)
        spare = min(self.reaction(robot, settings), depot.endurance / 4)
        if report.state == RobotState.IDLE:
            spare += NEARLY_FLAT * depot.endurance
        if is_closed(travel, here.position):
            return False  # no way can be measured from there
        rule = RefillRule(depot, stations, travel, caution, spare)
        surely_lasts = (energy - settings.release_ahead) / caution
        if rule.refuge(here, surely_lasts) == depot.base and rule.is_safe(here, PARKING_RADIUS):
            return False  # it is home, and might run flat on its way to a charger
        to_spare = energy - rule.keep(here, energy)
        self._looks[robot] = energy, energy - max(0.0, to_spare) / _LOOKS
        return to_spare <= 0
