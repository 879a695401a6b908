"""Where maps are heard, and where a scenario's own is published."""

import time
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid

from ...formats.scenarios.nav2_map import yaw_warning
from ...model.travel.map_paths import MapTravel
from ...model.travel.occupancy import Occupancy
from ...tracking.map_layers import SCENARIO_MAP, SCENARIO_MASK, Layer, MapLayers
from . import from_ros, to_ros
from .clock import NodeClock
from .subscriptions import Callback, Delivery, Subscriptions, latched

_SHARED, _NAV2_MASK = "map", "keepout_filter_mask"
_NO_KEEPOUT = Occupancy(np.ones((1, 1), dtype=bool), 1.0)
_DISCOVERY = 3.5  # real seconds; DDS repeats its offers every 3


def listen_for_maps(
    subscriptions: Subscriptions,
    frame: str,
    layers: MapLayers,
    on_map: Callable[[Occupancy], object],
    robots: Callable[[], Collection[str]],
    prefix: str = "",
    warn: Callable[[str], object] | None = None,
) -> None:
    """Pass on the map with every keep-out laid over it, whenever either changes.

    `warn` hears once of each yaw that Nav2 ignores. A scenario's own got that when it was read.
    """
    subscribed: set[str] = set()
    warned_of: set[float] = set()

    def check_yaw(topic: str, grid: Occupancy) -> None:
        yaw = grid.origin[2]
        warning = yaw_warning(yaw, grid.free.shape, grid.resolution)
        if warn and warning and yaw not in warned_of:
            warned_of.add(yaw)
            warn(f"{topic}: {warning}")

    def pass_on() -> None:
        if grid := layers.combined():
            on_map(grid)

    def hear_map(topic: str, robot: str, message: Any, delivery: Delivery) -> None:
        if layers.would_use(robot):
            grid = from_ros.occupancy(message, frame)
            if not _first_sent(message):
                check_yaw(topic, grid)
            sent = _first_sent(message) or delivery.sent
            if layers.hear_map(Layer(topic, grid, sent, delivery.replayed), robot):
                pass_on()

    def hear_mask(topic: str, message: Any, delivery: Delivery) -> None:
        mask = from_ros.occupancy(message, frame, Occupancy.from_mask)
        if topic != SCENARIO_MASK:
            check_yaw(topic, mask)
        if layers.hear_mask(Layer(topic, mask, *delivery)):
            pass_on()

    def subscribe(topic: str, callback: Callback) -> None:
        if topic not in subscribed:
            subscribed.add(topic)
            subscriptions.add(OccupancyGrid, f"{prefix}{topic}", callback)

    def robots_serving(name: str) -> set[str]:
        namespaces = subscriptions.namespaces_publishing(name, prefix)
        return namespaces.intersection(robots()) if namespaces else set()

    def look() -> None:
        for robot in robots_serving(_NAV2_MASK):
            topic = f"{robot}/{_NAV2_MASK}"
            subscribe(topic, partial(hear_mask, topic))
        first = min(robots_serving(_SHARED), default=None)
        if first and layers.would_use(first):
            topic = f"{first}/{_SHARED}"
            subscribe(topic, partial(hear_map, topic, first))

    for topic in (SCENARIO_MASK, _NAV2_MASK):
        subscribe(topic, partial(hear_mask, topic))
    for topic in (SCENARIO_MAP, _SHARED):
        subscribe(topic, partial(hear_map, topic, ""))
    subscriptions.watch(look)


def _first_sent(message: Any) -> int:
    """Return in nanoseconds when a scenario's map was first sent, or 0 for any other map.

    Its copy on `map` goes out later, and must not replace a map that was sent in between. Ours
    have a load time and no stamp, while a map server sets both.
    """
    stamp, loaded = message.header.stamp, message.info.map_load_time
    return 0 if stamp.sec or stamp.nanosec else int(loaded.sec * 10**9 + loaded.nanosec)


class MapPublisher:
    """Publishes on `mission_map`, and also on `map` for as long as no other node does.

    AMCL starts afresh on each map that it hears, so `map` must not get a second publisher.
    The keep-out also goes out by itself, to be laid over any map that replaces this one. On
    `map` it is a wall, as stock Nav2 has no keep-out filter and plans through unknown cells.
    """

    def __init__(self, node: Any, clock: NodeClock) -> None:
        self.publishers = {
            topic: node.create_publisher(OccupancyGrid, topic, latched())
            for topic in (SCENARIO_MASK, SCENARIO_MAP)
        }
        self.settled = False  # whether it is known if `map` is free
        self._node, self._clock, self._discovered = node, clock, clock.steady() + _DISCOVERY
        self._for_nav2: Any = None
        self._copy: Any = None
        self._timer = clock.every(0.1, self._look)

    def publish(self, travel: MapTravel, frame: str) -> None:
        # A mask that forbids nothing lifts the keep-out of an earlier scenario.
        mask = to_ros.occupancy_grid(travel.keepout or _NO_KEEPOUT, frame)
        self.publishers[SCENARIO_MASK].publish(mask)
        own = self._for_nav2 = to_ros.occupancy_grid(travel.grid, frame)
        if travel.keepout:
            self._for_nav2 = to_ros.occupancy_grid(travel.grid.walled(travel.keepout), frame)
        own.info.map_load_time = self._for_nav2.info.map_load_time = to_ros.time(time.time())
        self.publishers[SCENARIO_MAP].publish(own)

    def _look(self) -> None:
        publishers = self._node.get_publishers_info_by_topic(self._node.resolve_topic_name(_SHARED))
        if len(publishers) > (self._copy is not None):
            if self._copy:
                self._node.destroy_publisher(self._copy)
            self._timer.cancel()
            self._node.get_logger().info(
                f"{_SHARED} has a publisher, so ours is on {SCENARIO_MAP} alone"
            )
            self.settled = True
        elif self._for_nav2 and not self._copy and self._clock.steady() > self._discovered:
            self._copy = self._node.create_publisher(OccupancyGrid, _SHARED, latched())
            self._copy.publish(self._for_nav2)
            self.settled = True
