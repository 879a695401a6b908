"""What a node says about its own health."""

from collections import deque
from dataclasses import dataclass, field
from enum import IntEnum

from ..model.errors import Shortfall

_REFUSALS_SHOWN = 10
_REFUSAL_LIFE = 60.0  # real seconds for which a refusal raises the level


class Level(IntEnum):
    OK = 0
    WARN = 1
    ERROR = 2


@dataclass(frozen=True)
class Finding:
    name: str
    level: Level
    message: str
    values: dict[str, str] = field(default_factory=dict)


class Refusals:
    def __init__(self) -> None:
        self._recent: deque[str] = deque(maxlen=_REFUSALS_SHOWN)
        self._count, self._last = 0, 0.0

    def add(self, reason: str, steady: float) -> bool:
        """Record a refusal, and return whether it is new enough to log."""
        fresh = reason not in self._recent or steady - self._last > _REFUSAL_LIFE
        if reason in self._recent:
            self._recent.remove(reason)
        self._recent.append(reason)
        self._count, self._last = self._count + 1, steady
        return fresh

    def finding(self, steady: float) -> Finding:
        values = {"refused": str(self._count)} | {
            f"refusal {n}": text for n, text in enumerate(reversed(self._recent), 1)
        }
        if self._recent and steady - self._last <= _REFUSAL_LIFE:
            return Finding("input", Level.ERROR, f"refused {self._recent[-1]}", values)
        return Finding("input", Level.OK, "nothing refused lately", values)


def level_of(shortfall: Shortfall) -> Level:
    """Return how grave it is. What is given up is part of the plan, and no fault of it."""
    return Level.WARN if shortfall.awaits_robots or shortfall.given_up else Level.ERROR
