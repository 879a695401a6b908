"""Sends the releases when they change, and again and again, as a message may be lost."""

import math

from ..tracking.messages import Release
from .clock import Clock

_REPEAT_PERIOD = 0.2  # seconds


class Releases(tuple[Release, ...]):
    """Those of every robot that has a track."""


class ReleaseSender:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._last: list[tuple[str, int, float, str]] = []
        self._sent = -math.inf, -math.inf  # on both clocks

    def due(self, releases: list[Release]) -> list[Releases]:
        now = self._clock.mission(), self._clock.steady()
        gist = [(r.robot, r.revision, r.end, r.waits_for) for r in releases]
        is_stale = max(now[0] - self._sent[0], now[1] - self._sent[1]) >= _REPEAT_PERIOD
        if not releases or not (is_stale or gist != self._last):
            return []
        self._last, self._sent = gist, now
        return [Releases(releases)]
