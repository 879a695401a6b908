"""The operator's orders to robots: giving one, and what becomes of those that stand."""

from collections.abc import Iterator
from dataclasses import replace

from ..model.depot import RobotState
from ..model.errors import quoted
from ..tracking.dispatch import Dispatch
from ..tracking.robot_orders import OrderKind, RobotOrder
from .live_floor import LiveFloor
from .observations import Observations
from .settings import Settings
from .standby import Standby


def with_order(standby: Standby, order: RobotOrder) -> Standby:
    orders = {robot: old for robot, old in standby.orders.items() if robot != order.robot}
    if order.kind != OrderKind.RELEASE:
        orders[order.robot] = order
    return replace(standby, orders=orders)


def review_orders(
    observations: Observations, floor: LiveFloor, dispatch: Dispatch | None, settings: Settings
) -> Iterator[tuple[RobotOrder, str]]:
    """Lift the pins to tasks that have ended, and bend each hold that would flatten a battery.

    Yield each new order, with why it was given.
    """
    orders = observations.orders
    for pin in orders.lift_pins(observations.task_tracker.open):
        release = RobotOrder(pin.robot, OrderKind.RELEASE)
        yield release, f"{release}, as task {quoted(pin.task)} has ended"
    held = orders.held
    if not held:
        return
    if observations.floor(settings):
        leaving = floor.watch.low_batteries.robots(settings)
    else:
        leaving = [robot for robot in held if _has_turned_by_itself(robot, observations, dispatch)]
    for robot in (robot for robot in held if robot in leaving):
        order = orders.bend(robot)
        yield order, str(order)


def _has_turned_by_itself(
    robot: str, observations: Observations, dispatch: Dispatch | None
) -> bool:
    contact = observations.heartbeats.contacts.get(robot)
    if not (contact and dispatch) or robot in dispatch.stops:
        return False
    report = contact.report
    is_moving = report.state == RobotState.MOVING and not report.queueing
    return report.revision == dispatch.revision and is_moving and bool(report.task)
