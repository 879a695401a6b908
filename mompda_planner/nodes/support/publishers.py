"""The planner's publishers."""

from typing import Any

from visualization_msgs.msg import MarkerArray

from .. import msg
from ..mission.dispatch import Dispatch
from ..mission.mission import FrontNews, Mission
from ..model.errors import counted
from ..report.durations import spoken
from . import to_ros
from .inbox import latched
from .markers import markers

_MARKER_PERIOD = 0.2  # seconds at least; a large mission is drawn less often
_MARKER_LOAD = 0.05  # of the executor's time, at most


class Outlets:
    def __init__(self, node: Any, frame: str) -> None:
        self._node, self._frame = node, frame
        self._front = node.create_publisher(msg.ParetoFront, "front", latched())
        self._plan = node.create_publisher(msg.Plan, "plan", latched())
        self._markers = node.create_publisher(MarkerArray, "markers", latched())
        self._routes: dict[str, Any] = {}
        self._markers_due = 0.0

    def flush(self, mission: Mission) -> None:
        for output in mission.outputs():
            if isinstance(output, FrontNews):
                points = (
                    (plan.robots_used, plan.makespan, plan.floor) for plan in output.outlook.front
                )
                self._front.publish(
                    to_ros.front(points, output.revision, output.outlook.start, self._frame)
                )
            elif isinstance(output, Dispatch):
                self._plan.publish(to_ros.plan(output, self._frame))
                summary = f"{counted(len(output.stops), 'robot')}, {spoken(output.makespan)}"
                self._node.get_logger().info(f"plan {output.revision}: {summary} ({output.reason})")
            else:
                if output.robot not in self._routes:
                    self._routes[output.robot] = self._node.create_publisher(
                        msg.Route, f"{output.robot}/route", latched()
                    )
                self._routes[output.robot].publish(to_ros.route(output, self._frame))

    def draw(self, mission: Mission) -> None:
        start = mission.clock.steady()
        if start >= self._markers_due and self._markers.get_subscription_count():
            self._markers.publish(markers(mission, self._frame))
            self._markers_due = start + max(
                _MARKER_PERIOD, (mission.clock.steady() - start) / _MARKER_LOAD
            )
