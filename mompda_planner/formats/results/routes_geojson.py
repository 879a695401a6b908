"""A plan's routes as GeoJSON."""

import json

from ..text.files import PathLike, write_text
from .tracks import Tracks


def save_geojson(tracks: Tracks, path: PathLike) -> None:
    """Write the routes as lines, and the tasks, depots and stations as points."""
    features = [
        _feature(
            "Point",
            [point.longitude, point.latitude],
            {"kind": kind, "id": name} | ({"completion": completion} if kind == "task" else {}),
        )
        for kind, name, point, completion in tracks.marks
    ]
    features += [
        _feature(
            "LineString",
            [[point.longitude, point.latitude] for point in points],
            {"kind": "route", "robot": route.robot, "tasks": route.tasks},
        )
        for route, _, points, _ in tracks.robots
    ]
    document = {"type": "FeatureCollection", "format": 1, "features": features}
    write_text(path, json.dumps(document, ensure_ascii=False) + "\n")


def _feature(shape: str, coordinates: object, properties: object) -> dict[str, object]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
