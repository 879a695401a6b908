"""A robot in the world: where it is going, and what it has left."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.depot import Depot, RobotState
from ..model.plan import Stop
from ..model.travel.base import Place


class Step(NamedTuple):
    """A stop of a route, by its id."""

    at: str
    stay: float = (
        math.inf
    )  # seconds at most; otherwise until the task is done or the robot is served


@dataclass(eq=False)
class MovingRobot:
    id: str
    depot: Depot
    place: Place  # where it is, or where it last set out from
    ready: float
    number: int
    speed_factor: float  # its true speed over its stated one
    drain: float  # the energy that it really spends in a second
    payload: float  # these two are as of the time `as_of`
    energy: float
    as_of: float
    state: RobotState = RobotState.IDLE
    target: Place | None = None
    step: Step | None = None  # of the target, unless it is going there of its own accord
    departure: float = 0.0  # for the target; infinite once it is there
    arrival: float = 0.0
    due: float = math.inf  # when it next does something unprompted
    resting: bool = True  # then it spends no energy
    queueing: bool = False
    returns_made: int = 0  # to the task in hand, beyond its route
    ahead: deque[Step] = field(default_factory=deque)
    stops: list[Stop] = field(default_factory=list)  # those that it has left
    unreachable: set[str] = field(default_factory=set)

    def levels(self, now: float) -> tuple[float, float]:
        """Return its payload and its energy."""
        elapsed = max(0.0, now - self.as_of)
        spent = self.depot.ability * elapsed if self.state == RobotState.WORKING else 0.0
        drained = 0.0 if self.resting else self.drain * elapsed
        return (
            max(0.0, self.payload - spent) if self.depot.capacity else math.inf,
            max(0.0, self.energy - drained) if self.depot.endurance else math.inf,
        )

    def become(self, state: RobotState, now: float, *, resting: bool = False) -> None:
        self.payload, self.energy = self.levels(now)
        self.state, self.resting, self.as_of = state, resting, max(now, self.ready)
        self.due, self.queueing = math.inf, False
