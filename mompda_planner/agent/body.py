"""A robot's size and speed, which its depot and its route may tell."""

from ..tracking.messages import DepotReport, RouteOrder

_USUAL_SPEED = 0.5  # metres per second, until a depot gives one


class Body:
    """A `max_speed` of 0 takes the depot's."""

    def __init__(self, radius: float, max_speed: float = 0.0) -> None:
        self._own_radius, self._max_speed = radius, max_speed
        self.speed = max_speed or _USUAL_SPEED
        self.radius = radius  # the larger of its own and its depot's
        self.track_radius = radius  # what its track leaves room for

    def hear_depot(self, report: DepotReport) -> None:
        self.speed = self._max_speed or report.depot.speed
        self.radius = max(self._own_radius, report.robot_radius)

    def hear_route(self, order: RouteOrder) -> None:
        self.track_radius = order.robot_radius or self.radius
