"""The mission for RViz: tasks sized by demand, zones, robots, and routes or tracks."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...mission.mission import Mission
from ...model.travel.base import Point
from ...model.zone import Zone
from ...tracking.dispatch import Dispatch
from ...tracking.messages import RobotReport
from . import to_ros

_TASK, _HOPELESS = (0.84, 0.37, 0.0), (0.8, 0.47, 0.65)
_ROBOT = (0.34, 0.71, 0.91)
_STATION = (0.0, 0.45, 0.7)
_ZONE = (0.56, 0.18, 0.41)
_LOST = (0.5, 0.5, 0.5)
_ROUTE = (0.0, 0.62, 0.45)
_LABEL = (1.0, 1.0, 1.0)
_MOST_LABELS = 200


def markers(mission: Mission, frame: str) -> Any:
    observations, dispatch, now = (
        mission.observations,
        mission.state.dispatch,
        mission.clock.mission(),
    )
    tasks, contacts = observations.task_tracker.tasks(now), observations.heartbeats.contacts
    reports = {robot: contact.report for robot, contact in contacts.items()}
    tracks = dispatch.tracks if dispatch else {}
    robots: dict[str, Point] = {}
    for robot, home in observations.depot_tracker.homes.items():
        start = (*tracks[robot].path.corners[0], 0.0) if robot in tracks else None
        reported = reports[robot].position if robot in reports else None
        robots[robot] = reported or start or home.report.depot.position
    points = np.array([*(task.position for task in tasks), *robots.values()]).reshape(-1, 3)
    unit = max(float(np.ptp(points, axis=0).max()) if len(points) else 0.0, 10.0) / 60
    drawn = [Marker(action=Marker.DELETEALL, header=to_ros.header(None, frame))]

    def add(
        group: str, shape: int, position: Point, size: float, colour: tuple[float, ...], **more: Any
    ) -> None:
        drawn.append(
            Marker(
                header=to_ros.header(None, frame),
                ns=group,
                id=len(drawn),
                type=shape,
                pose=to_ros.pose(position),
                scale=Vector3(
                    x=size,
                    y=size * (shape != Marker.LINE_LIST),
                    z=size * (shape != Marker.LINE_LIST),
                ),
                color=ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=0.9),
                **more,
            )
        )

    hopeless = {shortfall.task for shortfall in dispatch.shortfalls} if dispatch else set()
    largest = max((task.demand for task in tasks), default=0.0) or 1.0
    for task in tasks:
        size = unit * (0.5 + 2.5 * math.sqrt(task.demand / largest))
        add(
            "tasks", Marker.SPHERE, task.position, size, _HOPELESS if task.id in hopeless else _TASK
        )
        if len(tasks) <= _MOST_LABELS:
            x, y, z = task.position
            add(
                "labels",
                Marker.TEXT_VIEW_FACING,
                (x, y + size / 2 + unit, z + size),
                unit,
                _LABEL,
                text=task.id,
            )
    for station in observations.station_tracker.stations:
        add("stations", Marker.CYLINDER, station.position, 2 * unit, _STATION)
    zones = observations.zone_tracker.zones
    for zone in zones:
        add("zones", Marker.LINE_LIST, (0, 0), unit / 3, _ZONE, points=_edges(zone, unit / 10))
        if len(zones) <= _MOST_LABELS:
            inside = zone.shape.representative_point()
            add("labels", Marker.TEXT_VIEW_FACING, (inside.x, inside.y), unit, _LABEL, text=zone.id)
    shape, width = Marker.CUBE, unit
    if dispatch and tracks:
        shape, width = Marker.CYLINDER, 2 * dispatch.robot_radius
    for robot, position in robots.items():
        add(
            "robots",
            shape,
            position,
            width,
            _LOST if robot in contacts and not contacts[robot].available else _ROBOT,
        )
    ways = (
        _tracks_ahead(dispatch, reports) if dispatch and tracks else _paths_ahead(mission, robots)
    )
    legs = dict.fromkeys(leg for way in ways for leg in itertools.pairwise(way))
    if legs:
        add(
            "routes",
            Marker.LINE_LIST,
            (0, 0),
            unit / 5,
            _ROUTE,
            points=[to_ros.point(end) for leg in legs for end in leg],
        )
    return MarkerArray(markers=drawn)


def _edges(zone: Zone, tolerance: float) -> list[Any]:
    """Return the ends of each edge, less the detail that cannot be seen and is slow to send."""
    shape = zone.shape.simplify(tolerance)
    rings = (ring.coords for ring in (shape.exterior, *shape.interiors))
    edges = (edge for ring in rings for edge in itertools.pairwise(ring))
    return [to_ros.point(end) for edge in edges for end in edge]


def _paths_ahead(mission: Mission, robots: Mapping[str, Point]) -> Iterator[Sequence[Point]]:
    open_tasks = mission.observations.task_tracker.open
    for robot, stops in mission.state.stops.items():
        here = robots.get(robot, stops[0].position)
        for stop in (stop for stop in stops if stop.is_wanted(open_tasks)):
            yield stop.path or [here, stop.position]
            here = stop.position


def _tracks_ahead(
    dispatch: Dispatch, reports: Mapping[str, RobotReport]
) -> Iterator[Sequence[Point]]:
    for robot, track in dispatch.tracks.items():
        report = reports.get(robot)
        driven = report.driven if report and report.revision == dispatch.revision else 0.0
        yield [(x, y, 0.0) for x, y in track.path.part(driven, track.path.length).corners]
