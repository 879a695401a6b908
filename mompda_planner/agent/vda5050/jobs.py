"""Work, refilling and charging, each an order of one node where the vehicle stands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...tracking.announcements import Announcements
from ...tracking.messages import Visit
from ..gauges import Gauges
from ..ports import GoalState
from .named_action import NamedAction
from .order_keeper import OrderKeeper
from .orders import Action, Order, new_id
from .state import State
from .vehicle import Vehicle

_FULL = 0.99  # of the battery
_FULL_ENOUGH = 0.9  # many chargers slow down or stop from here on
_RESTARTS = 2  # of a charge that breaks off, as it does when the vehicle restarts
_CHARGE_STEP = 0.005  # of the battery; a rise of this much shows that it is being charged


class ActionOrder:
    """Has the vehicle do some actions. If its order is lost, those not yet finished are sent anew.

    An order that is rejected is a fault of the robot, which the keeper tells of.
    """

    def __init__(self, vehicle: Vehicle, orders: OrderKeeper) -> None:
        self._vehicle, self._orders = vehicle, orders
        self._left: list[Action] = []
        self._order_id, self._now = "", 0.0
        self.failure = ""

    @property
    def is_done(self) -> bool:
        return not self._left

    def start(self, actions: Sequence[Action]) -> None:
        self.cancel()
        self._left, self.failure = list(actions), ""

    def cancel(self) -> None:
        self._orders.drop(self._order_id, self._now)
        self._left = []

    def step(self, now: float) -> None:
        self._now, state, place = now, self._vehicle.state, self._vehicle.place
        if not self._left or state is None or place is None:
            return
        is_under_way = self._orders.order(self._order_id) is not None
        for action in list(self._left):
            status = state.actions[action.id].status if action.id in state.actions else ""
            if status == "FINISHED":
                self._left.remove(action)
            elif status == "FAILED" and is_under_way and not self._vehicle.fault:
                self.failure = _why_failed(action, state)
                self.cancel()
                return
        # A vehicle that is stopped, or driven by hand, fails its actions. That blames no task.
        if self._vehicle.fault:
            self._orders.drop(self._order_id, now)
        elif self._left and not is_under_way and self._orders.make_way(now):
            self._left = [replace(action, id=new_id()) for action in self._left]
            order = Order.starting((place.x, place.y), place.map_id, actions=list(self._left))
            self._order_id = order.id
            self._orders.send(order, now)


def _why_failed(action: Action, state: State) -> str:
    said = [*map(str, state.errors_about(action.id)), state.actions[action.id].result]
    return ": ".join(filter(None, [f"the action {action.kind} failed", said[0]]))


class Work:
    """The `work` hook of a vehicle. Unless its end is the task's, the action is done over again."""

    ready, cancelling = True, False

    def __init__(self, order: ActionOrder, action: NamedAction, *, ends_task: bool) -> None:
        self._order, self._action, self.task_done = order, action, ends_task
        self._visit: Visit | None = None
        self.state: GoalState | None = None

    @property
    def failure(self) -> str:
        return self._order.failure

    def send(self, goal: Visit) -> None:
        self._visit, self.state = goal, GoalState.ACTIVE
        self._order.start([self._action.at(goal)])

    def cancel(self) -> None:
        self._order.cancel()
        self._visit = self.state = None

    def step(self, now: float) -> None:
        self._order.step(now)
        if self._visit is None or self.state != GoalState.ACTIVE:
            return
        if self._order.failure:
            self.state = GoalState.FAILED
        elif self._order.is_done and self.task_done:
            self.state = GoalState.SUCCEEDED
        elif self._order.is_done:
            self.send(self._visit)


@dataclass
class _Service:
    seconds: float  # the station's service time
    charges: bool
    is_timed: bool  # it fills a tank with no action, so only the time tells when that is done
    began: float | None = None
    battery: float = -math.inf  # as of its last rise
    rose: float = 0.0  # when that was
    restarts: int = 0


class Refill:
    """The `refill` hook of a vehicle. It goes on charging afterwards, until its next order."""

    ready, cancelling = True, False

    def __init__(
        self,
        order: ActionOrder,
        action: NamedAction | None,
        vehicle: Vehicle,
        announcements: Announcements,
        gauges: Gauges,
        timeout: float,
    ) -> None:
        self._order, self._action, self._vehicle = order, action, vehicle
        self._stations, self._gauges, self._timeout = announcements.station_tracker, gauges, timeout
        self._service: _Service | None = None
        self.state: GoalState | None = None
        self.failure = ""

    def send(self, goal: Visit) -> None:
        station, depot, state = (
            self._stations.find(goal.task),
            self._gauges.depot,
            self._vehicle.state,
        )
        fills = bool(station and station.refills and (depot is None or depot.capacity))
        charges = bool(station and station.charges and (depot is None or depot.endurance))
        actions = [self._action.at(goal)] if fills and self._action else []
        if charges and not (state and (state.battery >= _FULL or (state.charging and not actions))):
            actions.append(Action("startCharging"))
        seconds = station.service_time if station else 0.0
        self._service = _Service(seconds, charges, is_timed=fills and not self._action)
        self.state = GoalState.ACTIVE
        self._order.start(actions)

    def cancel(self) -> None:
        self._order.cancel()
        self._service = self.state = None

    def step(self, now: float) -> None:
        self._order.step(now)
        service, state = self._service, self._vehicle.state
        if service is None or self.state != GoalState.ACTIVE:
            return
        service.began = now if service.began is None else service.began
        is_time_up = now >= service.began + service.seconds
        if self._order.failure:
            self._fail(self._order.failure)
        elif state is None or not self._order.is_done:
            service.rose = now
        elif service.charges and not _is_charged(state, is_time_up=is_time_up):
            self._watch_charging(service, state, now)
        elif is_time_up or not service.is_timed:
            self.state = GoalState.SUCCEEDED

    def _watch_charging(self, service: _Service, state: State, now: float) -> None:
        if state.battery >= service.battery + _CHARGE_STEP:
            service.battery, service.rose = state.battery, now
        if not state.charging and service.restarts < _RESTARTS:
            service.restarts += 1
            self._order.start([Action("startCharging")])
        elif not state.charging:
            self._fail(f"it stopped charging at {state.battery:.0%}")
        elif now > service.rose + self._timeout + service.seconds:
            self._fail(f"its battery stays at {state.battery:.0%} on the charger")

    def _fail(self, reason: str) -> None:
        self.state, self.failure = GoalState.FAILED, reason


def _is_charged(state: State, *, is_time_up: bool) -> bool:
    is_over = is_time_up or not state.charging
    return state.battery >= (_FULL_ENOUGH if is_over else _FULL)
