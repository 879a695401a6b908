"""One robot's agent: follows `route`, and reports on `robot_status`.

`robot_agent --robots r1 r2` holds an agent for each of these namespaces, below its own.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rclpy.node import Node
from rclpy.utilities import remove_ros_args

from .. import action, msg
from ..agent.body import Body
from ..agent.cmd_vel_driver import CONTROL_PERIOD
from ..agent.follower import Follower
from ..agent.gauges import Gauges
from ..agent.passing import Peers
from ..agent.pose import Locator, Pose
from ..agent.settings import AgentSettings
from ..agent.station_queues import StationQueues
from ..model import checks
from ..model.errors import InputError, located, quoted
from ..model.namespaces import checked_namespace
from ..tracking.announcements import Announcements
from ..tracking.messages import DepotReport, RobotReport, StationReport, Visit, ZoneReport
from .drivers.port import AgentParts, connect
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.goal_client import PolledClient
from .support.parameters import Parameters
from .support.subscriptions import Delivery, Subscriptions, latched

_DEPOT_TIMEOUT = 10.0  # seconds from the first route, which may overtake its depot
_RELEASES_KEPT = 2  # each holds all that the earlier ones gave
_PEER_TIMEOUT = 5.0  # seconds of silence after which another robot loses its turn, at least


def make_nodes() -> Iterator["RobotAgent"]:
    words = remove_ros_args(sys.argv)
    if "--robots" not in words:
        yield RobotAgent()
        return
    with located("--robots"):
        robots = [checked_namespace(word) for word in words[words.index("--robots") + 1 :]]
        checks.distinct("namespace", robots)
        if not robots:
            raise InputError("name the robots' namespaces, as in --robots r1 r2")
    # Only a node can tell which namespace the command line gives.
    probe = Node("robot_agent", enable_rosout=False, start_parameter_services=False)
    fleet = probe.get_namespace().rstrip("/")
    probe.destroy_node()
    for robot in robots:
        with located(robot):
            agent = RobotAgent(cli_args=["--ros-args", "-r", f"__ns:={fleet}/{robot}"])
        yield agent


class RobotAgent(Node):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__("robot_agent", **options)
        self._settings = settings = Parameters(self, AgentSettings).value
        parent, _, last = self.get_namespace().rpartition("/")
        with located("robot_id (or the namespace)"):
            self._robot = checks.robot_name(settings.robot_id or last)
        self._namespace = last
        self._fleet = fleet = (settings.fleet_namespace or parent).rstrip("/") + "/"
        self._frame, self._time = settings.frame_id, NodeClock(self)
        self._locator = Locator(Pose(*settings.odom_origin) if settings.odom_origin else None)
        self._body = Body(settings.robot_radius, settings.max_speed)
        self._peers = Peers(self._body)
        self._announcements = Announcements()
        self._depots: dict[str, DepotReport] = {}
        self._depot = ""  # as the route names it
        self._reported: RobotReport | None = None
        self._reported_at = 0.0
        self._hears_peers = False
        self._work, self._refill = (
            PolledClient(self, kind, name, settings.response_timeout, make_goal)
            for kind, name, make_goal in (
                (action.Work, "work", self._work_goal),
                (action.Refill, "refill", self._refill_goal),
            )
        )
        self._inputs = subscriptions = Subscriptions(self, self._time)
        parts = AgentParts(
            self,
            self._time,
            settings,
            self._robot,
            fleet,
            self._body,
            self._peers,
            self._announcements,
            self._locator,
            Gauges(),
        )
        self._connection = connection = connect(parts)
        self._queues = StationQueues(max(_PEER_TIMEOUT, 3 * settings.status_period))
        self._follower = Follower(
            self._robot,
            connection.driver,
            connection.work or self._work,
            connection.refill or self._refill,
            self._announcements,
            self._queues,
            retry_after=settings.retry_after,
            margin=settings.energy_margin,
            gauges=parts.gauges,
        )
        self._statuses = self.create_publisher(msg.RobotStatus, f"{fleet}robot_status", 10)
        self._news = self.create_publisher(msg.TaskArray, f"{fleet}tasks", latched(10))
        listen(
            subscriptions,
            self._frame,
            lambda reports: self._follower.hear_tasks(reports, self._time.unbroken()),
            self._hear_depot,
            self._announcements.travel_tracker.hear,
            on_station=self._hear_station,
            on_zones=self._hear_zones,
            robots=lambda: [last or self._robot],
            prefix=fleet,
        )
        subscriptions.add(msg.Route, "route", self._hear_route)
        self.create_subscription(
            msg.ReleaseArray, f"{fleet}releases", self._hear_releases, _RELEASES_KEPT
        )
        self._time.every_in_mission(CONTROL_PERIOD, self._step)

    def close(self) -> None:
        self._follower.halt()
        self._connection.close()
        self._work.destroy()
        self._refill.destroy()

    def _work_goal(self, stop: Visit) -> Any:
        return action.Work.Goal(
            robot_id=self._robot, task_id=stop.task, position=to_ros.point(stop.position)
        )

    def _refill_goal(self, stop: Visit) -> Any:
        station = self._announcements.station_tracker.find(stop.task)
        return action.Refill.Goal(
            robot_id=self._robot,
            station_id=stop.task,
            position=to_ros.point(stop.position),
            gives=list(station.gives) if station else [],
        )

    def _hear_depot(self, report: DepotReport) -> None:
        self._depots[report.depot.id] = report
        for name in report.depot.names:
            if report.depot.namespace_of(name) == self._namespace:
                self._learn_name(name)
        self._take_depot(report)

    def _learn_name(self, name: str) -> None:
        """Take the name that a depot or the planner has for the robot in this namespace."""
        if not self._settings.robot_id:
            self._robot = name
            self._follower.rename(name)

    def _take_depot(self, report: DepotReport) -> None:
        if self._robot in report.depot.names or (
            report.depot.id == self._depot and not report.withdrawn
        ):
            self._locator.hear_home(report.depot.position)
            self._follower.hear_depot(report)
            self._body.hear_depot(report)
            if self._connection.heeds_peers and not (report.traffic and report.robot_radius):
                self._listen_to_peers()  # it will have no track, and must know them in time

    def _hear_route(self, message: Any, _: Delivery) -> None:
        order = from_ros.order(message, self._frame)
        if order.depot and order.robot:  # after a restart, only the planner may know the depot
            self._learn_name(checks.robot_name(order.robot))
        if order.depot and not self._depot:
            self._depot_timer = self._time.every(_DEPOT_TIMEOUT, self._warn_of_no_depot)
        self._depot = order.depot or self._depot
        if self._depot in self._depots:
            self._take_depot(self._depots[self._depot])
        self._body.hear_route(order)
        if self._connection.heeds_peers and order.stops and order.track is None:
            self._listen_to_peers()
        self._follower.take(order, self._time.unbroken())

    def _warn_of_no_depot(self) -> None:
        self._depot_timer.cancel()
        if self._depot not in self._depots:
            self.get_logger().warning(
                f"depot {quoted(self._depot)} is not heard on {self._fleet}depots, so this robot's "
                "speed, tank and battery are not known: keep the announcer running"
            )

    def _hear_releases(self, message: Any) -> None:
        try:
            releases = from_ros.releases(message, self._robot)
        except InputError as error:
            self.get_logger().error(f"refused releases: {error}", throttle_duration_sec=5.0)
            return
        for release in releases:
            self._follower.hear_release(release, self._time.unbroken())

    def _hear_station(self, report: StationReport) -> None:
        self._announcements.station_tracker.hear(report)
        if report.station.bays:
            self._listen_to_peers()

    def _hear_zones(self, reports: list[ZoneReport]) -> None:
        announcements = self._announcements
        if announcements.zone_tracker.hear(reports):
            # Every driver takes the agent's own way round zones, which must leave room for it.
            announcements.robot_radius = max(announcements.robot_radius, self._body.radius)
            self._follower.heed_zones(self._time.unbroken())

    def _listen_to_peers(self) -> None:
        """Every robot's status is much to hear in a large fleet, so this waits for a need."""
        if not self._hears_peers:
            self._hears_peers = True
            topic = f"{self._fleet}robot_status"
            self._inputs.add(msg.RobotStatus, topic, self._hear_peer, urgent=True)

    def _hear_peer(self, message: Any, _: Delivery) -> None:
        if message.rehearsal or message.robot_id == self._robot:
            return
        report = from_ros.robot_report(message, self._frame)
        self._queues.hear(report, self._time.unbroken())
        if report.position:
            self._peers.hear(report.robot, report.position)

    def _step(self) -> None:
        now = self._time.unbroken()
        self._work.ask_again()
        self._refill.ask_again()
        self._connection.before_step(now)
        self._follower.step(now, self._connection.position())
        for message in to_ros.task_arrays(self._follower.news(), self._frame, self._robot):
            self._news.publish(message)
        report, last = self._follower.report(self._connection.position(), now), self._reported
        report = replace(report, detail=report.detail or self._connection.warning())
        if last and report.detail != last.detail:
            self.get_logger().warning(report.detail or "the trouble is over")
        if report.queueing and not (last and last.queueing):
            self.get_logger().info(f"queueing for a bay at {quoted(report.task)}")
        due = now - self._reported_at >= self._settings.status_period - CONTROL_PERIOD / 2
        if due or last is None or _gist(report) != _gist(last):
            self._reported, self._reported_at = report, now
            stamped = replace(report, stamp=self._time.mission())
            self._statuses.publish(to_ros.robot_status(stamped, self._frame))


def _gist(report: RobotReport) -> RobotReport:
    """Return a report less what changes all the time."""
    return replace(report, position=None, stamp=None, payload=None, energy=None, driven=0.0)
