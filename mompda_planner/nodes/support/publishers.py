"""Publishing and logging plans, and what came of them."""

from typing import Any

from rclpy.duration import Duration
from rclpy.event_handler import PublisherEventCallbacks
from visualization_msgs.msg import MarkerArray

from ... import msg
from ...mission.clock import Clock
from ...mission.mission import Mission
from ...mission.outputs import Cancellation, FrontNews
from ...mission.release_sender import Releases
from ...replay.verification import Verification
from ...report.amounts import amount
from ...report.durations import spoken
from ...report.tables import plan_in_brief, summary_in_words
from ...tracking.depots import DepotTracker
from ...tracking.dispatch import Dispatch
from ...tracking.log import Log, Summary
from ...tracking.messages import RouteOrder
from ...tracking.status import STATUS_PERIOD, MissionStatus
from . import to_ros
from .markers import markers
from .subscriptions import latched

_MARKER_PERIOD = 0.2  # seconds at least; a large mission is drawn less often
_MARKER_LOAD = 0.05  # of the executor's time, at most
# Latched like the other announcements, but not for a simulator that starts afresh much later.
_CANCELLATION_LIFESPAN = 10  # seconds
_RELEASES_KEPT = 2  # not latched: a release is only good while its planner knows of it
_CANCELLATIONS_KEPT = 100  # messages, of one stamp each


class PlannerPublishers:
    def __init__(self, node: Any, frame: str) -> None:
        self._node, self._frame = node, frame
        self._front = node.create_publisher(msg.ParetoFront, "front", latched())
        self._plan = node.create_publisher(msg.Plan, "plan", latched())
        self._status = node.create_publisher(msg.MissionStatus, "mission_status", latched())
        self._log_out = node.create_publisher(msg.MissionLog, "mission_log", latched())
        self._summary: Summary | None = None  # the last that was logged
        self._markers = node.create_publisher(MarkerArray, "markers", latched())
        self._releases = node.create_publisher(msg.ReleaseArray, "releases", _RELEASES_KEPT)
        briefly = latched(_CANCELLATIONS_KEPT)
        briefly.lifespan = Duration(seconds=_CANCELLATION_LIFESPAN)
        self._tasks = node.create_publisher(msg.TaskArray, "tasks", briefly)
        self.source: str = node.get_fully_qualified_name()
        self._routes: dict[str, Any] = {}  # by namespace
        self._namespaces: dict[
            str, str
        ] = {}  # a robot that is withdrawn must still be told to stop
        self._markers_due = self._status_due = 0.0
        self._last_status: tuple[MissionStatus, Any] | None = None  # with its message

    def flush(self, mission: Mission) -> None:
        for output in mission.outputs():
            if isinstance(output, FrontNews):
                timed = output.timed_front
                self._front.publish(
                    to_ros.front(timed.front, timed.aim, output.revision, timed.start, self._frame)
                )
            elif isinstance(output, Dispatch):
                self._plan.publish(to_ros.plan(output, self._frame))
                self._log(output)
            elif isinstance(output, Releases):
                self._releases.publish(
                    to_ros.releases(output, mission.clock.mission(), self._frame)
                )
            elif isinstance(output, Log):
                self._publish_log(output, mission.clock.mission())
            elif isinstance(output, Cancellation):
                for message in to_ros.task_arrays(output.reports, self._frame, self.source):
                    self._tasks.publish(message)
            else:
                self._send(output, mission.observations.depot_tracker)

    def _send(self, order: RouteOrder, depots: DepotTracker) -> None:
        if order.robot in depots.homes or order.robot not in self._namespaces:
            self._namespaces[order.robot] = depots.namespace_of(order.robot)
        namespace = self._namespaces[order.robot]
        if depots.by_namespace.get(namespace, order.robot) != order.robot:
            return  # it has left the fleet, and another robot has its namespace
        if namespace not in self._routes:
            # The executor would look at each robot's event handlers on every turn.
            quiet = PublisherEventCallbacks(use_default_callbacks=False)
            self._routes[namespace] = self._node.create_publisher(
                msg.Route, f"{namespace}/route", latched(), event_callbacks=quiet
            )
        self._routes[namespace].publish(to_ros.route(order, self._frame))

    def _publish_log(self, log: Log, now: float) -> None:
        self._log_out.publish(to_ros.mission_log(log, now, self._frame))
        if log.summary and log.summary != self._summary:
            self._node.get_logger().info(f"the last mission: {summary_in_words(log.summary)}")
        self._summary = log.summary

    def _log(self, plan: Dispatch) -> None:
        log = self._node.get_logger()
        log.info(f"plan {plan.revision}: {plan_in_brief(plan)} ({plan.reason})")
        for change in plan.changes:
            log.warning(f"plan {plan.revision}: {change}")

    def tell(self, status: MissionStatus, clock: Clock) -> None:
        if self._last_status is None or status != self._last_status[0]:
            self._last_status = status, to_ros.mission_status(status, self._frame)
        elif clock.steady() < self._status_due:
            return
        self._status_due, message = clock.steady() + STATUS_PERIOD, self._last_status[1]
        message.header.stamp = to_ros.time(clock.mission())
        self._status.publish(message)

    def draw(self, mission: Mission) -> None:
        start = mission.clock.steady()
        if start >= self._markers_due and self._markers.get_subscription_count():
            self._markers.publish(markers(mission, self._frame))
            self._markers_due = start + max(
                _MARKER_PERIOD, (mission.clock.steady() - start) / _MARKER_LOAD
            )


class VerificationPublisher:
    def __init__(self, node: Any, frame: str) -> None:
        self._node, self._frame = node, frame
        self._publisher = node.create_publisher(msg.Verification, "verification", latched())

    def publish(self, revision: int, verdict: Verification, now: float) -> None:
        self._publisher.publish(to_ros.verification(verdict, revision, now, self._frame))
        if verdict.ok:
            damage = (
                f"; damage {amount(verdict.replayed_damage)}" if verdict.replayed_damage else ""
            )
            self._node.get_logger().info(
                f"verification passed for plan {revision}, makespan "
                f"{spoken(verdict.replayed_makespan)}: {verdict.detail}{damage}"
            )
        else:
            self._node.get_logger().error(
                f"verification FAILED for plan {revision}: {verdict.detail}"
            )
