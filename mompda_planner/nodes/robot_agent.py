"""One robot's agent: follows `route`, and reports on `robot_status`."""

import math
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from .. import action, msg
from ..agent import nav2_errors
from ..agent.cmd_vel_driver import CmdVelDriver, Limits
from ..agent.follower import Follower
from ..agent.nav2_driver import Nav2Driver, Timeouts
from ..agent.pose import Locator, Pose
from ..agent.settings import AgentSettings
from ..agent.station_queues import StationQueues
from ..agent.surroundings import Surroundings
from ..model import checks
from ..model.depot import RobotState
from ..model.errors import InputError, located, quoted
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..tracking.announcements import Announcements
from ..tracking.messages import DepotReport, RobotReport, StationReport, Visit
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.goal_client import PolledClient
from .support.parameters import Parameters
from .support.subscriptions import Delivery, Subscriptions, latched
from .support.velocity import VelocityPublisher

_CONTROL_PERIOD = 0.05  # seconds on the node's clock
_PEER_TIMEOUT = 5.0  # seconds of silence after which another robot loses its turn, at least


class RobotAgent(Node):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__("robot_agent", **options)
        self._settings = settings = Parameters(self, AgentSettings).value
        parent, _, last = self.get_namespace().rpartition("/")
        with located("robot_id (or the namespace)"):
            self._robot = checks.robot_name(settings.robot_id or last)
        self._fleet = fleet = (settings.fleet_namespace or parent).rstrip("/") + "/"
        self._frame, self._time = settings.frame_id, NodeClock(self)
        self._locator = Locator(Pose(*settings.odom_origin) if settings.odom_origin else None)
        self._surroundings = Surroundings(self._robot, settings.robot_radius)
        self._depots: dict[str, DepotReport] = {}
        self._depot = ""  # as the route names it
        self._battery_scale = 1
        self._reported: RobotReport | None = None
        self._reported_at = 0.0
        self._hears_peers = False
        self._actions = [
            PolledClient(self, action.Work, "work", settings.response_timeout, self._work_goal),
            PolledClient(
                self, action.Refill, "refill", settings.response_timeout, self._refill_goal
            ),
        ]
        self._inputs = subscriptions = Subscriptions(self, self._time)
        self._driver = self._navigator() if settings.driver == "nav2" else self._pilot()
        # The cmd_vel driver's own size may close a gap that the planner takes for open.
        own_size = self._surroundings.least_clearance if settings.driver == "cmd_vel" else 0.0
        self._announcements = Announcements(own_size)
        self._queues = StationQueues(max(_PEER_TIMEOUT, 3 * settings.status_period))
        self._follower = Follower(
            self._robot,
            self._driver,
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
            self._hear_travel,
            on_station=self._hear_station,
            robots=lambda: [self._robot],
            prefix=fleet,
        )
        subscriptions.add(msg.Route, "route", self._hear_route)
        self.create_subscription(Odometry, "odom", self._hear_odometry, qos_profile_sensor_data)
        self.create_subscription(
            BatteryState, "battery_state", self._hear_battery, qos_profile_sensor_data
        )
        self._time.every_in_mission(_CONTROL_PERIOD, self._step)

    def close(self) -> None:
        self._follower.halt()
        if isinstance(self._driver, CmdVelDriver):
            self._commands.flush()
        for client in self._actions:
            client.destroy()

    def _navigator(self) -> Nav2Driver:
        try:
            from nav2_msgs.action import NavigateToPose  # only this driver needs Nav2
        except ImportError:
            raise InputError(
                "the nav2 driver needs nav2_msgs: sudo apt install ros-$ROS_DISTRO-nav2-msgs, or "
                "set driver:=cmd_vel"
            ) from None

        def goal(stop: Visit) -> Any:
            spot = stop.spot or stop.position
            facing = math.atan2(stop.position[1] - spot[1], stop.position[0] - spot[0])
            return NavigateToPose.Goal(
                pose=PoseStamped(
                    header=to_ros.header(None, self._frame), pose=to_ros.pose(spot, facing)
                )
            )

        def feedback(message: Any) -> None:
            fix = message.feedback.current_pose
            if fix.header.frame_id == self._frame:
                self._locator.hear_fix(from_ros.pose(fix.pose))

        def explain(result: Any) -> str:
            return nav2_errors.describe(result.error_code, getattr(result, "error_msg", ""))

        s = self._settings
        self._actions.append(
            PolledClient(
                self,
                NavigateToPose,
                "navigate_to_pose",
                s.response_timeout,
                goal,
                feedback,
                explain,
            )
        )
        return Nav2Driver(
            self._actions[-1],
            Timeouts(
                s.server_timeout, s.response_timeout, s.goal_timeout, s.retry_delay, s.retries
            ),
            lambda: self._locator.position,
        )

    def _pilot(self) -> CmdVelDriver:
        s = self._settings
        self._commands = commands = VelocityPublisher(self, self._time, s.stamped)
        self._listen_to_peers()
        limits = Limits(
            s.max_speed or Limits.speed,
            s.max_turn_rate,
            s.max_acceleration,
            s.goal_tolerance,
            s.odom_timeout,
            s.stuck_timeout,
        )
        return CmdVelDriver(
            self._locator, self._surroundings, limits, commands.send, lambda: commands.trouble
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

    def _hear_travel(self, news: Occupancy | TravelMatrix) -> None:
        self._announcements.travel_tracker.hear(news)
        if isinstance(news, Occupancy) and isinstance(self._driver, CmdVelDriver):
            self._surroundings.hear_map(news)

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
        self._take_depot(report)

    def _take_depot(self, report: DepotReport) -> None:
        if self._robot in report.depot.names or (
            report.depot.id == self._depot and not report.withdrawn
        ):
            self._locator.hear_home(report.depot.position)
            self._follower.hear_depot(report)
            self._surroundings.robot_radius = max(self._settings.robot_radius, report.robot_radius)
            if isinstance(self._driver, CmdVelDriver):
                self._driver.limits = replace(
                    self._driver.limits, speed=self._settings.max_speed or report.depot.speed
                )

    def _hear_route(self, message: Any, _: Delivery) -> None:
        order = from_ros.order(message, self._frame)
        self._depot = order.depot or self._depot
        if self._depot in self._depots:
            self._take_depot(self._depots[self._depot])
        self._follower.take(order, self._time.unbroken())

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
            moving = report.state == RobotState.MOVING and not report.queueing
            self._surroundings.hear_robot(report.robot, report.position, moving=moving)

    def _hear_odometry(self, message: Any) -> None:
        try:
            pose = from_ros.pose(message.pose.pose)
        except InputError as error:
            self.get_logger().error(f"refused odom: {error}", throttle_duration_sec=5.0)
            return
        self._locator.hear_odometry(
            pose, self._time.unbroken(), in_planner_frame=message.header.frame_id == self._frame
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
        due = now - self._reported_at >= self._settings.status_period - _CONTROL_PERIOD / 2
        if due or last is None or _gist(report) != _gist(last):
            self._reported, self._reported_at = report, now
            stamped = replace(report, stamp=self._time.mission())
            self._statuses.publish(to_ros.robot_status(stamped, self._frame))


def _gist(report: RobotReport) -> RobotReport:
    """Return a report less what changes all the time."""
    return replace(report, position=None, stamp=None, payload=None, energy=None)
