"""The mission for RViz: tasks sized by demand, robots and routes."""

import itertools
import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...mission.mission import Mission
from ...model.travel.base import Point
from . import to_ros

_TASK, _HOPELESS = (0.84, 0.37, 0.0), (0.8, 0.47, 0.65)
_ROBOT = (0.34, 0.71, 0.91)
_STATION = (0.0, 0.45, 0.7)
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
    robots = {
        robot: (robot in contacts and contacts[robot].report.position) or home.report.depot.position
        for robot, home in observations.depot_tracker.homes.items()
    }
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
    for robot, position in robots.items():
        add(
            "robots",
            Marker.CUBE,
            position,
            unit,
            _LOST if robot in contacts and not contacts[robot].available else _ROBOT,
        )
    legs: dict[tuple[Point, Point], None] = {}
    for robot, stops in mission.state.stops.items():
        here = robots.get(robot, stops[0].position)
        for stop in (stop for stop in stops if stop.is_wanted(observations.task_tracker.open)):
            path = stop.path or [here, stop.position]
            legs.update(dict.fromkeys(itertools.pairwise(path)))
            here = stop.position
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
