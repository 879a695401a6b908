"""The operator's orders to robots that stand. They are journalled."""

from collections.abc import Container
from dataclasses import replace

from ..tracking.robot_orders import OrderKind, RobotOrder
from ..tracking.store import Journal, Records


class RobotOrders:
    """A robot has one at most: a new order replaces the last."""

    def __init__(self, journal: Journal, records: Records) -> None:
        self._journal = journal
        self.standing = {
            robot: RobotOrder(**record | {"kind": OrderKind(record["kind"])})
            for robot, record in records.get("order", {}).items()
        }

    @property
    def held(self) -> list[str]:
        """The robots that must not be moved."""
        return [robot for robot, order in self.standing.items() if order.keeps_in_place]

    def give(self, order: RobotOrder) -> None:
        if order.kind == OrderKind.RELEASE:
            self.standing.pop(order.robot, None)
            self._journal.put("order", order.robot, None)
        else:
            self.standing[order.robot] = order
            self._journal.put("order", order.robot, vars(order) | {"kind": order.kind.value})

    def lift_pins(self, open_tasks: Container[str]) -> list[RobotOrder]:
        """Lift the pins to tasks that have ended, and return them."""
        pins = [o for o in self.standing.values() if o.task and o.task not in open_tasks]
        for pin in pins:
            self.give(RobotOrder(pin.robot, OrderKind.RELEASE))
        return pins

    def bend(self, robot: str) -> RobotOrder:
        """Let a robot that is held go and charge. It then waits at its depot."""
        self.give(order := replace(self.standing[robot], bent=True))
        return order
