"""How near to empty a plan takes its robots' batteries."""

from typing import NamedTuple

from ..model.errors import listed
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..replay.timetable import Stay, Timetable
from ..tracking.batteries import NEARLY_FLAT
from .durations import spoken

_MOST_NAMED = 6


class Low(NamedTuple):
    """The moment at which a robot's battery is lowest."""

    share: float
    seconds: float  # that it would still last
    robot: str
    place: str
    on_arrival: bool  # or else on leaving

    @property
    def in_words(self) -> str:
        left = spoken(self.seconds) if self.seconds >= 1 else "under 1 s"
        share = f"{self.share:.0%}" if self.share >= 0.01 else "under 1%"
        moment = "reaches" if self.on_arrival else "leaves"
        return f"{self.robot} {moment} {self.place} with {left} of battery left ({share})"


def lows_of(timetable: Timetable) -> list[Low]:
    """Return the lowest point of each robot that has a battery, the lowest first."""
    return sorted(
        _low(robot, stays, endurance)
        for robot, stays in timetable.stays.items()
        if stays and (endurance := timetable.depots[robot].endurance)
    )


def nearly_flat(scenario: Scenario, plan: Plan) -> list[Low]:
    if not any(depot.endurance for depot in scenario.depots):
        return []
    return [low for low in lows_of(Timetable.of(scenario, plan)) if low.share < NEARLY_FLAT]


def low_battery_warning(scenario: Scenario, plan: Plan) -> str:
    """Return nothing unless a battery falls so low that a small delay would strand its robot."""
    if not (lows := nearly_flat(scenario, plan)):
        return ""
    others = [low.robot for low in lows[1:]]
    falls = "falls" if len(others) == 1 else "fall"
    also = f", and {listed(others, _MOST_NAMED)} also {falls} under {NEARLY_FLAT:.0%}"
    return (
        f"{lows[0].in_words}{also if others else ''}. A small delay would leave it flat: "
        "plan again with --reserve 0.1, which keeps a tenth of each battery unused"
    )


def _low(robot: str, stays: list[Stay], endurance: float) -> Low:
    stay = min(stays, key=lambda stay: min(stay.energy))
    arriving, leaving = stay.energy
    seconds = max(0.0, min(arriving, leaving))
    return Low(seconds / endurance, seconds, robot, stay.stop.at, arriving <= leaving)
