"""The planner: a lifecycle node around a Mission."""

import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from lifecycle_msgs.srv import ChangeState
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn
from std_srvs.srv import Trigger

from .. import msg, srv
from ..mission.health import Health, health_of
from ..mission.journal import HISTORY_SIZE, open_state
from ..mission.mission import Mission
from ..mission.proposal import Proposal
from ..mission.replanning import Job
from ..mission.settings import Settings
from ..model.errors import InfeasibleError, InputError
from ..model.objective import Aim
from ..model.settings import setting
from ..model.travel.base import Travel
from ..tracking.findings import Finding, Level, Refusals
from ..tracking.messages import ZoneReport
from ..tracking.status import Alert, MissionStatus, Mode
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.diagnostics import Diagnostics
from .support.order_server import OrderServer
from .support.parameters import Parameters
from .support.publishers import PlannerPublishers
from .support.solve_server import SolveServer
from .support.subscriptions import Delivery, Subscriptions
from .support.zone_topic import ZonePublisher

_TICK = 0.02  # seconds
_COMMANDS = {
    "pause": Mission.pause,
    "resume": Mission.resume,
    "abort": Mission.abort,
    "reset": Mission.reset,
}


@dataclass(frozen=True)
class Startup:
    frame_id: str = setting("map", "The frame of every position.")
    state_dir: str = setting("", "The folder of the mission journal and history; empty keeps none.")
    history_size: float = setting(
        HISTORY_SIZE, "Megabytes of history, past which the oldest goes; 0 keeps none.", 0, 1e5
    )
    autostart: bool = setting(
        True, "If false, wait for a lifecycle manager to configure and activate."
    )


class Planner(LifecycleNode):  # type: ignore[misc]
    """Once configured it listens, and once active it also plans and sends routes."""

    def __init__(self, **options: Any) -> None:
        super().__init__("planner", **options)
        self.mission: Mission | None = None
        self._startup = Parameters(self, Startup).value
        self._settings = Parameters(self, Settings, self._configure_mission)
        self._time, frame = NodeClock(self), self._startup.frame_id
        self._publishing = PlannerPublishers(self, frame)
        self._zones = ZonePublisher(self, frame)
        self._diagnostics = Diagnostics(self, self._time)
        self._refusals = Refusals()
        self._inputs: Subscriptions | None = None
        self._active, self._trouble = False, ""
        self._told_planning = False
        self._worker = ThreadPoolExecutor(1)
        self._search: tuple[Job, Future[Proposal]] | None = None
        self._solver = SolveServer(self, self._time, frame, self._solving_context)
        self._orders = OrderServer(self, lambda: self.mission, self._diagnose)
        self.create_service(srv.SelectPlan, "select_plan", self._select_plan)
        self.create_service(srv.SetObjective, "set_objective", self._set_objective)
        for name, command in _COMMANDS.items():
            self.create_service(Trigger, name, partial(self._command, command))
        for service in self.services:
            if service.srv_type is ChangeState:
                service.callback = partial(_change_state, service.callback)
        self._time.every(_TICK, self._tick)
        self._time.every(10 * _TICK, self._diagnose)
        if self._startup.autostart:
            if self.trigger_configure() != TransitionCallbackReturn.SUCCESS:
                raise InputError(self._trouble)
            self.trigger_activate()

    def on_configure(self, _: Any) -> Any:
        folder, frame = self._startup.state_dir, self._startup.frame_id
        try:
            journal, history = open_state(
                Path(folder).expanduser() if folder else None, self._startup.history_size
            )
        except InputError as error:
            self._trouble = str(error)
            return TransitionCallbackReturn.FAILURE
        self._trouble = ""
        self.mission = mission = Mission(
            self._settings.value, self._time, journal, time.time_ns() // 10**6, history
        )
        self._inputs = Subscriptions(self, self._time, self._refuse)
        listen(
            self._inputs,
            frame,
            mission.hear_tasks,
            mission.hear_depot,
            mission.hear_travel,
            on_station=mission.hear_station,
            on_zones=partial(self._hear_zones, mission),
            robots=lambda: mission.observations.depot_tracker.by_namespace,
            map_layers=mission.observations.map_layers,
            own_source=self._publishing.source,
            warn=self.get_logger().warning,
        )
        self._inputs.add(msg.RobotStatus, "robot_status", self._hear_robot, urgent=True)
        self._zones.pass_on(mission.observations.zone_tracker.standing)
        return TransitionCallbackReturn.SUCCESS

    def on_activate(self, _: Any) -> Any:
        self._active = True
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, _: Any) -> Any:
        self._active = False
        if self.mission:
            self.mission.drop_search()
        return TransitionCallbackReturn.SUCCESS

    def on_cleanup(self, state: Any) -> Any:
        self.on_deactivate(state)
        if self.mission and self._inputs:
            self._inputs.close()
            self.mission.close()
        self.mission = self._inputs = None
        return TransitionCallbackReturn.SUCCESS

    def on_shutdown(self, state: Any) -> Any:
        return self.on_cleanup(state)

    def close(self) -> None:
        self.on_cleanup(None)
        self._solver.close()
        self._orders.close()
        self._worker.shutdown()

    def _hear_zones(self, mission: Mission, reports: list[ZoneReport]) -> None:
        mission.hear_zones(reports)
        self._zones.pass_on(mission.observations.zone_tracker.standing)

    def _hear_robot(self, message: Any, _: Delivery) -> None:
        if self.mission and not message.rehearsal:
            self.mission.hear_robot(from_ros.robot_report(message, self._startup.frame_id))

    def _tick(self) -> None:
        self._solver.tick()
        self._orders.tick()
        mission = self.mission
        if not mission or not self._active:
            return
        if self._search and self._search[1].done():
            (job, search), self._search = self._search, None
            try:
                mission.finish(job, search.result())
            except (InputError, InfeasibleError) as error:
                mission.fail(job, str(error))
            except Exception:  # a plug-in algorithm may raise anything
                mission.fail(job, f"the search crashed:\n{traceback.format_exc()}")
        if next_job := mission.tick():
            self._search = next_job, self._worker.submit(next_job.run)
        self._publishing.flush(mission)
        self._publishing.draw(mission)
        if mission.is_planning != self._told_planning:  # a simulator may be waiting for this
            self._diagnose()

    def _diagnose(self) -> None:
        health = (
            health_of(self.mission) if self.mission else Health([], MissionStatus(Mode.INACTIVE))
        )
        own = [self._refusals.finding(self._time.steady())]
        if self._time.trouble or not self.mission:
            level = Level.WARN if self._time.trouble else Level.OK
            own.append(Finding("clock", level, self._time.trouble or "no trouble"))
        status = health.status
        if not self._active:
            step = "activate" if self.mission else "configure"
            waiting = self._trouble or f"waiting for the lifecycle transition {step}"
            own.append(Finding("mission", Level.ERROR if self._trouble else Level.WARN, waiting))
            status = replace(status, mode=Mode.INACTIVE, activity=waiting, planning=False)
        alerts = [Alert(f.level, f.message) for f in own if f.level != Level.OK]
        self._publishing.tell(replace(status, alerts=[*status.alerts, *alerts]), self._time)
        self._diagnostics.update({finding.name: finding for finding in [*health.findings, *own]})
        self._told_planning = health.status.planning

    def _refuse(self, reason: str) -> None:
        if self._refusals.add(reason, self._time.steady()):
            self.get_logger().error(f"refused {reason}")
            self._diagnose()

    def _configure_mission(self, settings: Settings) -> None:
        if self.mission:
            self.mission.configure(settings)

    def _solving_context(self) -> tuple[Settings, Travel] | None:
        if not self.mission or not self._active:
            return None
        return self.mission.settings, self.mission.observations.travel(self.mission.settings)

    def _select_plan(self, request: Any, response: Any) -> Any:
        try:
            if not self.mission or not self._active:
                raise InputError("the planner is not active")
            response.plan = to_ros.plan(self.mission.select(request.policy), self._startup.frame_id)
            self._publishing.flush(self.mission)
            response.success = True
            response.message = f"dispatched revision {response.plan.revision}"
        except (InputError, InfeasibleError) as error:
            response.message = str(error)
        return response

    def _set_objective(self, request: Any, response: Any) -> Any:
        try:
            if not self.mission:
                raise InputError("the planner is not configured")
            self.mission.set_aim(aim := Aim(request.objective, request.horizon or None))
        except InputError as error:
            response.message = str(error)
            return response
        self._diagnose()
        response.success, response.message = True, f"the objective is {aim}"
        return response

    def _command(self, command: Callable[[Mission], None], _: Any, response: Any) -> Any:
        if self.mission is None:
            response.message = "the planner is not configured"
            return response
        command(self.mission)
        self._publishing.flush(self.mission)
        self._diagnose()
        response.success = True
        response.message = f"the mission is {self.mission.state.mode.value}"
        return response


def _change_state(change: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
    """Answer a request for an impossible transition, for which rclpy raises instead."""
    try:
        return change(request, response)
    except RuntimeError:
        response.success = False
        return response
