"""The console: one more client of the public topics and services, with a web page."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

from .. import msg, srv
from ..console.mission_view import MissionView
from ..console.server import Server
from ..console.service import COMMANDS, Service
from ..console.settings import ConsoleSettings
from ..formats.scenarios.scenario_file import load_scenario
from ..installation import path_or_example
from ..model import checks
from ..model.errors import InputError
from ..model.origin import LatLon
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..tracking.messages import TaskReport, ZoneReport
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.parameters import Parameters
from .support.subscriptions import Delivery, Subscriptions, latched
from .support.zone_topic import ZonePublisher

_ANNOUNCEMENTS_KEPT = 200  # for a planner that starts later
_PACE_PERIOD = 0.5  # real seconds between readings of a simulated clock
_SERVICE_TYPES = {
    "select_plan": srv.SelectPlan,
    "set_objective": srv.SetObjective,
    "order_robot": srv.OrderRobot,
}
_COST = ("makespan_without", "makespan_with", "damage_without", "damage_with")


class Console(Node):  # type: ignore[misc]
    def __init__(self, scenario: Scenario | None = None, **options: Any) -> None:
        super().__init__("console", **options)
        settings = Parameters(self, ConsoleSettings).value
        if scenario is None and settings.scenario:
            scenario = load_scenario(path_or_example(settings.scenario))
        origin = scenario.origin if scenario else None
        origin = LatLon(*settings.origin) if settings.origin else origin
        clock, self._frame = NodeClock(self), settings.frame_id
        self._view = view = MissionView(clock.mission, simulated_clock=clock.is_simulated)
        service = Service(view, self, origin, scenario.name if scenario else "")
        self._locked = locked = service.locked
        self._tasks = self.create_publisher(msg.TaskArray, "tasks", latched(_ANNOUNCEMENTS_KEPT))
        self._zones = ZonePublisher(self, self._frame)
        self._planner = {
            name: self.create_client(_SERVICE_TYPES.get(name, Trigger), name) for name in COMMANDS
        }
        subscriptions = Subscriptions(self, clock, locked(view.refuse))
        listen(
            subscriptions,
            self._frame,
            locked(view.take_tasks),
            locked(lambda report: view.depot_tracker.hear(report, view.now())),
            locked(view.travel_tracker.hear),
            on_station=locked(view.station_tracker.hear),
            on_zones=service.hear_zones,
            robots=lambda: view.depot_tracker.by_namespace.keys() | view.robots(0.0).keys(),
        )
        # Only the newest of each matters, and a console that lags must not queue old ones.
        subscriptions.add_latest(msg.Plan, "plan", self._hear_plan, 5)
        subscriptions.add_latest(msg.ParetoFront, "front", self._hear_front)
        subscriptions.add_latest(msg.Verification, "verification", self._hear_verdict)
        subscriptions.add_latest(msg.MissionStatus, "mission_status", self._hear_status)
        subscriptions.add_latest(msg.MissionLog, "mission_log", self._hear_log)
        subscriptions.add_latest(msg.SimulationStatus, "simulation_status", self._hear_simulation)
        subscriptions.add_polled(msg.RobotStatus, "robot_status", self._hear_robots)
        subscriptions.add_polled(msg.ReleaseArray, "releases", self._hear_releases)
        if clock.is_simulated:
            clock.every(_PACE_PERIOD, locked(view.read_clock))
        self.server = Server(service, settings)
        self.get_logger().info(f"the console is at {self.server.link}")

    def close(self) -> None:
        self.server.close()

    def announce(self, reports: Sequence[TaskReport]) -> None:
        for message in to_ros.task_arrays(reports, self._frame, self.get_name()):
            self._tasks.publish(message)

    def pass_on_zones(self, standing: Sequence[ZoneReport]) -> None:
        self._zones.pass_on(standing)

    def call(self, service: str, fields: Mapping[str, Any]) -> "Future[dict[str, Any]] | None":
        client = self._planner[service]
        if not client.service_is_ready():
            return None
        answer: Future[dict[str, Any]] = Future()
        request = client.call_async(client.srv_type.Request(**fields))

        def pass_on(_: Any) -> None:
            if answer.set_running_or_notify_cancel():
                answer.set_result(_answer(request.result(), fields))

        request.add_done_callback(pass_on)
        answer.add_done_callback(lambda _: client.remove_pending_request(request))
        return answer

    def _hear_plan(self, message: Any, delivery: Delivery) -> None:
        self._locked(self._view.take_plan)(from_ros.dispatch(message, self._frame), delivery.sent)

    def _hear_front(self, message: Any, _: Delivery) -> None:
        checks.within_limit("plans", len(message.plans), checks.MAX_ROBOTS)
        objective = from_ros.aim(message).objective
        plans = [
            Plan(
                p.robots_used,
                p.makespan,
                (),
                p.floor if 0 < p.floor <= p.makespan else 0.0,
                objective=objective,
                damage=p.damage if 0 <= p.damage < math.inf else None,
            )
            for p in message.plans
        ]
        late = {plan.robots_used: plan.tasks_late for plan in message.plans}
        self._locked(self._view.take_front)(
            from_ros.stamp(message.header, self._frame) or 0.0, plans, late
        )

    def _hear_status(self, message: Any, _: Delivery) -> None:
        self._locked(self._view.take_status)(from_ros.mission_status(message))

    def _hear_log(self, message: Any, _: Delivery) -> None:
        self._locked(self._view.take_log)(from_ros.mission_log(message))

    def _hear_simulation(self, message: Any, _: Delivery) -> None:
        self._locked(self._view.take_simulation)(from_ros.simulation_status(message))

    def _hear_verdict(self, message: Any, _: Delivery) -> None:
        self._locked(self._view.take_verdict)("" if message.ok else message.detail)

    def _hear_releases(self, messages: Sequence[Any]) -> None:
        for message in messages:
            with suppress(InputError):  # the robots refuse it too, and say why
                self._locked(self._view.traffic.hear_releases)(from_ros.releases(message))

    def _hear_robots(self, messages: Sequence[Any]) -> None:
        real = [message for message in messages if not message.rehearsal]
        # In a fast simulation, a whole job can lie between two of the reports that are taken.
        for robot, task in {(m.robot_id, m.task_id) for m in real if m.state == m.WORKING}:
            with suppress(InputError):
                self._locked(self._view.take_work)(checks.robot_name(robot), task)
        for message in {m.robot_id: m for m in real}.values():
            with suppress(InputError):  # the planner refuses it too, and says why
                self._locked(self._view.take_robot)(from_ros.robot_report(message, self._frame))


def _answer(response: Any, request: Mapping[str, Any]) -> dict[str, Any]:
    answer = {"success": response.success, "message": response.message}
    if request.get("preview"):
        figures = {name: getattr(response, name) for name in _COST}
        cost = {name: value if math.isfinite(value) else None for name, value in figures.items()}
        answer["cost"] = cost | {"tasks_lost": list(response.tasks_lost)}
    return answer
