"""Where maps are heard, and where a scenario's own is published."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from nav_msgs.msg import OccupancyGrid

from ...model.travel.occupancy import Occupancy
from . import from_ros
from .clock import NodeClock
from .subscriptions import Delivery, Subscriptions, latched

_OWN, _SHARED, _MASK = "mission_map", "map", "keepout_filter_mask"
_DISCOVERY = 3.5  # real seconds; DDS repeats its offers every 3


def listen_for_maps(
    subscriptions: Subscriptions,
    frame: str,
    on_map: Callable[[Occupancy], object],
    robots: Callable[[], Collection[str]],
    prefix: str = "",
) -> None:
    """Pass on the fleet's map that was sent last, or failing one the map of the first robot.

    Each node then ends up with the same map, in whatever order it hears them. Nav2's keep-out
    mask is laid over it.
    """
    fleet_sent: int | None = None
    followed: str | None = None
    grid: Occupancy | None = None
    mask: Occupancy | None = None

    def hear(new_grid: Occupancy | None, new_mask: Occupancy | None) -> None:
        nonlocal grid, mask
        grid, mask = new_grid, new_mask
        if grid:
            on_map(grid.without(mask) if mask else grid)

    def from_filter(message: Any, _: Delivery) -> None:
        hear(grid, from_ros.occupancy(message, frame, Occupancy.from_mask))

    def from_fleet(message: Any, delivery: Delivery) -> None:
        nonlocal fleet_sent
        sent = delivery.sent
        if fleet_sent is None or sent >= fleet_sent:
            hear(from_ros.occupancy(message, frame), mask)
            fleet_sent = sent

    def from_robot(robot: str, message: Any, _: Delivery) -> None:
        if fleet_sent is None and robot == followed:
            hear(from_ros.occupancy(message, frame), mask)

    def look() -> None:
        nonlocal followed
        if fleet_sent is None:
            serving = subscriptions.namespaces_publishing(_SHARED, prefix)
            first = min(serving.intersection(robots()), default=None) if serving else None
            if first and (followed is None or first < followed):
                followed = first
                subscriptions.add(
                    OccupancyGrid, f"{prefix}{first}/{_SHARED}", partial(from_robot, first)
                )
                subscriptions.add(OccupancyGrid, f"{prefix}{first}/{_MASK}", from_filter)

    for topic in (_OWN, _SHARED):
        subscriptions.add(OccupancyGrid, f"{prefix}{topic}", from_fleet)
    subscriptions.add(OccupancyGrid, f"{prefix}{_MASK}", from_filter)
    subscriptions.watch(look)


class MapPublisher:
    """Publishes on `mission_map`, and also on `map` for as long as no other node does.

    AMCL starts afresh on each map that it hears, so `map` must not get a second publisher.
    """

    def __init__(self, node: Any, clock: NodeClock) -> None:
        self.publisher = node.create_publisher(OccupancyGrid, _OWN, latched())
        self.settled = False  # whether it is known if `map` is free
        self._node, self._clock, self._started = node, clock, clock.steady()
        self._message: Any = None
        self._copy: Any = None
        self._timer = clock.every(0.1, self._look)

    def publish(self, message: Any) -> None:
        self._message = message
        self.publisher.publish(message)

    def _look(self) -> None:
        publishers = self._node.get_publishers_info_by_topic(self._node.resolve_topic_name(_SHARED))
        if len(publishers) > (self._copy is not None):
            if self._copy:
                self._node.destroy_publisher(self._copy)
            self._timer.cancel()
            self._node.get_logger().info(f"{_SHARED} has a publisher, so ours is on {_OWN} alone")
            self.settled = True
        elif self._message and not self._copy and self._clock.steady() > self._started + _DISCOVERY:
            self._copy = self._node.create_publisher(OccupancyGrid, _SHARED, latched())
            self._copy.publish(self._message)
            self.settled = True
