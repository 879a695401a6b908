"""A QGroundControl mission for each robot, for a multicopter."""

import json
import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...model import checks
from ...model.errors import InputError, counted, quoted
from ...model.namespaces import usual_namespace
from ..text.files import write_text
from . import autopilots
from .geography import Line, cut_line, cut_polygon
from .tracks import Track, Tracks, Waypoint
from .zone_fence import WholeFence, whole_fence

_WAYPOINT, _LAND, _TAKEOFF, _CHANGE_SPEED = 16, 21, 22, 178  # MAV_CMD
_NO_POSITION, _ABOVE_HOME = 2, 3  # MAV_FRAME
_GENERIC, _QUADROTOR = 0, 2  # MAV_AUTOPILOT and MAV_TYPE
_RELATIVE = 1  # QGroundControl's altitude mode
_USUAL_CEILING = 120.0  # metres, in the EU and the US
_ENDLESS = 365 * 86_400  # seconds of a hold
_MARK = "mompda_planner"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Heights:
    """Metres above the place of take-off."""

    lowest: float
    step: float

    def __post_init__(self) -> None:
        checks.positive("altitude", self.lowest)
        checks.positive("the altitude step", self.step)


def save_missions(tracks: Tracks, heights: Heights, folder: Path) -> None:
    """Write NAMESPACE.plan for each robot. Ours from an earlier plan go, so none is flown."""
    altitudes = [heights.lowest + number * heights.step for number in range(len(tracks.robots))]
    items = {
        track.route.robot: _items(track, altitude)
        for track, altitude in zip(tracks.robots, altitudes, strict=True)
    }
    fence = _fence(tracks)
    geofence = _geofence(tracks, fence)
    paths = []
    for track in tracks.robots:
        paths.append(folder / f"{track.depot.namespace_of(track.route.robot)}.plan")
        plan = _plan(track, items[track.route.robot], geofence)
        write_text(paths[-1], json.dumps(plan, indent=1) + "\n")
    for path, mark in _our_missions(folder, but=paths).items():
        usual = usual_namespace(str(mark.get("robot", path.stem)))
        if path.stem == mark.get("namespace", usual):  # under another name, it is the user's copy
            with suppress(OSError):
                path.unlink()
    warn_of_earlier_missions(folder, but=paths)
    if not paths:
        return
    for warning in (
        *_fence_warnings(fence, geofence),
        *autopilots.speed_warnings({t.route.robot: t.depot.speed for t in tracks.robots}),
        *autopilots.length_warnings({robot: len(each) for robot, each in items.items()}),
        *_height_warnings(altitudes[-1]),
    ):
        _log.warning("%s", warning)


def warn_of_earlier_missions(folder: Path, but: Sequence[Path] = ()) -> None:
    if names := sorted(path.name for path in _our_missions(folder, but)):
        _log.warning(
            "%s has %s of an earlier plan, such as %s: do not fly that with this plan",
            folder,
            counted(len(names), "mission"),
            quoted(names[0]),
        )


def _our_missions(folder: Path, but: Sequence[Path]) -> dict[Path, dict[str, Any]]:
    """Return the missions in a folder that we wrote, or copies of them, each with our mark."""
    marks = {}
    for path in set(folder.glob("*.plan")) - set(but):
        with suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
            marks[path] = dict(json.loads(path.read_bytes())[_MARK])
    return marks


def _fence(tracks: Tracks) -> WholeFence:
    """Return one fence for the whole fleet."""
    if tracks.keepout is None and not tracks.zones:
        return WholeFence([], math.inf, covers_all=True)
    flights = [tracks.in_metres([*track.points, *track.way_home]) for track in tracks.robots]
    return whole_fence(tracks.keepout, tracks.zones, flights)


def _geofence(tracks: Tracks, fence: WholeFence) -> dict[str, Any]:
    circles, polygons = [], []
    for part in fence.parts:
        places = map(tracks.projection.degrees, part.corners.tolist())
        ring = [(round(place.longitude, 8), round(place.latitude, 8)) for place in places]
        common = {"version": 1, "inclusion": part.inclusion}
        if part.radius:
            circle = {"center": ring[0][::-1], "radius": round(part.radius, 3)}
            circles.append(common | {"circle": circle})
            continue
        # PX4 compares plain longitudes. An area to stay inside cannot be cut: it would be two.
        rings = [ring]
        if _crosses_180(ring) and not part.inclusion:
            rings = [outline[:-1] for outline, *_ in cut_polygon([ring])]
        polygons += [common | {"polygon": [corner[::-1] for corner in each]} for each in rings]
    return {"version": 2, "circles": circles, "polygons": polygons}


def _crosses_180(ring: Line) -> bool:
    return len(cut_line([*ring, ring[0]])) > 1


def _fence_warnings(fence: WholeFence, geofence: Mapping[str, Any]) -> Iterator[str]:
    # QGroundControl loads no plan without these two parts, and uploads them even if they are empty.
    effect = (
        "replaces the vehicle's fence with the keep-outs, and erases its rally points"
        if fence.parts
        else "erases the vehicle's fence and rally points, as there is no keepout to fence"
    )
    yield f"uploading a .plan {effect}: add your own in QGroundControl first"
    if not fence.covers_all:
        yield "a route touches a keep-out, so the fence has a gap for it: raise robot_radius"
    elif fence.clearance < autopilots.FENCE_MARGIN:
        yield (
            f"a route passes {fence.clearance:.2f} m from the fence, so a drone that drifts would "
            f"breach it: keep robot_radius, and every stop's distance from the keep-outs, over "
            f"{autopilots.FENCE_MARGIN:g} m"
        )
    polygons = [polygon["polygon"] for polygon in geofence["polygons"]]
    if any(_crosses_180([corner[::-1] for corner in polygon]) for polygon in polygons):
        yield "the fence to stay inside crosses 180 degrees, which PX4 misreads: use a circle"
    yield from autopilots.fence_warnings(list(map(len, polygons)), len(geofence["circles"]))


def _height_warnings(highest: float) -> Iterator[str]:
    if highest > _USUAL_CEILING:
        yield (
            f"the highest robot flies at {highest:g} m, over the usual legal limit of "
            f"{_USUAL_CEILING:g} m: lower --altitude or --altitude-step"
        )


def _items(track: Track, altitude: float) -> list[dict[str, Any]]:
    start, *points = track.points
    if start.hold:  # a take-off item cannot hold
        points.insert(0, start)
    # An autopilot flies straight to a landing item, so each turn on the way is a waypoint.
    *turns, landing = track.way_home
    speed = track.depot.speed
    return [
        _at(_TAKEOFF, start, altitude),
        {"command": _CHANGE_SPEED, "frame": _NO_POSITION, "params": [1, speed, -1, 0, 0, 0, 0]},
        *(
            _at(_WAYPOINT, point, altitude, hold)
            for point in (*points, *turns)
            for hold in _holds(track.route.robot, point)
        ),
        _at(_LAND, landing, 0),  # a return to launch would bring every robot to one height
    ]


def _holds(robot: str, point: Waypoint) -> list[int]:
    """Return whole seconds that are no less than the stay, for as many waypoints as that takes."""
    if not point.hold < _ENDLESS:
        place = quoted(point.stop.at) if point.stop else "a halt"
        raise InputError(f"{quoted(robot)} stays at {place} for over a year, which is no flight")
    seconds = math.ceil(round(point.hold, 3))  # 10.000000001 s is arithmetic's 10
    full, rest = divmod(seconds, autopilots.LONGEST_HOLD)
    return [autopilots.LONGEST_HOLD] * full + ([rest] if rest or not full else [])


def _plan(
    track: Track, items: Sequence[dict[str, Any]], geofence: Mapping[str, Any]
) -> dict[str, Any]:
    robot, start, speed = track.route.robot, track.points[0], track.depot.speed
    common = {"type": "SimpleItem", "autoContinue": True}
    return {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "QGroundControl",
        _MARK: {"format": 1, "robot": robot, "namespace": track.depot.namespace_of(robot)},
        "mission": {
            "version": 2,
            "firmwareType": _GENERIC,
            "vehicleType": _QUADROTOR,
            "globalPlanAltitudeMode": _RELATIVE,
            "cruiseSpeed": speed,
            "hoverSpeed": speed,
            "plannedHomePosition": [start.latitude, start.longitude, 0],
            "items": [common | {"doJumpId": n} | item for n, item in enumerate(items, 1)],
        },
        "geoFence": geofence,
        "rallyPoints": {"version": 2, "points": []},
    }


def _at(command: int, point: Waypoint, altitude: float, hold: int = 0) -> dict[str, Any]:
    return {
        "command": command,
        "frame": _ABOVE_HOME,
        "params": [hold, 0, 0, None, point.latitude, point.longitude, altitude],
        "Altitude": altitude,
        "AltitudeMode": _RELATIVE,
        "AMSLAltAboveTerrain": None,
    }
