"""A plan's routes as GeoJSON."""

import json
from collections.abc import Sequence

from ..text.files import PathLike, write_text
from .geography import zone_polygons
from .tracks import Tracks


def save_geojson(tracks: Tracks, path: PathLike) -> None:
    """Write the routes as lines, the zones as polygons, and every place as a point."""
    features = [
        _feature(
            "Polygon",
            zone_polygons(tracks.projection, zone),
            {"kind": "zone", "id": zone.id} | ({"radius_m": zone.radius} if zone.radius else {}),
        )
        for zone in tracks.zones
    ]
    features += [
        _feature(
            "Point",
            [[point.longitude, point.latitude]],
            {"kind": kind, "id": name} | ({"completion": completion} if kind == "task" else {}),
        )
        for kind, name, point, completion in tracks.marks
    ]
    features += [
        _feature(
            "LineString",
            tracks.lines_of(track),
            {"kind": "route", "robot": track.route.robot, "tasks": track.route.tasks},
        )
        for track in tracks.robots
    ]
    document = {"type": "FeatureCollection", "format": 1, "features": features}
    write_text(path, json.dumps(document, ensure_ascii=False) + "\n")


def _feature(shape: str, parts: Sequence[object], properties: object) -> dict[str, object]:
    geometry = (
        {"type": shape, "coordinates": parts[0]}
        if len(parts) == 1
        else {"type": f"Multi{shape}", "coordinates": parts}
    )
    return {"type": "Feature", "geometry": geometry, "properties": properties}
