"""A radio that delays and loses messages."""

import heapq
import random
from typing import Generic, TypeVar

from ..model import checks

T = TypeVar("T")


class Radio(Generic[T]):
    """Loses a share of the messages, and holds the rest for up to `delay`, which reorders them."""

    def __init__(self, loss: float = 0.0, delay: float = 0.0, seed: int = 0) -> None:
        self._loss, self._delay = checks.share("the loss", loss), checks.amount("the delay", delay)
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
