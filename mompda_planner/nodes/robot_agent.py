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
from ..agent.surroundings import Surroundings
from ..model import checks
from ..model.errors import InputError, located
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..tracking.messages import DepotReport, RobotReport, Visit
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.goal_client import PolledClient
from .support.parameters import Parameters
from .support.subscriptions import Delivery, Subscriptions, latched
from .support.velocity import VelocityPublisher

_CONTROL_PERIOD = 0.05  # seconds on the node's clock


class RobotAgent(Node):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__("robot_agent", **options)
        self._settings = settings = Parameters(self, AgentSettings).value
        parent, _, last = self.get_namespace().rpartition("/")
        with located("robot_id (or the namespace)"):
            self._robot = checks.robot_name(settings.robot_id or last)
        fleet = (settings.fleet_namespace or parent).rstrip("/") + "/"
        self._frame, self._time = settings.frame_id, NodeClock(self)
        self._locator = Locator(Pose(*settings.odom_origin) if settings.odom_origin else None)
        self._surroundings = Surroundings(self._robot, settings.robot_radius)
        self._depots: dict[str, DepotReport] = {}
        self._depot = ""  # as the route names it
        self._battery_scale = 1
        self._reported: RobotReport | None = None
        self._actions = [
            PolledClient(self, action.Work, "work", settings.response_timeout, self._work_goal),
            PolledClient(
                self, action.Refill, "refill", settings.response_timeout, self._refill_goal
            ),
        ]
        subscriptions = Subscriptions(self, self._time)
        self._driver = (
            self._navigator() if settings.driver == "nav2" else self._pilot(subscriptions, fleet)
        )
        self._follower = Follower(
            self._robot,
            self._driver,
            self._actions[0],
            settings.retry_after,
            self._actions[1],
            settings.energy_margin,
        )
        self._statuses = self.create_publisher(msg.RobotStatus, f"{fleet}robot_status", 10)
        self._news = self.create_publisher(msg.TaskArray, f"{fleet}tasks", latched(10))
        listen(
            subscriptions,
            self._frame,
            lambda reports: self._follower.hear_tasks(reports, self._time.mission()),
            self._hear_depot,
            self._hear_travel,
            on_station=self._follower.announcements.station_tracker.hear,
            robots=lambda: [self._robot],
            prefix=fleet,
        )
        subscriptions.add(msg.Route, "route", self._hear_route)
        self.create_subscription(Odometry, "odom", self._hear_odometry, qos_profile_sensor_data)
        self.create_subscription(
            BatteryState, "battery_state", self._hear_battery, qos_profile_sensor_data
        )
        self.create_timer(_CONTROL_PERIOD, self._step)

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

    def _pilot(self, subscriptions: Subscriptions, fleet: str) -> CmdVelDriver:
        s = self._settings
        self._commands = commands = VelocityPublisher(self, self._time, s.stamped)
        subscriptions.add(msg.RobotStatus, f"{fleet}robot_status", self._hear_peer, urgent=True)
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
        stations = self._follower.announcements.station_tracker.stations
        gives = [word for station in stations if station.id == stop.task for word in station.gives]
        return action.Refill.Goal(
            robot_id=self._robot,
            station_id=stop.task,
            position=to_ros.point(stop.position),
            gives=gives,
        )

    def _hear_travel(self, news: Occupancy | TravelMatrix) -> None:
        self._follower.announcements.travel_tracker.hear(news)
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
                min(1.0, share / self._battery_scale), self._time.mission()
            )

    def _hear_depot(self, report: DepotReport) -> None:
        self._depots[report.depot.id] = report
        if self._robot in report.depot.names or (
            report.depot.id == self._depot and not report.withdrawn
        ):
            self._locator.hear_home(report.depot.position)
            self._follower.gauges.hear_depot(report.depot)
            self._surroundings.robot_radius = max(self._settings.robot_radius, report.robot_radius)
            if isinstance(self._driver, CmdVelDriver):
                self._driver.limits = replace(
                    self._driver.limits, speed=self._settings.max_speed or report.depot.speed
                )

    def _hear_route(self, message: Any, _: Delivery) -> None:
        order = from_ros.order(message, self._frame)
        self._depot = order.depot or self._depot
        if self._depot in self._depots:
            self._hear_depot(self._depots[self._depot])
        self._follower.take(order, self._time.mission())

    def _hear_peer(self, message: Any, _: Delivery) -> None:
        if not message.rehearsal and not message.position_unknown:
            self._surroundings.hear_robot(
                message.robot_id,
                checks.position(from_ros.point(message.position)),
                moving=message.state == msg.RobotStatus.MOVING,
            )

    def _hear_odometry(self, message: Any) -> None:
        try:
            pose = from_ros.pose(message.pose.pose)
        except InputError as error:
            self.get_logger().error(f"refused odom: {error}", throttle_duration_sec=5.0)
            return
        self._locator.hear_odometry(
            pose, self._time.mission(), in_planner_frame=message.header.frame_id == self._frame
        )

    def _step(self) -> None:
        now = self._time.mission()
        for client in self._actions:
            client.ask_again()
        self._follower.step(now, self._locator.position)
        for message in to_ros.task_arrays(self._follower.news(), self._frame, self._robot):
            self._news.publish(message)
        report, last = self._follower.report(self._locator.position, now), self._reported
        if last and report.detail != last.detail:
            self.get_logger().warning(report.detail or "the trouble is over")
        changed = (
            last is None
            or replace(
                report,
                position=last.position,
                stamp=last.stamp,
                payload=last.payload,
                energy=last.energy,
            )
            != last
        )
        if changed or (
            last and now - (last.stamp or 0.0) >= self._settings.status_period - _CONTROL_PERIOD / 2
        ):
            self._reported = report
            self._statuses.publish(to_ros.robot_status(report, self._frame))
