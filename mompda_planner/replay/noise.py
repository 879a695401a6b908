"""Seeded errors in what was estimated."""

import random
from dataclasses import replace

from ..model import checks
from ..model.depot import Depot
from ..model.task import Task


class Noise:
    """Draws errors evenly between minus and plus a share."""

    def __init__(
        self, rates: float = 0.0, speeds: float = 0.0, seed: int = 0, drains: float = 0.0
    ) -> None:
        self._drains = checks.share("the error", drains)
        self._rates, self._speeds = (
            checks.share("the error", rates),
            checks.share("the error", speeds),
        )
        self._random = random.Random(seed)

    def task(self, task: Task) -> Task:
        factor = 1 + self._random.uniform(-self._rates, self._rates)
        return replace(task, growth_rate=min(task.growth_rate * factor, checks.LARGEST))

    def robot(self, depot: Depot) -> tuple[float, float]:
        """Return a robot's true speed and drain, each over its stated one."""
        speed = 1 + self._random.uniform(-self._speeds, self._speeds)
        return speed, 1 + (
            self._random.uniform(-self._drains, self._drains) if depot.endurance else 0
        )
