"""Sends each robot its route until it confirms the revision."""

from collections.abc import Iterable

from ..tracking.dispatch import Dispatch
from ..tracking.messages import RouteOrder
from .clock import Clock

_STOPS_PER_ROUND = 2_000  # so that a large fleet's routes do not hold up everything else
_STOPS_PER_ORDER = 40  # what an order costs, even if it is empty


class RouteSender:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._dispatch: Dispatch | None = None
        self._unconfirmed: dict[
            str, tuple[float, float] | None
        ] = {}  # when last sent, on both clocks

    @property
    def unconfirmed(self) -> list[str]:
        """The robots with work that have not confirmed it."""
        return [
            robot for robot in self._unconfirmed if self._dispatch and robot in self._dispatch.stops
        ]

    def take(self, dispatch: Dispatch, robots: Iterable[str]) -> None:
        self._dispatch = dispatch
        self._unconfirmed = dict.fromkeys([*dispatch.stops, *robots])

    def hear(self, robot: str, revision: int) -> None:
        if self._dispatch and revision == self._dispatch.revision:
            self._unconfirmed.pop(robot, None)
        elif self._dispatch:  # it may have restarted, and lost a route that it had confirmed
            self._unconfirmed.setdefault(robot, None)

    def due(self, period: float) -> list[RouteOrder]:
        now = self._clock.mission(), self._clock.steady()
        orders, room = [], _STOPS_PER_ROUND
        for robot, sent in list(self._unconfirmed.items()):
            if room <= 0 or self._dispatch is None:
                break
            if sent is None or now[0] - sent[0] >= period or now[1] - sent[1] >= period:
                orders.append(self._dispatch.order(robot))
                room -= _STOPS_PER_ORDER + len(orders[-1].stops)
                del self._unconfirmed[robot]
                self._unconfirmed[robot] = now  # to the back of the queue
        return orders
