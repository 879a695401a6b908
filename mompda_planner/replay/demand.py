"""One task's demand, as it grows and is worked off."""

import math

from ..model.task import outpaces


class Demand:
    """It is `level` at the time `as_of`, and changes at a steady rate until the crew does."""

    def __init__(self, level: float, growth_rate: float, as_of: float) -> None:
        self.level, self.growth_rate, self.as_of = level, growth_rate, as_of
        self.crew: dict[str, float] = {}  # each member's ability
        self.ability = 0.0

    @property
    def rate(self) -> float:
        net = self.growth_rate - self.ability
        return net if outpaces(self.ability, self.growth_rate) else max(net, 0.0)

    @property
    def completion(self) -> float:
        """When the present crew will finish, which may be never."""
        if not outpaces(self.ability, self.growth_rate):
            return math.inf
        return self.as_of + self.level / (self.ability - self.growth_rate)

    def at(self, time: float) -> float:
        return max(0.0, self.level + self.rate * max(0.0, time - self.as_of))

    def join(self, robot: str, ability: float, now: float) -> None:
        if robot not in self.crew:
            self._advance(now)
            self.crew[robot] = ability
            self.ability += ability

    def leave(self, robot: str, now: float) -> None:
        if robot in self.crew:
            self._advance(now)
            del self.crew[robot]
            self.ability = sum(self.crew.values())

    def measure(self, level: float, growth_rate: float, as_of: float) -> None:
        self.level, self.growth_rate, self.as_of = level, growth_rate, as_of

    def _advance(self, now: float) -> None:
        self.level, self.as_of = self.at(now), max(self.as_of, now)
