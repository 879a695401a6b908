"""The topics on which a mission is announced, for the nodes that listen to them."""

from collections.abc import Callable
from typing import Any

from nav_msgs.msg import OccupancyGrid

from .. import msg
from ..model.messages import DepotReport, TaskReport
from ..model.occupancy import Occupancy
from ..model.travel_matrix import TravelMatrix
from . import from_ros
from .inbox import Inboxes


def listen(
    inboxes: Inboxes,
    frame: str,
    on_tasks: Callable[[list[TaskReport]], object],
    on_depot: Callable[[DepotReport], object],
    on_travel: Callable[[Occupancy | TravelMatrix], object] | None = None,
    *,
    own_source: str | None = None,
    prefix: str = "",
) -> None:
    """Pass on what is announced, except the reports that bear `own_source`."""

    def tasks(message: Any, sent: int) -> None:
        if message.source != own_source:
            on_tasks(from_ros.task_reports(message, frame, sent))

    inboxes.add(msg.TaskArray, f"{prefix}tasks", tasks)
    inboxes.add(
        msg.Depot,
        f"{prefix}depots",
        lambda m, sent: on_depot(from_ros.depot_report(m, frame, sent)),
    )
    if on_travel:
        inboxes.add(
            OccupancyGrid, f"{prefix}map", lambda m, _: on_travel(from_ros.occupancy(m, frame))
        )
        inboxes.add(
            msg.TravelTimes,
            f"{prefix}travel_times",
            lambda m, _: on_travel(from_ros.travel_matrix(m, frame)),
        )
