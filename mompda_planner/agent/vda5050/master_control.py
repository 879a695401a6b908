"""The parts of the `vda5050` driver, put together."""

from collections.abc import Callable

from ...model.travel.base import Point
from ...tracking.announcements import Announcements
from ...tracking.findings import Finding, Level
from ..body import Body
from ..gauges import Gauges
from ..settings import AgentSettings
from .driver import VehicleDriver
from .jobs import ActionOrder, Refill, Work
from .named_action import NamedAction
from .order_keeper import OrderKeeper
from .vehicle import Vehicle

_WARNINGS_SHOWN = 3


class MasterControl:
    """`work` is None if the settings name no action for it. Call `step` before the follower's."""

    def __init__(
        self,
        settings: AgentSettings,
        body: Body,
        announcements: Announcements,
        gauges: Gauges,
        connect: Callable[[], Vehicle],
    ) -> None:
        work_action, refill_action = (
            NamedAction(name, text) if (text := getattr(settings, name).strip()) else None
            for name in ("work_action", "refill_action")
        )
        self._gauges, self._depot = gauges, gauges.depot
        self.vehicle = vehicle = connect()
        self.orders = orders = OrderKeeper(vehicle, settings)
        self.driver = VehicleDriver(settings, body, announcements, vehicle, orders)
        self.work: Work | None = None
        if work_action:
            ends_task = settings.work_ends_task
            self.work = Work(ActionOrder(vehicle, orders), work_action, ends_task=ends_task)
        self.refill = Refill(
            ActionOrder(vehicle, orders),
            refill_action,
            vehicle,
            announcements,
            gauges,
            settings.goal_timeout,
        )

    def step(self, now: float) -> None:
        has_news, state = self.vehicle.receive(now), self.vehicle.state
        # A share of the battery means nothing without the depot, and the next state may be far off.
        if state and (has_news or self._gauges.depot != self._depot):
            self._depot = self._gauges.depot
            self._gauges.hear_battery(state.battery, now)
        self.orders.step(now)
        if self.work:
            self.work.step(now)
        self.refill.step(now)

    def position(self) -> Point | None:
        """Return where the vehicle is, unless it may be anywhere along its base.

        The planner keeps the stretch that it has released clear until it hears where that is.
        """
        place, depot = self.vehicle.place, self._gauges.depot
        if place is None or self.orders.may_move_unwatched:
            return None
        return place.x, place.y, depot.position[2] if depot else 0.0

    def warning(self) -> str:
        state = self.vehicle.state
        if state is None:
            return ""
        # A cancel is also sent for an order that may not have arrived.
        warnings = [str(error) for error in state.errors if error.kind != "noOrderToCancel"]
        if state.field_violation:
            warnings.append("something is in its protective field")
        shown = list(dict.fromkeys(reversed(warnings)))[:_WARNINGS_SHOWN]
        return f"the vehicle warns: {'; '.join(shown)}" if shown else ""

    def finding(self, now: float) -> Finding:
        if fault := self.driver.fault(now):
            return Finding("vehicle", Level.ERROR, fault)
        if warning := self.warning():
            return Finding("vehicle", Level.WARN, warning)
        if self.vehicle.state is None:
            return Finding("vehicle", Level.OK, "connecting")
        return Finding("vehicle", Level.OK, f"connected, with VDA 5050 {self.vehicle.version}")

    def close(self) -> None:
        self.orders.close()
        self.vehicle.close()
