"""Shortfalls that say which robots the operator keeps from their tasks."""

from dataclasses import replace

from ..model.errors import Shortfall, listed, quoted
from ..model.scenario import Scenario
from .snapshot import Snapshot

_MOST_NAMED = 4
_BY_ORDER = "; by order, "


class OrdersInTheWay:
    """`scenario` is the snapshot's forecast, less what robots that cannot move cut off."""

    def __init__(self, scenario: Scenario, snapshot: Snapshot) -> None:
        self._tasks = {task.id: task for task in scenario.tasks}
        self._travel = scenario.travel
        self._starts = [depot for depot in scenario.depots if depot.names]
        homes = {robot: depot for depot in snapshot.depots for robot in depot.names}
        self._orders = [(o, homes[r]) for r, o in snapshot.standby.orders.items() if r in homes]
        self._blocked = [quoted(s.id) for s in snapshot.stations if s not in scenario.stations]

    def name_in(self, shortfall: Shortfall) -> Shortfall:
        """Return a shortfall with the orders that stand now, in the place of any that it named."""
        task, reason = self._tasks.get(shortfall.task), shortfall.reason.partition(_BY_ORDER)[0]
        if task is None or self._travel.obstacle(task):  # no robot could serve that one anyway
            return shortfall
        kept_away = [
            f"{order.robot} is {order.state}"
            for order, depot in self._orders
            if order.task != task.id and depot.may_serve(task)
        ]
        if kept_away and any(depot.may_serve(task) for depot in self._starts):
            reason += _BY_ORDER + listed(kept_away, _MOST_NAMED)
            if self._blocked:
                reason += (
                    f", and a robot that cannot move blocks {listed(self._blocked, _MOST_NAMED)}"
                )
        elif kept_away:
            reason = f"task {quoted(task.id)} has no robot, as {listed(kept_away, _MOST_NAMED)}"
        return replace(shortfall, reason=reason)
