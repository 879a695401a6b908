"""The share of each battery that a live plan leaves alone, so that robots can keep to it."""

from collections.abc import Mapping

import numpy as np

from ..model.scenario import Scenario
from ..model.travel.base import Place

_REACTION = 2.0  # seconds of energy; a robot looks at its battery only now and then
_MOST, _MOST_FOR_DELAY = 0.99, 0.25


def reserve_for(scenario: Scenario, margins: Mapping[str, float], delay: float = 0.0) -> float:
    """Return the least reserve with which no robot's own margin turns it for a charger early.

    A robot keeps `margin` times the energy for its way to a charger. A plan that spends that
    energy would lose its crews in mid-task. On a floor it is the planner that turns it, which takes
    `delay` seconds more.
    """
    chargers: list[Place] = [station for station in scenario.stations if station.charges]
    places: list[Place] = [*scenario.tasks, *scenario.stations]
    kinds = {
        (depot.base, depot.speed, depot.endurance, margins[robot])
        for depot in scenario.depots
        for robot in depot.names
        if depot.endurance and margins.get(robot, 0.0) >= 1
    }
    reserve = 0.0
    for base, speed, endurance, margin in kinds if places else ():
        lengths = scenario.travel.lengths(places, chargers or [base]).min(axis=0)
        ways = lengths * scenario.travel.pace(speed)
        longest = float(np.max(ways[2 * ways <= endurance], initial=0.0))  # of those in range
        reaction = margin * _REACTION + min(delay, _MOST_FOR_DELAY * endurance)
        reserve = max(reserve, ((margin - 1) * longest + reaction) / endurance)
    return min(reserve, _MOST)
