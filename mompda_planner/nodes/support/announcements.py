"""The topics on which a mission is announced, for the nodes that listen to them."""

from collections.abc import Callable, Collection
from typing import Any

from ... import msg
from ...model.travel.matrix import TravelMatrix
from ...model.travel.occupancy import Occupancy
from ...tracking.map_layers import MapLayers
from ...tracking.messages import DepotReport, StationReport, TaskReport, ZoneReport
from ...tracking.store import Journal
from . import from_ros
from .map_topics import listen_for_maps
from .subscriptions import Delivery, Subscriptions
from .zone_topic import zone_reports


def listen(
    subscriptions: Subscriptions,
    frame: str,
    on_tasks: Callable[[list[TaskReport]], object],
    on_depot: Callable[[DepotReport], object],
    on_travel: Callable[[Occupancy | TravelMatrix], object] | None = None,
    *,
    on_station: Callable[[StationReport], object] | None = None,
    on_zones: Callable[[list[ZoneReport]], object] | None = None,
    robots: Callable[[], Collection[str]] = tuple,
    map_layers: MapLayers | None = None,
    own_source: str | None = None,
    prefix: str = "",
    warn: Callable[[str], object] | None = None,
) -> None:
    """Pass on what is announced, except the reports that bear `own_source`."""

    def tasks(message: Any, delivery: Delivery) -> None:
        if message.source != own_source:
            on_tasks(from_ros.task_reports(message, frame, *delivery))

    subscriptions.add(msg.TaskArray, f"{prefix}tasks", tasks)
    subscriptions.add(
        msg.Depot,
        f"{prefix}depots",
        lambda m, delivery: on_depot(from_ros.depot_report(m, frame, *delivery)),
    )
    if on_station:
        subscriptions.add(
            msg.Station,
            f"{prefix}stations",
            lambda m, delivery: on_station(from_ros.station_report(m, frame, *delivery)),
        )
    if on_zones:
        subscriptions.add(
            msg.ZoneArray,
            f"{prefix}zones",
            lambda m, delivery: on_zones(zone_reports(m, frame, delivery)),
        )
    if on_travel:
        layers = map_layers or MapLayers(Journal())
        listen_for_maps(subscriptions, frame, layers, on_travel, robots, prefix, warn)
        subscriptions.add(
            msg.TravelTimes,
            f"{prefix}travel_times",
            lambda m, _: on_travel(from_ros.travel_matrix(m, frame)),
        )
