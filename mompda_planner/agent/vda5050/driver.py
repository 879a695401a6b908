"""Drives a vehicle by orders: what is released of a track is the base, and the rest the horizon."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from ...model.traffic.polyline import Corner, Polyline
from ...model.traffic.rules import GAP
from ...tracking.announcements import Announcements
from ...tracking.messages import Visit
from ..body import Body
from ..own_way import own_way
from ..ports import Outcome
from ..settings import AgentSettings
from .order_keeper import OrderKeeper
from .orders import Order
from .state import Position, State
from .vehicle import Vehicle

_SHORTEST_EDGE = 0.02  # metres
_UPDATE_PERIOD = 0.5  # seconds between the updates for a moving vehicle, at least
_HORIZON_NODES = 50  # at most, as a vehicle's memory for an order is limited
_PROGRESS = 0.1  # metres
_LEAST_LEEWAY = 0.25  # metres that even a small vehicle may be off its path


@dataclass
class _Trip:
    """Distances are metres of `path`."""

    path: Polyline
    driven: float
    end: float
    order_id: str = ""
    nodes: dict[str, float] = field(default_factory=dict)  # of the base, by id and in order

    @property
    def base_end(self) -> float:
        return next(reversed(self.nodes.values()))


class VehicleDriver:
    """A base cannot be changed. A new track begins with what was released of the last, so the
    order goes on across a replan. Any other change takes a cancel, and a new order.
    """

    def __init__(
        self,
        settings: AgentSettings,
        body: Body,
        announcements: Announcements,
        vehicle: Vehicle,
        orders: OrderKeeper,
    ) -> None:
        self.reason = ""
        self._settings, self._body, self._announcements = settings, body, announcements
        self._vehicle, self._orders = vehicle, orders
        self._trip: _Trip | None = None
        self._stop: Visit | None = None  # of a trip with no track
        self._now = self._updated = self._progressed = 0.0  # times
        self._progress_at: Corner = (0.0, 0.0)
        self._first_asked: float | None = None
        self._has_been_heard = False

    @property
    def driven(self) -> float:
        return self._trip.driven if self._trip else 0.0

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self.halt()
        self._stop, self._progressed = stop, now

    def follow(self, path: Polyline, start: float, now: float) -> None:
        old, trip = self._trip, _Trip(path, start, start)
        if old and self._orders.order(old.order_id) and _goes_on(old, trip):
            trip.order_id = old.order_id
            trip.nodes = {node: at - old.driven + start for node, at in old.nodes.items()}
        else:
            self.halt()
        self._trip, self._stop = trip, None

    def release(self, end: float, now: float) -> None:
        if self._trip:
            self._trip.end = max(self._trip.end, end)

    def halt(self) -> None:
        if self._trip:
            self._orders.drop(self._trip.order_id, self._now)
        self._trip = self._stop = None

    def fault(self, now: float) -> str:
        self._now = now
        self._first_asked = now if self._first_asked is None else self._first_asked
        self._has_been_heard |= self._vehicle.state is not None
        is_connecting = now < self._first_asked + self._settings.response_timeout
        return "" if is_connecting and not self._has_been_heard else self._orders.fault(now)

    def poll(self, now: float) -> Outcome:
        state, place, trip = self._vehicle.state, self._vehicle.place, self._trip
        if reason := self._orders.take_no_route():
            return self._give_up(reason)
        if state is None or place is None or self._orders.fault(now):
            self._progressed = now
            return Outcome.UNDER_WAY
        if trip and (order := self._orders.order(trip.order_id)):
            return self._drive(trip, order, state, place, now)
        self._progressed = now
        if self._orders.may_move_unwatched:
            return Outcome.UNDER_WAY
        if self._stop:
            return self._find_way(self._stop, place, now)
        return self._take_up(trip, place, now) if trip else Outcome.UNDER_WAY

    @property
    def _leeway(self) -> float:
        return max(self._body.track_radius, _LEAST_LEEWAY)

    def _find_way(self, stop: Visit, place: Position, now: float) -> Outcome:
        is_there = math.dist((place.x, place.y), (stop.spot or stop.position)[:2]) < _SHORTEST_EDGE
        if is_there:
            return Outcome.ARRIVED
        if not self._orders.make_way(now):
            return Outcome.UNDER_WAY
        way = own_way((place.x, place.y, 0.0), stop, self._announcements.travel)
        if way is None:
            return self._give_up("there is no way there")
        self._trip = _Trip(way, 0.0, way.length)
        return self._take_up(self._trip, place, now)

    def _take_up(self, trip: _Trip, place: Position, now: float) -> Outcome:
        """Start an order where the vehicle stands, if there is anywhere to go."""
        here = place.x, place.y
        along = trip.path.locate(here, trip.driven, trip.end, self._leeway)
        if along is None:
            return Outcome.STRAYED
        if trip.end - along < _SHORTEST_EDGE:
            trip.driven = trip.end
            return Outcome.ARRIVED
        trip.driven = along
        if self._orders.make_way(now):
            marks = _marks(trip.path, along, trip.end)
            if math.dist(here, trip.path.point_at(along)) > GAP * self._leeway:
                marks.insert(0, along)  # back to the track first
            order = Order.starting(
                here,
                place.map_id,
                base=_points(trip.path, marks),
                horizon=_horizon(trip.path, trip.end),
                speed=self._body.speed,
            )
            trip.order_id, trip.nodes = order.id, {order.nodes[0].id: along}
            self._send(trip, order, marks, now)
        return Outcome.UNDER_WAY

    def _drive(
        self, trip: _Trip, order: Order, state: State, place: Position, now: float
    ) -> Outcome:
        here = place.x, place.y
        if trip.base_end > trip.end + _SHORTEST_EDGE:  # a new stop lies within the base
            self._orders.drop(order.id, now)
            return Outcome.UNDER_WAY
        is_at_end = state.last_node == order.base[-1].id and not state.driving
        # With no track, a vehicle may go round what is in its way.
        leeway = math.inf if self._stop else self._leeway
        if trip.path.locate(here, trip.driven, trip.base_end, leeway) is None:
            return Outcome.STRAYED
        self._measure(trip, state, here, is_at_end=is_at_end)
        if is_at_end or math.dist(here, self._progress_at) > _PROGRESS:
            self._progressed, self._progress_at = now, here
        elif now > self._progressed + self._settings.goal_timeout:
            return self._give_up(f"it made no progress for {self._settings.goal_timeout:g} s")
        is_due = is_at_end or now >= self._updated + _UPDATE_PERIOD
        if is_due and self._orders.is_confirmed and self._orders.takes_orders:
            self._update(trip, order, now)
        return Outcome.ARRIVED if is_at_end and trip.driven >= trip.end else Outcome.UNDER_WAY

    def _measure(self, trip: _Trip, state: State, here: Corner, *, is_at_end: bool) -> None:
        """Bring `driven` up to date."""
        if is_at_end:
            is_all = trip.end - trip.base_end < _SHORTEST_EDGE
            trip.driven = trip.end if is_all else max(trip.driven, trip.base_end)
            return
        # Where a track turns back, only the nodes tell which way the vehicle is going.
        passed = trip.nodes.get(state.last_node, trip.driven)
        ahead = min((at for at in trip.nodes.values() if at > passed), default=trip.base_end)
        along = trip.path.locate(here, trip.driven, ahead, math.inf) or 0.0
        # A node may be reported a little early. The last one counts only once the vehicle stands.
        along = min(max(along, passed - self._leeway), trip.base_end - _SHORTEST_EDGE / 2)
        trip.driven = max(trip.driven, along)

    def _update(self, trip: _Trip, order: Order, now: float) -> None:
        marks = _marks(trip.path, trip.base_end, trip.end)
        horizon = _horizon(trip.path, marks[-1] if marks else trip.base_end)
        if marks or horizon != order.horizon:
            self._send(trip, order.continued(_points(trip.path, marks), horizon), marks, now)

    def _send(self, trip: _Trip, order: Order, marks: list[float], now: float) -> None:
        trip.nodes.update((node.id, at) for node, at in zip(order.base[1:], marks, strict=True))
        # An order may last for days, so only the nodes from the last one behind are kept.
        for node, following in list(pairwise(trip.nodes)):
            if trip.nodes[following] < trip.driven - self._leeway:
                del trip.nodes[node]
        self._orders.send(order, now)
        self._updated = now

    def _give_up(self, reason: str) -> Outcome:
        self.halt()
        self.reason = reason
        return Outcome.GAVE_UP


def _goes_on(old: _Trip, new: _Trip) -> bool:
    """Return whether a trip begins with what is left of another's base."""
    left = old.path.part(old.driven, old.base_end)
    return all(
        math.dist(corner, new.path.point_at(new.driven + distance)) < _SHORTEST_EDGE / 2
        for corner, distance in zip(left.corners, left.distances, strict=True)
    )


def _marks(path: Polyline, start: float, end: float) -> list[float]:
    """Return how far along a path the nodes of a stretch are, less the one at its start."""
    if end - start < _SHORTEST_EDGE:
        return []
    marks = [start]
    for at in path.distances:
        if marks[-1] + _SHORTEST_EDGE <= at <= end - _SHORTEST_EDGE:
            marks.append(at)
    return [*marks[1:], end]


def _points(path: Polyline, marks: Iterable[float]) -> list[Corner]:
    return [(round(x, 4), round(y, 4)) for x, y in map(path.point_at, marks)]


def _horizon(path: Polyline, start: float) -> list[Corner]:
    return _points(path, _marks(path, start, path.length)[:_HORIZON_NODES])
