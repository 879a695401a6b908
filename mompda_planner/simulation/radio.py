"""Seeded errors in what was estimated, and a radio that delays and loses messages."""

import heapq
import random
from dataclasses import replace
from typing import Generic, TypeVar

from ..model import checks
from ..model.errors import InputError
from ..model.task import Task

T = TypeVar("T")


def _share(field: str, value: float) -> float:
    if checks.amount(field, value) >= 1:
        raise InputError(f"{field} must be a share below 1, such as 0.1, and is {value:g}")
    return value


class Noise:
    """Draws errors evenly between minus and plus a share."""

    def __init__(self, rates: float = 0.0, speeds: float = 0.0, seed: int = 0) -> None:
        self._rates, self._speeds = _share("the error", rates), _share("the error", speeds)
        self._random = random.Random(seed)

    def task(self, task: Task) -> Task:
        factor = 1 + self._random.uniform(-self._rates, self._rates)
        return replace(task, growth_rate=min(task.growth_rate * factor, checks.LARGEST))

    def haste(self) -> float:
        """Return a robot's true speed over its stated one."""
        return 1 + self._random.uniform(-self._speeds, self._speeds)


class Radio(Generic[T]):
    """Loses a share of the messages, and holds the rest for up to `delay`, which reorders them."""

    def __init__(self, loss: float = 0.0, delay: float = 0.0, seed: int = 0) -> None:
        self._loss, self._delay = _share("the loss", loss), checks.amount("the delay", delay)
        self._random = random.Random(seed)
        self._in_flight: list[tuple[float, int, T]] = []
        self._sent = 0

    def send(self, message: T, now: float) -> None:
        self._sent += 1
        if self._random.random() >= self._loss:
            heapq.heappush(
                self._in_flight, (now + self._random.random() * self._delay, self._sent, message)
            )

    def receive(self, now: float) -> list[T]:
        arrived = []
        while self._in_flight and self._in_flight[0][0] <= now:
            arrived.append(heapq.heappop(self._in_flight)[2])
        return arrived
