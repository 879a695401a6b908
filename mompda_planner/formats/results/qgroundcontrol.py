"""A QGroundControl mission for each robot, for a multicopter."""

import json
import logging
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...model import checks
from ..text.files import write_text
from .tracks import Track, Tracks, Waypoint

_WAYPOINT, _LAND, _TAKEOFF, _CHANGE_SPEED = 16, 21, 22, 178  # MAV_CMD
_NO_POSITION, _ABOVE_HOME = 2, 3  # MAV_FRAME
_GENERIC, _QUADROTOR = 0, 2  # MAV_AUTOPILOT and MAV_TYPE
_RELATIVE = 1  # QGroundControl's altitude mode
_USUAL_CEILING = 120.0  # metres, in the EU and the US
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
    paths = [
        folder / f"{track.depot.namespace_of(track.route.robot)}.plan" for track in tracks.robots
    ]
    for number, (path, track) in enumerate(zip(paths, tracks.robots, strict=True)):
        mission = _mission(track, heights.lowest + number * heights.step)
        write_text(path, json.dumps(mission, indent=1) + "\n")
    for path in set(folder.glob("*.plan")) - set(paths):
        with suppress(OSError, ValueError, TypeError):
            if _MARK in json.loads(path.read_bytes()):
                path.unlink()
    if (highest := heights.lowest + (len(paths) - 1) * heights.step) > _USUAL_CEILING:
        _log.warning(
            "the highest robot flies at %g m, over the usual legal limit of %g m: lower --altitude "
            "or --altitude-step",
            highest,
            _USUAL_CEILING,
        )


def _mission(track: Track, altitude: float) -> dict[str, Any]:
    start, *points = track.points
    if start.hold:  # a take-off item cannot hold
        points.insert(0, start)
    # An autopilot flies straight to a landing item, so each turn on the way is a waypoint.
    *turns, landing = track.way_home
    speed = track.depot.speed
    items = [
        _at(_TAKEOFF, start, altitude),
        {"command": _CHANGE_SPEED, "frame": _NO_POSITION, "params": [1, speed, -1, 0, 0, 0, 0]},
        *(_at(_WAYPOINT, point, altitude) for point in (*points, *turns)),
        _at(_LAND, landing, 0),  # a return to launch would bring every robot to one height
    ]
    common = {"type": "SimpleItem", "autoContinue": True}
    return {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "QGroundControl",
        _MARK: {"format": 1, "robot": track.route.robot},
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
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }


def _at(command: int, point: Waypoint, altitude: float) -> dict[str, Any]:
    hold = round(point.hold, 3) if command == _WAYPOINT and point.hold else 0
    return {
        "command": command,
        "frame": _ABOVE_HOME,
        "params": [hold, 0, 0, None, point.latitude, point.longitude, altitude],
        "Altitude": altitude,
        "AltitudeMode": _RELATIVE,
        "AMSLAltAboveTerrain": None,
    }
