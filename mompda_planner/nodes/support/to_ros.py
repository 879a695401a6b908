"""Plain values to messages."""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point as PointMessage
from geometry_msgs.msg import Pose, Quaternion
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header

from ... import msg
from ...model.depot import Depot
from ...model.objective import Aim
from ...model.plan import Plan
from ...model.station import Station
from ...model.task import Task
from ...model.traffic.rules import USUAL_RULES, TrafficRules
from ...model.travel.base import Point
from ...model.travel.matrix import TravelMatrix
from ...model.travel.occupancy import Occupancy
from ...replay.verification import Verification
from ...tracking.dispatch import Dispatch
from ...tracking.log import Log
from ...tracking.messages import Release, RobotReport, RouteOrder, TaskReport, TaskStatus, Visit
from ...tracking.status import MissionStatus, SimulationStatus

_LAST_SECOND = 2**31 - 1


def time(seconds: float | None) -> Any:
    whole, fraction = divmod(min(max(seconds or 0.0, 0.0), _LAST_SECOND), 1)
    return Time(sec=int(whole), nanosec=min(round(fraction * 1e9), 999_999_999))


def header(stamp: float | None, frame: str) -> Any:
    return Header(stamp=time(stamp), frame_id=frame)


def point(position: Point) -> Any:
    return PointMessage(
        x=float(position[0]),
        y=float(position[1]),
        z=float(position[2]) if len(position) > 2 else 0.0,
    )


def pose(position: Point, yaw: float = 0.0) -> Any:
    return Pose(
        position=point(position), orientation=Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    )


def task(value: Task, status: TaskStatus = TaskStatus.OPEN) -> Any:
    return msg.Task(
        id=value.id,
        position=point(value.position),
        demand=value.demand,
        growth_rate=value.growth_rate,
        status=int(status),
        deadline=value.deadline or 0.0,
        needs=list(value.needs),
        max_crew=value.max_crew or 0,
        weight=value.weight,
    )


def task_arrays(reports: Iterable[TaskReport], frame: str, source: str = "") -> list[Any]:
    """Return one TaskArray for each stamp among the reports, with the operator's apart."""
    groups: dict[tuple[float | None, bool], dict[str, Any]] = {}
    for report in reports:
        group = groups.setdefault((report.stamp, report.by_operator), {})
        group[report.task.id] = item = task(report.task, report.status)
        if not report.has_weight:
            item.weight = 0.0
    return [
        msg.TaskArray(
            header=header(stamp, frame),
            tasks=list(tasks.values()),
            source=source,
            by_operator=by_operator,
        )
        for (stamp, by_operator), tasks in groups.items()
    ]


def depot(
    value: Depot,
    robot_radius: float,
    stamp: float | None,
    frame: str,
    traffic: TrafficRules | None = USUAL_RULES,
) -> Any:
    unusual = {} if traffic is None or traffic == USUAL_RULES else vars(traffic)
    return msg.Depot(
        header=header(stamp, frame),
        id=value.id,
        position=point(value.position),
        robot_count=value.stated_size,
        robot_ids=list(value.names),
        ability=value.ability,
        speed=value.speed,
        ready_time=value.ready_time,
        robot_radius=robot_radius,
        barred_tasks=sorted(value.barred),
        capacity=value.capacity or 0.0,
        endurance=value.endurance or 0.0,
        returns=value.returns,
        skills=list(value.skills),
        payload_used=value.capacity - value.levels[0] if value.capacity else 0.0,
        energy_used=value.endurance - value.levels[1] if value.endurance else 0.0,
        no_traffic=traffic is None,
        robot_namespaces=[value.namespace_of(n) for n in value.names] if value.namespaces else [],
        **unusual,
    )


def station(value: Station, stamp: float | None, frame: str) -> Any:
    return msg.Station(
        header=header(stamp, frame),
        id=value.id,
        position=point(value.position),
        service_time=value.service_time,
        bays=value.bays or 0,
        gives=list(value.gives),
    )


def _visit(stop: Visit) -> Any:
    visit = msg.Visit(
        task_id=stop.task,
        position=point(stop.position),
        arrival=stop.arrival,
        completion=stop.completion,
        path=[point(corner) for corner in stop.path],
        kind=int(stop.kind),
        departure=stop.departure,
        first_revision=stop.first_revision,
        along=stop.along,
        standby=stop.standby,
    )
    if stop.spot:
        visit.spot_offset.x = stop.spot[0] - stop.position[0]
        visit.spot_offset.y = stop.spot[1] - stop.position[1]
    return visit


def route(order: RouteOrder, frame: str) -> Any:
    points = order.track.points if order.track else ()
    return msg.Route(
        header=header(order.stamp, frame),
        revision=order.revision,
        robot_id=order.robot,
        visits=[_visit(stop) for stop in order.stops],
        depot_id=order.depot,
        work_radius=order.work_radius,
        reserve=order.reserve,
        robot_radius=order.robot_radius,
        track=[msg.TrackPoint(time=t, x=x, y=y) for t, x, y in points],
        held=order.held,
    )


def releases(values: Iterable[Release], stamp: float, frame: str) -> Any:
    items = [
        msg.Release(
            robot_id=r.robot, revision=r.revision, start=r.start, end=r.end, waits_for=r.waits_for
        )
        for r in values
    ]
    return msg.ReleaseArray(header=header(stamp, frame), releases=items)


def plan(dispatch: Dispatch, frame: str) -> Any:
    idle = (robot for robot in dispatch.tracks if robot not in dispatch.stops)
    return msg.Plan(
        header=header(dispatch.stamp, frame),
        revision=dispatch.revision,
        robots_used=dispatch.robots_used,
        makespan=dispatch.makespan,
        routes=[route(dispatch.order(robot), frame) for robot in dispatch.stops],
        floor=dispatch.floor,
        margin=dispatch.margin,
        tasks=[task(item) for item in dispatch.tasks],
        shortfalls=[
            msg.Shortfall(
                task_id=s.task,
                missing_ability=s.missing_ability,
                reason=s.reason,
                awaits_robots=s.awaits_robots,
                first_revision=s.first_revision,
                given_up=s.given_up,
            )
            for s in dispatch.shortfalls
        ],
        reason=dispatch.reason,
        warning=dispatch.warning,
        provisional=dispatch.provisional,
        held=dispatch.held,
        tasks_cleared=dispatch.tasks_cleared,
        awaited_robots=list(dispatch.awaited),
        idle_routes=[route(dispatch.order(robot), frame) for robot in idle],
        damage=dispatch.damage or 0.0,
        changes=list(dispatch.changes),
        moves=list(dispatch.moves),
        **aim(dispatch.aim),
    )


def aim(value: Aim) -> dict[str, Any]:
    """Return the two fields that several messages have."""
    return {"objective": value.objective, "horizon": value.horizon or 0.0}


def front(plans: Sequence[Plan], of: Aim, revision: int, stamp: float, frame: str) -> Any:
    summaries = [
        msg.PlanSummary(
            robots_used=plan.robots_used,
            makespan=plan.makespan,
            floor=plan.floor,
            damage=plan.damage or 0.0,
            tasks_left=len(plan.left),
            tasks_late=len(plan.late_tasks),
        )
        for plan in plans
    ]
    return msg.ParetoFront(
        header=header(stamp, frame),
        revision=revision,
        plans=summaries,
        **aim(of),
    )


def robot_status(report: RobotReport, frame: str, *, rehearsal: bool = False) -> Any:
    return msg.RobotStatus(
        header=header(report.stamp, frame),
        robot_id=report.robot,
        position=point(report.position or (0.0, 0.0)),
        position_unknown=report.position is None,
        state=int(report.state),
        task_id=report.task,
        revision=report.revision,
        unreachable_tasks=sorted(report.unreachable),
        detail=report.detail,
        rehearsal=rehearsal,
        payload_known=report.payload is not None,
        payload=report.payload or 0.0,
        energy_known=report.energy is not None,
        energy=report.energy or 0.0,
        visits_done=report.visits_done,
        queueing=report.queueing,
        ticket=report.ticket,
        energy_margin=report.energy_margin,
        tracking=int(report.tracking),
        driven=report.driven,
        standby=report.standby,
    )


def mission_status(status: MissionStatus, frame: str) -> Any:
    """Return the message, which its publisher stamps each time that it repeats it."""
    return msg.MissionStatus(
        header=header(None, frame),
        mode=getattr(msg.MissionStatus, status.mode.name),
        planning=status.planning,
        policy=status.policy,
        activity=status.activity,
        lost_robots=list(status.lost),
        flat_robots=list(status.flat),
        nearly_flat_robots=list(status.nearly_flat),
        overruled_tasks=[task(report.task, report.status) for report in status.overruled],
        alerts=[
            msg.Alert(level=int(level), text=text, task_ids=list(tasks), robot_ids=list(robots))
            for level, text, tasks, robots in status.alerts
        ],
        max_measurement_age=status.max_measurement_age,
        orders=[
            msg.RobotOrder(
                robot_id=o.robot, order=o.kind.value, task_id=o.task, since=o.since, bent=o.bent
            )
            for o in status.orders
        ],
        **aim(status.aim),
    )


def simulation_status(status: SimulationStatus, stamp: float, frame: str) -> Any:
    return msg.SimulationStatus(header=header(stamp, frame), **status._asdict())


def mission_log(log: Log, stamp: float, frame: str) -> Any:
    plans = [
        msg.PlanRecord(
            **plan._asdict()
            | {"damage": plan.damage or 0.0, "changes": [*plan.changes], "moves": [*plan.moves]}
        )
        for plan in log.plans
    ]
    summaries = [msg.MissionSummary(**vars(log.summary))] if log.summary else []
    return msg.MissionLog(header=header(stamp, frame), plans=plans, summaries=summaries)


def verification(verdict: Verification, revision: int, stamp: float, frame: str) -> Any:
    return msg.Verification(
        header=header(stamp, frame),
        revision=revision,
        ok=verdict.ok,
        planned_makespan=verdict.planned_makespan,
        replayed_makespan=verdict.replayed_makespan,
        detail=verdict.detail,
        planned_damage=verdict.planned_damage or 0.0,
        replayed_damage=verdict.replayed_damage or 0.0,
    )


def occupancy_grid(grid: Occupancy, frame: str) -> Any:
    message = OccupancyGrid(header=header(None, frame))
    message.info.height, message.info.width = grid.free.shape
    message.info.resolution = grid.resolution
    message.info.origin = pose(grid.origin[:2], grid.origin[2])
    cells = np.full(grid.free.shape, -1, dtype=np.int8)
    cells[grid.occupied] = 100
    cells[grid.free] = 0
    message.data = array("b", cells.tobytes())
    return message


def travel_times(matrix: TravelMatrix, frame: str) -> Any:
    return msg.TravelTimes(
        header=header(None, frame),
        ids=[place.id for place in matrix.places],
        positions=[point(place.position) for place in matrix.places],
        seconds=array("d", matrix.seconds.tobytes()),
        speed=matrix.speed,
    )
