"""The service order_robot. A preview's searches run beside the executor."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from rclpy import task as ros_task
from rclpy.callback_groups import ReentrantCallbackGroup

from ... import srv
from ...mission.mission import Mission
from ...mission.order_cost import OrderCost, Preview
from ...model.errors import InfeasibleError, InputError
from . import from_ros

_MOST_PREVIEWS = 4


class _Waiting(NamedTuple):
    preview: Preview
    cost: "Future[OrderCost]"
    ended: Any  # a future that the executor can await


class OrderServer:
    """`mission` gives the planner's, if it is configured. `on_order` follows each order."""

    def __init__(
        self, node: Any, mission: Callable[[], Mission | None], on_order: Callable[[], None]
    ) -> None:
        self._mission, self._on_order = mission, on_order
        self._worker, self._waiting = ThreadPoolExecutor(1), list[_Waiting]()
        # In the default group, nothing else would be heard until a preview is over.
        node.create_service(
            srv.OrderRobot, "order_robot", self._serve, callback_group=ReentrantCallbackGroup()
        )

    def tick(self) -> None:
        for waiting in [each for each in self._waiting if each.cost.done()]:
            self._waiting.remove(waiting)
            waiting.ended.set_result(None)

    def close(self) -> None:
        for waiting in self._waiting:
            waiting.preview.without.stop.set()
            waiting.preview.with_order.stop.set()
        self._worker.shutdown()

    async def _serve(self, request: Any, response: Any) -> Any:
        try:
            mission, order = self._mission(), from_ros.robot_order(request)
            if mission is None:
                raise InputError("the planner is not configured")
            if request.preview:
                return _with_cost(response, await self._cost_of(mission.preview(order)))
            caveat = mission.order(order)
        except (InputError, InfeasibleError) as error:
            response.message = str(error)
            return response
        self._on_order()
        response.success, response.message = True, "; ".join(filter(None, [str(order), caveat]))
        return response

    async def _cost_of(self, preview: Preview) -> OrderCost:
        if len(self._waiting) >= _MOST_PREVIEWS:
            raise InfeasibleError(f"{_MOST_PREVIEWS} previews are under way: ask again in a moment")
        waiting = _Waiting(preview, self._worker.submit(preview.run), ros_task.Future())
        self._waiting.append(waiting)
        await waiting.ended
        try:
            return waiting.cost.result()
        except Exception as error:  # a plug-in algorithm may raise anything
            raise InfeasibleError(f"the cost could not be found: {error}") from None


def _with_cost(response: Any, cost: OrderCost) -> Any:
    response.success, response.message, response.tasks_lost = True, cost.text, cost.tasks_lost
    response.makespan_without, response.makespan_with = cost.before.makespan, cost.after.makespan
    response.damage_without, response.damage_with = cost.before.damage, cost.after.damage
    return response
