"""Shortfalls that say which robots the operator keeps from their tasks."""

from collections.abc import Iterable
from dataclasses import replace

from ..model.errors import Shortfall, quoted
from ..model.scenario import Scenario
from ..report.amounts import listed
from .snapshot import Snapshot

_MOST_NAMED = 4


def with_orders_named(
    shortfalls: Iterable[Shortfall], scenario: Scenario, snapshot: Snapshot
) -> list[Shortfall]:
    """`scenario` is the snapshot's forecast, in which robots are barred by their orders."""
    tasks = {task.id: task for task in scenario.tasks}
    homes = {robot: depot for depot in snapshot.depots for robot in depot.names}
    orders = [order for robot, order in snapshot.standby.orders.items() if robot in homes]
    named = []
    for shortfall in shortfalls:
        task = tasks[shortfall.task]
        kept_away = [
            f"{order.robot} is {order.state}"
            for order in orders
            if order.task != task.id and homes[order.robot].may_serve(task)
        ]
        reason = shortfall.reason
        if kept_away and any(robot.depot.may_serve(task) for robot in scenario.robots):
            reason += f"; by order, {listed(kept_away, _MOST_NAMED)}"
        elif kept_away:
            reason = f"task {quoted(task.id)} has no robot, as {listed(kept_away, _MOST_NAMED)}"
        named.append(replace(shortfall, reason=reason))
    return named
