"""The `solve` action: plans the scenario in its goal, beside the mission."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

from rclpy import task as ros_task
from rclpy.action import ActionServer, CancelResponse, GoalResponse

from ...action import Solve
from ...mission.proposal import TimedFront
from ...mission.settings import Settings
from ...mission.stops import stops_of
from ...model import checks
from ...model.chosen import forbidden_to_leave
from ...model.errors import InfeasibleError, InputError
from ...model.feasibility import refusal
from ...model.objective import DAMAGE, Aim
from ...model.plan import Plan
from ...model.scenario import Scenario
from ...model.travel.base import Travel
from ...model.travel.zones import with_zones
from ...model.zone import Zone
from ...search.search import Progress
from ...tracking.dispatch import Dispatch
from ...tracking.messages import TaskStatus
from . import from_ros, to_ros
from .clock import NodeClock
from .zone_topic import zone_report

_MOST_GOALS = 4


@dataclass
class _Goal:
    handle: Any
    ended: Any = field(default_factory=ros_task.Future)
    stop: Event = field(default_factory=Event)
    progress: Progress | None = None
    aim: Aim = field(default_factory=Aim)
    result: "Future[Any]" = field(default_factory=Future)


class SolveServer:
    """`context` gives the planner's settings and travel, or None while it is not active."""

    def __init__(
        self,
        node: Any,
        clock: NodeClock,
        frame: str,
        context: Callable[[], tuple[Settings, Travel] | None],
    ) -> None:
        self._node, self._clock, self._frame, self._context = node, clock, frame, context
        self._goals: list[_Goal] = []
        self._workers = ThreadPoolExecutor(_MOST_GOALS)
        self._server = ActionServer(
            node,
            Solve,
            "solve",
            self._execute,
            goal_callback=self._admit,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=60,
        )

    def tick(self) -> None:
        for goal in list(self._goals):
            if goal.handle.is_cancel_requested:
                goal.stop.set()
            progress, goal.progress = goal.progress, None
            if progress:
                front = to_ros.front(
                    _plans_so_far(progress, goal.aim), goal.aim, 0, 0.0, self._frame
                )
                goal.handle.publish_feedback(Solve.Feedback(front=front, progress=progress.share))
            if goal.result.done():
                self._goals.remove(goal)
                goal.ended.set_result(None)

    def close(self) -> None:
        for goal in self._goals:
            goal.stop.set()
        self._workers.shutdown()
        self._server.destroy()

    def _admit(self, _: Any) -> Any:
        return (
            GoalResponse.ACCEPT
            if self._context() and len(self._goals) < _MOST_GOALS
            else GoalResponse.REJECT
        )

    async def _execute(self, handle: Any) -> Any:
        goal = _Goal(handle)
        goal.result = self._workers.submit(
            self._solve, goal, self._context(), self._clock.mission()
        )
        self._goals.append(goal)
        await goal.ended
        try:
            result = goal.result.result()
        except (InputError, InfeasibleError) as error:
            self._node.get_logger().error(f"solve: {error}")
            result = Solve.Result(success=False, message=str(error))
        if handle.is_cancel_requested:
            handle.canceled()
        elif result.success:
            handle.succeed()
        else:
            handle.abort()
        return result

    def _solve(self, goal: _Goal, context: tuple[Settings, Travel] | None, now: float) -> Any:
        if context is None:
            raise InputError("the planner is not active")
        request, (settings, travel) = goal.handle.request, context
        given = {
            name: getattr(request, name)
            for name in ("seed", "algorithm", "choose", "objective")
            if getattr(request, name)
        }
        if request.time_limit or request.evaluations:
            given |= {"time_limit": request.time_limit, "evaluations": request.evaluations}
        if request.horizon:
            given["horizon"] = checks.limit("horizon", request.horizon) or 0.0
        settings = replace(settings, **given)
        goal.aim = settings.aim
        reports = [from_ros.depot_report(depot, self._frame) for depot in request.depots]
        stations = [from_ros.station_report(station, self._frame) for station in request.stations]
        tasks = [from_ros.task(task) for task in request.tasks if task.status == TaskStatus.OPEN]
        scenario = Scenario(
            tasks,
            [report.depot for report in reports if not report.withdrawn],
            travel=_with_goals_zones(travel, request.zones),
            stations=[r.station for r in stations if not r.withdrawn],
            **vars(settings.aim),
        )
        front, left = settings.search(
            scenario,
            choose=settings.choose,
            stop=goal.stop,
            on_progress=lambda progress: setattr(goal, "progress", progress),
        )
        result = Solve.Result(front=to_ros.front(front, settings.aim, 0, now, self._frame))
        try:
            plan = front.choose(settings.choose)
        except InfeasibleError as error:
            result.message = str(error)
            return result
        rest = scenario.without_tasks(shortfall.task for shortfall in left)
        timed_front = TimedFront(now, rest, front, left).with_chosen(plan)
        stops = stops_of(rest, plan, settings.work_radius, {})
        depots = {name: robot.depot.id for name, robot in rest.robots_named(stops).items()}
        dispatch = Dispatch(
            0,
            now,
            f"chosen by {settings.choose}",
            stops,
            depots,
            plan.makespan,
            plan.floor,
            settings.margin,
            settings.work_radius,
            rest.tasks,
            timed_front.shortfalls,
            reserve=settings.reserve,
            aim=settings.aim,
            damage=plan.damage,
        )
        result.plan = to_ros.plan(dispatch, self._frame)
        if forbidden := forbidden_to_leave(scenario, left):
            result.message = str(refusal(scenario, forbidden))
            self._node.get_logger().error(f"solve: {result.message}")
            return result
        result.success = not front.late
        result.message = "; ".join(front.notes)
        return result


def _with_goals_zones(travel: Travel, items: Sequence[Any]) -> Travel:
    checks.distinct("zone id", (item.id for item in items))
    zones: dict[str, Zone | None] = {zone.id: zone for zone in travel.zones}
    zones |= {report.id: report.in_force for report in map(zone_report, items)}
    return with_zones(travel, filter(None, zones.values()))


def _plans_so_far(progress: Progress, aim: Aim) -> list[Plan]:
    """Return a running search's points, of which only the objective is known."""
    if aim.objective == DAMAGE:
        return [Plan(robots, 0.0, (), damage=damage) for robots, damage in progress.points]
    return [Plan(robots, makespan, ()) for robots, makespan in progress.points]
