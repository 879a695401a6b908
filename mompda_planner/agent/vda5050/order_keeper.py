"""Sees to it that a vehicle has the order that we want, and no other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..settings import AgentSettings
from .instant_request import InstantRequest
from .orders import Action, Order
from .pause import Pause
from .state import State, VehicleError
from .vehicle import Vehicle

_INSTANT_ACTIONS = ("stateRequest", "startPause", "stopPause", "stopCharging")
_REJECTIONS = ("validationError", "orderError", "orderUpdateError", "noRouteError")


@dataclass
class _Delivery:
    """Of an order's latest message, which the vehicle has yet to confirm."""

    errors_before: Sequence[VehicleError]
    began: float
    sent: float


class OrderKeeper:
    """One message is under way at a time, and is repeated unchanged until a state confirms it.

    A vehicle ignores a second copy, so no stretch is released twice. An order that is rejected,
    unconfirmed or forgotten is dropped, and its owner starts another where the vehicle stands.
    Any other order that the vehicle has, such as an earlier agent's, is cancelled.
    """

    def __init__(self, vehicle: Vehicle, settings: AgentSettings) -> None:
        self._vehicle, self._settings = vehicle, settings
        self.pause = Pause(vehicle, settings.response_timeout)
        self._cancel = InstantRequest(vehicle, "cancelOrder")
        self._stop_charging = InstantRequest(vehicle, "stopCharging")
        self._order: Order | None = None
        self._delivery: _Delivery | None = None
        self._is_ending = False  # the order's last update only takes its horizon away
        self._may_have_order = False  # one was dropped before the vehicle had confirmed it
        self._is_needed = False  # somebody has asked for the vehicle since the last step
        self._failures, self._next_try = 0, -math.inf
        self._has_taken_a_way = False
        self._refusal = self._no_route = ""

    def order(self, identity: str) -> Order | None:
        """Return the last message of an order, unless that was dropped."""
        is_wanted = self._order and self._order.id == identity and not self._is_ending
        return self._order if is_wanted else None

    @property
    def is_confirmed(self) -> bool:
        return self._delivery is None

    @property
    def may_move_unwatched(self) -> bool:
        """Whether the vehicle may be driving a base that nobody follows it along."""
        state = self._vehicle.state
        if state is None:
            return True
        is_under_way = state.base_left > 0 or (state.driving and state.is_automatic)
        return self._order is None and (is_under_way or self._may_have_order)

    @property
    def takes_orders(self) -> bool:
        state = self._vehicle.state
        return not (state is None or self._vehicle.fault or state.field_violation or state.paused)

    def fault(self, now: float) -> str:
        state, timeout = self._vehicle.state, self._settings.goal_timeout
        if self._vehicle.fault or state is None:
            return self._vehicle.fault
        if state.paused and not self.pause.is_ours:
            return "it was paused on the vehicle, and must be resumed there"
        for request in (self._cancel, self._stop_charging):
            if request.waited(now) > timeout and not state.paused:
                return f"it has not obeyed {request.kind} for {timeout:g} s"
        return self._refusal if now < self._next_try else ""

    def take_no_route(self) -> str:
        """Return what the vehicle said, if it has just refused a way for good."""
        reason, self._no_route = self._no_route, ""
        return reason

    def make_way(self, now: float) -> bool:
        """End what the vehicle is doing, and return whether it is ready for a new order."""
        self._is_needed = True
        if self._order:
            self.drop(self._order.id, now)
        state = self._vehicle.state
        if state is None or not self.takes_orders or now < self._next_try:
            return False
        is_busy = _has_order(state) or state.driving or state.charging
        return not (is_busy or self._order or self._may_have_order)

    def send(self, order: Order, now: float) -> None:
        """Send a new order after `make_way`, or an update to one that is confirmed."""
        assert self._vehicle.state is not None
        self._order, self._is_ending, self._no_route = order, False, ""
        self._delivery = _Delivery(self._vehicle.state.errors, now, now)
        self._vehicle.send_order(order)

    def drop(self, identity: str, now: float) -> None:
        order, state = self.order(identity), self._vehicle.state
        if order is None:
            return
        waits = state and self.is_confirmed and state.last_node == order.base[-1].id
        if waits and order.horizon and self.takes_orders:
            self.send(order.continued([], []), now)  # it ends as a finished order
            self._is_ending = True
        else:
            self._forget_order()
            if state is None:  # it may hear us, though we do not hear it
                self._vehicle.send_instant(Action("cancelOrder"))

    def step(self, now: float) -> None:
        state, needed, self._is_needed = self._vehicle.state, self._is_needed, False
        if state and self._order:
            self._follow(self._order, state, now)
        if state and state.is_automatic:  # in other modes it must be sent nothing
            self.pause.step(state, now, needed=needed or self._order is not None)
            self._cancel_other_order(state, now)
            self._stop_charging.keep_asking(state, now, wanted=needed and state.charging)
        requests = (self._cancel, self._stop_charging)
        is_asked = needed or self._delivery or any(each.waited(now) for each in requests)
        is_busy = state and (is_asked or state.base_left or state.driving) and not state.paused
        self._vehicle.keep_in_contact(now, busy=bool(is_busy))

    def close(self) -> None:
        """Stop the vehicle as the agent ends. There is no time left to hear whether it has."""
        state = self._vehicle.state
        has_order = self._order or self._may_have_order or (state and _has_order(state))
        if has_order and (state is None or state.is_automatic):
            self._vehicle.send_instant(Action("cancelOrder"))

    def _follow(self, order: Order, state: State, now: float) -> None:
        delivery, is_known = self._delivery, state.order_id == order.id
        if delivery and is_known and state.order_update == order.update:
            self._delivery = delivery = None
            self._failures, self._refusal = 0, ""
            self._has_taken_a_way |= len(order.base) > 1
        if delivery and (is_known or order.update == 0):
            self._deliver(order, delivery, state, now)
            return
        # A vehicle forgets its order when it restarts, and when it is driven by hand.
        is_cut_short = not state.nodes_left and state.last_node != order.base[-1].id
        if not is_known or is_cut_short or self._is_ending:
            self._forget_order()

    def _deliver(self, order: Order, delivery: _Delivery, state: State, now: float) -> None:
        timeout = self._settings.response_timeout
        if rejection := _rejection(order, delivery, state):
            if delivery.sent == delivery.began:  # no other copy is on its way
                self._delivery = None
            if rejection.kind == "noRouteError" and self._has_taken_a_way and order.nodes[1:]:
                self._fail(f"it finds no route ({rejection})", now, for_the_way=True)
            else:
                kinds = " and ".join(action.kind for action in order.nodes[0].actions)
                what = f"the action {kinds}" if kinds else "our orders"
                self._fail(f"it rejects {what} ({rejection})", now)
        elif now > delivery.began + timeout:
            self._fail(f"it has not confirmed an order within {timeout:g} s", now)
        elif now >= delivery.sent + self._vehicle.repeat_period and state.is_automatic:
            delivery.sent = now
            self._vehicle.send_order(order)

    def _fail(self, reason: str, now: float, *, for_the_way: bool = False) -> None:
        """Try again soon. After `retries` the robot has failed, for longer each time."""
        self._forget_order()
        self._failures += 1
        settings = self._settings
        too_many = self._failures - settings.retries
        self._next_try, self._refusal = now + settings.retry_delay, ""
        if too_many > 0 and for_the_way:
            self._failures, self._no_route = 0, reason
        elif too_many > 0:
            rest = settings.response_timeout * 2 ** min(too_many - 1, 30)
            self._next_try = max(self._next_try, now + min(rest, settings.retry_after))
            self._refusal = reason

    def _forget_order(self) -> None:
        self._may_have_order |= self._delivery is not None
        self._order = self._delivery = None

    def _cancel_other_order(self, state: State, now: float) -> None:
        cancel = self._cancel
        if cancel.is_answered(state) or cancel.waited(now) > self._settings.response_timeout:
            self._may_have_order = False  # the state now tells
        wanted = self._order is None and (_has_order(state) or self._may_have_order)
        cancel.keep_asking(state, now, wanted=wanted)


def _has_order(state: State) -> bool:
    return state.nodes_left > 0 or not all(
        action.is_over for action in state.actions.values() if action.kind not in _INSTANT_ACTIONS
    )


def _rejection(order: Order, delivery: _Delivery, state: State) -> VehicleError | None:
    """A vehicle lists its rejections until it takes an order, and may not say which they are of."""
    for error in state.errors:
        about = error.references.get("orderId")
        is_about_it = about == order.id or (about is None and error.kind in _REJECTIONS)
        if is_about_it and error not in delivery.errors_before:
            return error
    return None
