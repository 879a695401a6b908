"""Messages to plain values, checked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ...agent.pose import Pose
from ...model import checks
from ...model.depot import Depot, RobotState
from ...model.errors import InputError, Shortfall, located, quoted
from ...model.objective import MAKESPAN, Aim
from ...model.station import SUPPLIES, Station
from ...model.task import Task
from ...model.traffic.rules import TrafficRules
from ...model.traffic.track import Track
from ...model.travel.base import Point, Spot
from ...model.travel.matrix import TravelMatrix
from ...model.travel.occupancy import Occupancy
from ...replay.verification import Verification
from ...tracking.clocks import MAX_AGE
from ...tracking.dispatch import Dispatch
from ...tracking.findings import Level
from ...tracking.log import Log, Replan, Summary
from ...tracking.messages import (
    DepotReport,
    Release,
    RobotReport,
    RouteOrder,
    StationReport,
    TaskReport,
    TaskStatus,
    Tracking,
    Visit,
    VisitKind,
)
from ...tracking.robot_orders import RobotOrder
from ...tracking.status import Alert, MissionStatus, Mode, SimulationStatus


def stamp(header: Any, frame: str) -> float | None:
    """Return a header's time, or None if it is zero. Its frame must be ours, or empty."""
    if header.frame_id and header.frame_id.lstrip("/") != frame.lstrip("/"):
        raise InputError(
            f"header.frame_id is {quoted(header.frame_id)}, not {quoted(frame)}: transform the "
            "positions, or set frame_id"
        )
    return float(header.stamp.sec + header.stamp.nanosec / 1e9) or None


def point(message: Any) -> Point:
    return message.x, message.y, message.z


def pose(message: Any) -> Pose:
    q = message.orientation
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
    return Pose(*checks.position((message.position.x, message.position.y, yaw)))


def task(message: Any) -> Task:
    return Task(
        message.id,
        point(message.position),
        message.demand,
        message.growth_rate,
        deadline=message.deadline or None,
        needs=message.needs,
        max_crew=message.max_crew or None,
        weight=message.weight or 1.0,
    )


def task_reports(
    message: Any, frame: str, sent: int = 0, replayed: bool = False
) -> list[TaskReport]:
    """Return all of a TaskArray, or refuse all of it."""
    measured = stamp(message.header, frame)
    checks.within_limit("tasks", len(message.tasks), 2 * checks.MAX_TASKS)  # with those that ended
    checks.distinct("task id", (item.id for item in message.tasks))
    reports = []
    for item in message.tasks:
        if item.status not in tuple(TaskStatus):
            raise InputError(
                f"task {quoted(item.id)}: status {item.status} is not OPEN, DONE or CANCELLED"
            )
        subject = task(item) if item.status == TaskStatus.OPEN else Task(item.id, (0, 0), 0, 0)
        status = TaskStatus(item.status)
        reports.append(
            TaskReport(
                subject,
                status,
                measured,
                sent,
                message.source,
                message.by_operator,
                replayed,
                has_weight=item.weight != 0,
            )
        )
    return reports


def depot_report(message: Any, frame: str, sent: int = 0, replayed: bool = False) -> DepotReport:
    time = stamp(message.header, frame)
    if message.withdrawn:
        return DepotReport(
            Depot(message.id, (0, 0), ability=1, speed=1, robots=0), True, 0.0, time, sent, replayed
        )
    names = list(message.robot_ids)
    with located(f"depot {quoted(message.id)}"):
        if names and message.robot_count not in (0, len(names)):
            raise InputError(
                f"robot_count is {message.robot_count}, and robot_ids has {len(names)}"
            )
        if len(message.robot_namespaces) not in (0, len(names)):
            raise InputError("robot_namespaces must be empty, or have one for each of robot_ids")
        radius = checks.amount("robot_radius", message.robot_radius)
        figures = {key: getattr(message, key) for key in vars(TrafficRules())}
        rules = TrafficRules(**{key: value for key, value in figures.items() if value})
    depot = Depot(
        message.id,
        point(message.position),
        ability=message.ability,
        speed=message.speed,
        robots=names or message.robot_count or None,
        ready_time=message.ready_time,
        barred=message.barred_tasks,
        capacity=message.capacity or None,
        endurance=message.endurance or None,
        returns=message.returns,
        skills=message.skills,
        payload=message.capacity - message.payload_used if message.payload_used else None,
        energy=message.endurance - message.energy_used if message.energy_used else None,
        namespaces=[pair for pair in zip(names, message.robot_namespaces, strict=False) if pair[1]],
    )
    traffic = None if message.no_traffic else rules
    return DepotReport(depot, False, radius, time, sent, replayed, traffic)


def station_report(
    message: Any, frame: str, sent: int = 0, replayed: bool = False
) -> StationReport:
    time = stamp(message.header, frame)
    if message.withdrawn:
        return StationReport(Station(message.id, (0, 0)), True, time, sent, replayed)
    station = Station(
        message.id,
        point(message.position),
        service_time=message.service_time,
        bays=message.bays or None,
        gives=message.gives or SUPPLIES,
    )
    return StationReport(station, False, time, sent, replayed)


def robot_report(message: Any, frame: str) -> RobotReport:
    with located(f"robot {quoted(message.robot_id)}"):
        if message.state not in tuple(RobotState):
            raise InputError(
                f"state {message.state} is not IDLE, MOVING, WORKING, FAILED or REFILLING"
            )
        return RobotReport(
            message.robot_id,
            None if message.position_unknown else checks.position(point(message.position)),
            RobotState(message.state),
            message.task_id,
            message.revision,
            stamp(message.header, frame),
            frozenset(message.unreachable_tasks),
            message.detail[:200],
            checks.amount("payload", message.payload) if message.payload_known else None,
            checks.amount("energy", message.energy) if message.energy_known else None,
            message.visits_done,
            message.queueing,
            message.ticket,
            checks.amount("energy_margin", message.energy_margin),
            Tracking(checks.whole("tracking", message.tracking, most=max(Tracking))),
            checks.amount("driven", message.driven),
            message.standby,
        )


def _stops(visits: Sequence[Any]) -> list[Visit]:
    return [
        Visit(
            visit.task_id,
            checks.position(point(visit.position)),
            visit.arrival,
            visit.completion,
            checks.position(
                [
                    a + b
                    for a, b in zip(point(visit.position), point(visit.spot_offset), strict=True)
                ]
            ),
            [checks.position(point(corner)) for corner in visit.path],
            VisitKind(checks.whole("kind", visit.kind, most=max(VisitKind))),
            visit.departure,
            visit.first_revision,
            checks.amount("along", visit.along),
            visit.standby,
        )
        for visit in visits
    ]


def order(message: Any, frame: str) -> RouteOrder:
    time = stamp(message.header, frame) or 0.0
    radius = checks.amount("work_radius", message.work_radius)
    return RouteOrder(
        message.robot_id,
        message.revision,
        _stops(message.visits),
        time,
        message.depot_id,
        radius,
        checks.share("reserve", message.reserve),
        checks.amount("robot_radius", message.robot_radius),
        _track(message) if message.track else None,
        message.held,
    )


def _track(route: Any) -> Track:
    with located(f"route of {quoted(route.robot_id)}"):
        return Track([(point.time, point.x, point.y) for point in route.track])


def releases(message: Any, robot: str = "") -> list[Release]:
    """Return a ReleaseArray, or only one robot's part of it."""
    return [
        Release(
            item.robot_id,
            item.revision,
            checks.amount("start", item.start),
            checks.amount("end", item.end),
            item.waits_for,
        )
        for item in message.releases
        if robot in ("", item.robot_id)
    ]


def dispatch(message: Any, frame: str) -> Dispatch:
    listed = [*message.routes, *message.idle_routes]
    checks.distinct("route for robot", (route.robot_id for route in listed))
    routes = [route for route in listed if route.visits or route.track]
    return Dispatch(
        revision=message.revision,
        stamp=stamp(message.header, frame) or 0.0,
        reason=message.reason,
        stops={route.robot_id: _stops(route.visits) for route in routes if route.visits},
        depots={route.robot_id: route.depot_id for route in routes},
        makespan=message.makespan,
        floor=message.floor,
        margin=message.margin,
        tasks=[task(item) for item in message.tasks],
        shortfalls=[
            Shortfall(
                s.task_id,
                s.missing_ability,
                s.reason,
                s.awaits_robots,
                s.first_revision,
                given_up=s.given_up,
            )
            for s in message.shortfalls
        ],
        warning=message.warning,
        provisional=message.provisional,
        held=message.held,
        work_radius=checks.amount("work_radius", routes[0].work_radius) if routes else 0.0,
        robot_radius=checks.amount("robot_radius", routes[0].robot_radius) if routes else 0.0,
        reserve=checks.share("reserve", routes[0].reserve) if routes else 0.0,
        tasks_cleared=message.tasks_cleared,
        awaited=tuple(message.awaited_robots),
        tracks={route.robot_id: _track(route) for route in routes if route.track},
        aim=aim(message),
        damage=message.damage or None,
        changes=tuple(message.changes),
        moves=tuple(message.moves),
    )


def aim(message: Any) -> Aim:
    return Aim(message.objective or MAKESPAN, message.horizon or None)


def verification(message: Any) -> Verification:
    return Verification(
        message.ok,
        message.planned_makespan,
        message.replayed_makespan,
        message.detail,
        message.planned_damage or None,
        message.replayed_damage or None,
    )


def mission_status(message: Any) -> MissionStatus:
    modes = {getattr(message, mode.name): mode for mode in Mode}
    return MissionStatus(
        modes[checks.whole("mode", message.mode, most=max(modes))],
        message.activity,
        message.planning,
        message.policy,
        message.lost_robots,
        message.flat_robots,
        message.nearly_flat_robots,
        [
            TaskReport(
                task(item), TaskStatus(checks.whole("status", item.status, most=max(TaskStatus)))
            )
            for item in message.overruled_tasks
        ],
        [
            Alert(Level(min(alert.level, Level.ERROR)), alert.text, alert.task_ids, alert.robot_ids)
            for alert in message.alerts
        ],
        message.max_measurement_age or MAX_AGE,
        aim(message),
        [
            replace(robot_order(item), since=checks.finite("since", item.since), bent=item.bent)
            for item in message.orders
        ],
    )


def simulation_status(message: Any) -> SimulationStatus:
    return SimulationStatus(checks.amount("time_scale", message.time_scale), message.dry_run)


def robot_order(message: Any) -> RobotOrder:
    """Return a RobotOrder, or the order in a request to order_robot."""
    return RobotOrder.parse(message.robot_id, message.order, message.task_id)


def mission_log(message: Any) -> Log:
    plans = [Replan(*(getattr(item, name) for name in Replan._fields)) for item in message.plans]
    for plan in plans:
        checks.finite("stamp", plan.stamp)
    summary = None
    for item in message.summaries:
        names = [spec.name for spec in fields(Summary)]
        for name in names:
            checks.finite(name, getattr(item, name))
        summary = Summary(*(getattr(item, name) for name in names))
    return Log([plan._replace(damage=plan.damage or None) for plan in plans], summary)


def occupancy(
    message: Any, frame: str, make: Callable[..., Occupancy] = Occupancy.from_percentages
) -> Occupancy:
    stamp(message.header, frame)
    info = message.info
    if len(message.data) != info.width * info.height:
        raise InputError(
            f"data has {len(message.data)} cells, for a map of {info.width} by {info.height}"
        )
    cells = np.asarray(message.data, dtype=np.int8).reshape(info.height, info.width)
    resolution = float(f"{info.resolution:.7g}")  # it travels as a float32
    return make(cells, resolution, pose(info.origin))


def travel_matrix(message: Any, frame: str) -> TravelMatrix:
    stamp(message.header, frame)
    if not message.ids or len(message.ids) != len(message.positions):
        raise InputError("there must be some ids, and one position for each")
    places = [
        Spot(point(position), name)
        for name, position in zip(message.ids, message.positions, strict=True)
    ]
    return TravelMatrix(places, message.seconds, message.speed)
