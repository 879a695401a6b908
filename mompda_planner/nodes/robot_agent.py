"""One robot's agent: follows `route`, and reports on `robot_status`."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from .. import action, msg
from ..agent.body import Body
from ..agent.cmd_vel_driver import CONTROL_PERIOD, CmdVelDriver
from ..agent.follower import Follower
from ..agent.nav2_driver import Nav2Driver
from ..agent.passing import Peers
from ..agent.pose import Locator, Pose
from ..agent.settings import AgentSettings
from ..agent.station_queues import StationQueues
from ..model import checks
from ..model.depot import Depot
from ..model.errors import InputError, located, quoted
from ..tracking.announcements import Announcements
from ..tracking.messages import DepotReport, RobotReport, StationReport, Visit
from .drivers.cmd_vel import VelocityPublisher
from .drivers.nav2 import nav2_clients
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.goal_client import PolledClient
from .support.parameters import Parameters
from .support.subscriptions import Delivery, Subscriptions, latched

_RELEASES_KEPT = 2  # each holds all that the earlier ones gave
_PEER_TIMEOUT = 5.0  # seconds of silence after which another robot loses its turn, at least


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
        self._battery_scale = 1
        self._reported: RobotReport | None = None
        self._reported_at = 0.0
        self._hears_peers = False
        self._steers = settings.driver == "cmd_vel"  # Nav2 sees other robots for itself
        self._on_close: list[Callable[[], None]] = []
        self._actions = [
            PolledClient(self, action.Work, "work", settings.response_timeout, self._work_goal),
            PolledClient(
                self, action.Refill, "refill", settings.response_timeout, self._refill_goal
            ),
        ]
        self._inputs = subscriptions = Subscriptions(self, self._time)
        driver = self._pilot() if self._steers else self._navigator()
        self._queues = StationQueues(max(_PEER_TIMEOUT, 3 * settings.status_period))
        self._follower = Follower(
            self._robot,
            driver,
            self._actions[0],
            self._actions[1],
            self._announcements,
            self._queues,
            retry_after=settings.retry_after,
            margin=settings.energy_margin,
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
            robots=lambda: [last or self._robot],
            prefix=fleet,
        )
        subscriptions.add(msg.Route, "route", self._hear_route)
        self.create_subscription(
            msg.ReleaseArray, f"{fleet}releases", self._hear_releases, _RELEASES_KEPT
        )
        self.create_subscription(Odometry, "odom", self._hear_odometry, qos_profile_sensor_data)
        self.create_subscription(
            BatteryState, "battery_state", self._hear_battery, qos_profile_sensor_data
        )
        self._time.every_in_mission(CONTROL_PERIOD, self._step)

    def close(self) -> None:
        self._follower.halt()
        for finish in self._on_close:
            finish()
        for client in self._actions:
            client.destroy()

    def _navigator(self) -> Nav2Driver:
        clients = nav2_clients(self, self._settings, self._locator)
        self._actions += clients
        warn = self.get_logger().warning
        return Nav2Driver(self._settings, self._body, self._locator, *clients, warn=warn)

    def _pilot(self) -> CmdVelDriver:
        commands = VelocityPublisher(self, self._time, self._settings.stamped)
        self._on_close.append(commands.flush)
        # The robot's own size may close a gap that the planner takes for open.
        self._announcements.robot_radius = self._body.radius
        return CmdVelDriver(
            self._settings,
            self._body,
            self._locator,
            self._peers,
            self._announcements,
            commands.send,
            lambda: commands.trouble,
        )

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

    def _hear_battery(self, message: Any) -> None:
        share = message.percentage
        if math.isnan(share) and message.capacity > 0:
            share = message.charge / message.capacity
        # The message asks for 0 to 1, but some drivers, such as TurtleBot3's, send 0 to 100.
        self._battery_scale = 100 if share > 1.5 else self._battery_scale
        if not math.isnan(share):
            self._follower.gauges.hear_battery(
                min(1.0, share / self._battery_scale), self._time.unbroken()
            )

    def _hear_depot(self, report: DepotReport) -> None:
        self._depots[report.depot.id] = report
        if not self._settings.robot_id:
            self._learn_name(report.depot)
        self._take_depot(report)

    def _learn_name(self, depot: Depot) -> None:
        """Take the name that a depot gives to the robot in this namespace."""
        for name in depot.names:
            if depot.namespace_of(name) == self._namespace:
                self._robot = name
                self._follower.rename(name)

    def _take_depot(self, report: DepotReport) -> None:
        if self._robot in report.depot.names or (
            report.depot.id == self._depot and not report.withdrawn
        ):
            self._locator.hear_home(report.depot.position)
            self._follower.hear_depot(report)
            self._body.hear_depot(report)
            if self._steers and not (report.traffic and report.robot_radius):
                self._listen_to_peers()  # it will have no track, and must know them in time

    def _hear_route(self, message: Any, _: Delivery) -> None:
        order = from_ros.order(message, self._frame)
        self._depot = order.depot or self._depot
        if self._depot in self._depots:
            self._take_depot(self._depots[self._depot])
        self._body.hear_route(order)
        if self._steers and order.stops and order.track is None:
            self._listen_to_peers()
        self._follower.take(order, self._time.unbroken())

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

    def _hear_odometry(self, message: Any) -> None:
        try:
            pose = from_ros.pose(message.pose.pose)
        except InputError as error:
            self.get_logger().error(f"refused odom: {error}", throttle_duration_sec=5.0)
            return
        self._locator.hear_odometry(
            pose,
            self._time.unbroken(),
            in_planner_frame=message.header.frame_id == self._frame,
            stamp=from_ros.stamp(message.header, message.header.frame_id) or 0.0,
        )

    def _step(self) -> None:
        now = self._time.unbroken()
        for client in self._actions:
            client.ask_again()
        self._follower.step(now, self._locator.position)
        for message in to_ros.task_arrays(self._follower.news(), self._frame, self._robot):
            self._news.publish(message)
        report, last = self._follower.report(self._locator.position, now), self._reported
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
