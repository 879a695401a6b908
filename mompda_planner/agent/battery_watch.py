"""When a robot must turn for a charger, whatever its route says."""

import math
from typing import NamedTuple

from ..model.station import Station
from ..model.travel.base import Place
from ..replay.refilling import RefillRule
from ..tracking.batteries import NEARLY_FLAT
from .gauges import Gauges

LOOK_PERIOD = 0.5  # seconds between looks at the way to a charger, at least
_LONGEST_PAUSE = 0.05  # of the endurance, between looks
_REAL_DRAIN = 0.01  # of the endurance; a parked robot that has lost this much is not at rest


class _Look(NamedTuple):
    time: float
    rule: RefillRule
    needed: float  # energy for the way to a charger


class BatteryWatch:
    """A look may be a search of the map, so there are few while the battery is far from empty."""

    def __init__(self, gauges: Gauges) -> None:
        self.due = math.inf  # when it should be asked again
        self.ran_short = False  # and has not been charged since
        self._gauges = gauges
        self._look: _Look | None = None
        self._parked_with: float | None = None

    def rest(self) -> None:
        """Stop watching, as the robot is at a charger or on its way to one."""
        self.due, self._parked_with = math.inf, None

    def refuge(self, rule: RefillRule, here: Place, now: float, *, idle: bool) -> Place | None:
        """Return where a robot must go now, if anywhere. An idle one does not wait to the last."""
        energy, endurance = self._gauges.energy, rule.depot.full[1]
        usable = energy - (NEARLY_FLAT * endurance if idle else 0.0)
        # The way back grows by a second for each second of driving, or two for a fast robot.
        growth = 2 * rule.caution
        look, self._parked_with = self._look, None
        if (
            look is None
            or look.rule != rule
            or now >= look.time + _LONGEST_PAUSE * endurance
            or (
                now >= look.time + LOOK_PERIOD
                and usable <= look.needed + growth * (now - look.time)
            )
        ):
            look = self._look = _Look(now, rule, rule.keep(here, energy))
        if usable <= look.needed < math.inf:
            self._look, self.ran_short = None, True
            return rule.refuge(here, energy)
        slack = usable - look.needed - growth * (now - look.time)
        pause = min(slack / (growth + self._gauges.drain), _LONGEST_PAUSE * endurance)
        self.due = now + max(LOOK_PERIOD, pause) if look.needed < math.inf else math.inf
        return None

    def charger_when_parked(self, rule: RefillRule, here: Place, radius: float) -> Station | None:
        """Return where a robot that rests at its depot or by a charger must charge, if anywhere.

        It leaves its depot only if it came for want of a charger, or its battery is really falling.
        """
        energy, endurance = self._gauges.energy, rule.depot.full[1]
        self.due, self._look = math.inf, None
        self._parked_with = max(energy, self._parked_with or 0.0)
        charger = rule.refuge(here, energy)
        if not isinstance(charger, Station):
            return None
        low = energy <= rule.keep(here, energy) + NEARLY_FLAT * endurance
        beside = math.dist(here.position, charger.position) <= radius
        falling = energy < self._parked_with - _REAL_DRAIN * endurance
        return charger if self.ran_short or (low and (beside or falling)) else None
