"""A plan's routes as KML 2.2, for Google Earth, and as GPX 1.1, for GPS units."""

import colorsys
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..text.files import PathLike, write_text
from .geography import Line, zone_polygons
from .tracks import Mark, Tracks, Waypoint

_ZONE = "no-fly zone"


def save_kml(tracks: Tracks, path: PathLike) -> None:
    """Descriptions are shown as HTML, so users' text goes into names alone."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=tracks.name or "Mission")
    folders = {
        kind: _add(document, "Folder", name=f"{kind.capitalize()}s")
        for kind in dict.fromkeys([*(mark.kind for mark in tracks.marks), "route"])
    }
    for mark in tracks.marks:
        placemark = _add(folders[mark.kind], "Placemark", name=mark.id, description=_about(mark))
        _add(placemark, "Point", coordinates=_pairs([(mark.point.longitude, mark.point.latitude)]))
    for number, track in enumerate(tracks.robots):
        placemark = _add(folders["route"], "Placemark", name=track.route.robot)
        _add(_add(placemark, "Style"), "LineStyle", color=_colour(number), width="3")
        lines = tracks.lines_of(track)
        holder = _holder(placemark, lines)
        for line in lines:
            _add(holder, "LineString", tessellate="1", coordinates=_pairs(line))
    if tracks.zones:
        _add_zones(_add(document, "Folder", name="No-fly zones"), tracks)
    _save(root, path)


def _add_zones(folder: Element, tracks: Tracks) -> None:
    for zone in tracks.zones:
        placemark = _add(folder, "Placemark", name=zone.id, description=_ZONE)
        style = _add(placemark, "Style")
        _add(style, "LineStyle", color="ff0000ff", width="2")
        _add(style, "PolyStyle", color="400000ff")
        polygons = zone_polygons(tracks.projection, zone)
        holder = _holder(placemark, polygons)
        for outline, *holes in polygons:
            polygon = _add(holder, "Polygon", tessellate="1")
            _add(_add(polygon, "outerBoundaryIs"), "LinearRing", coordinates=_pairs(outline))
            for hole in holes:
                _add(_add(polygon, "innerBoundaryIs"), "LinearRing", coordinates=_pairs(hole))


def _holder(placemark: Element, parts: Sequence[object]) -> Element:
    """Return the element that takes a placemark's geometries."""
    return placemark if len(parts) == 1 else _add(placemark, "MultiGeometry")


def save_gpx(tracks: Tracks, path: PathLike) -> None:
    """GPX has no areas, so a zone's edges are a track."""
    root = Element(
        "gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="mompda_planner"
    )
    _add(root, "metadata", name=tracks.name or "Mission")
    for mark in tracks.marks:
        _place(_add(root, "wpt", name=mark.id, desc=_about(mark), type=mark.kind), mark.point)
    for route, depot, points, _ in tracks.robots:
        line = _add(root, "rte", name=route.robot)
        _place(_add(line, "rtept", name=depot.id), points[0])
        for point in points[1:]:
            labels = {}
            if stop := point.stop:
                times = f"from {stop.arrival:.0f} s to {stop.departure:.0f} s"
                labels = {"name": stop.at, "desc": times}
            _place(_add(line, "rtept", **labels), point)
    for zone in tracks.zones:
        edges = _add(root, "trk", name=zone.id, type=_ZONE)
        for ring in (ring for rings in zone_polygons(tracks.projection, zone) for ring in rings):
            segment = _add(edges, "trkseg")
            for longitude, latitude in ring:
                _place(_add(segment, "trkpt"), Waypoint(latitude, longitude))
    _save(root, path)


def _add(parent: Element, tag: str, **children: str) -> Element:
    element = SubElement(parent, tag)
    for name, text in children.items():
        SubElement(element, name).text = text
    return element


def _place(element: Element, point: Waypoint) -> None:
    longitude = min(point.longitude, 179.99999999)  # GPX allows -180, and not 180
    element.attrib.update(lat=f"{point.latitude:.8f}", lon=f"{longitude:.8f}")


def _pairs(line: Line) -> str:
    return " ".join(f"{longitude:.8f},{latitude:.8f}" for longitude, latitude in line)


def _about(mark: Mark) -> str:
    return mark.kind if mark.completion is None else f"task, done at {mark.completion:.0f} s"


def _colour(number: int) -> str:
    """Return KML's alpha, blue, green and red, with the hues of any few robots far apart."""
    rgb = colorsys.hsv_to_rgb(0.618034 * number % 1, 0.85, 1.0)
    return "ff" + "".join(f"{round(255 * part):02x}" for part in rgb[::-1])


def _save(root: Element, path: PathLike) -> None:
    indent(root)
    write_text(path, f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n')
