"""Zones out of a file of any format that we read: the one reader for scenarios and the console."""

import logging
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import shapely

from ...model import checks
from ...model.errors import InputError, counted, listed, located, quoted
from ...model.origin import MAX_RANGE, LatLon
from ...model.travel.base import Point
from ...model.zone import MAX_CORNERS, MAX_ZONES, Zone
from ..readers.any_file import Files, read_tables, with_companions
from ..tables.columns import header_score
from ..tables.options import TableOptions
from ..text.files import decode_text
from ..text.tree import parse_json
from .corner_rows import HOW_TO_CLOSE, may_be_corners, with_corners_joined
from .fence_file import fence_figures
from .figures import Figure, distance_from, hull_of, zones_of
from .zone_table import table_figures

_QGROUNDCONTROL = re.compile(rb'"fileType"\s*:\s*"(Plan|GeoFence|Mission|RallyPoints)"')
_SHAPE_HEADERS = re.compile("radius|diameter|wkt|geom|polygon", re.I)
_NEAR = 10_000.0  # metres; a zone that is farther, and thrice the mission's size away, is in doubt
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ZoneOptions:
    """What a file of zones cannot say for itself."""

    table: TableOptions = field(default_factory=TableOptions)  # its sheet, crs, where and within
    radius: float | None = None  # metres, for the points and lines that have none
    depots: Sequence[Point] = ()  # which any inclusion fence must hold


class ZoneReading(NamedTuple):
    zones: list[Zone]
    summary: str  # what was read
    notes: list[str]  # on what was left out, mended or assumed, or is in doubt


def load_zones(
    source: Path | Files,
    origin: LatLon | None,
    places: Sequence[Point] = (),
    options: ZoneOptions | None = None,
    taken: Collection[str] = (),
) -> list[Zone]:
    """Return the zones of a file, on disk or in memory, and log what was read."""
    path = source if isinstance(source, Path) else next(iter(source))
    with located(path):
        files = with_companions(source) if isinstance(source, Path) else source
        zones, summary, notes = read_zones(files, origin, places, options, taken)
    _log.info("%s: %s", path, summary)
    for note in notes:
        _log.warning("%s: %s", path, note)
    return zones


def read_zones(
    files: Files,
    origin: LatLon | None,
    places: Sequence[Point] = (),
    options: ZoneOptions | None = None,
    taken: Collection[str] = (),
) -> ZoneReading:
    """Return the zones in the first of the files, with ids that are not `taken`.

    `places` are those of the mission, by which zones that are nowhere near it are noticed.
    """
    options, notes = options or ZoneOptions(), list[str]()
    figures = _figures(files, options, origin, notes)
    figures = _near(figures, hull_of(places), options.table.within, notes)
    _check_size(figures)
    areas = [figure for figure in figures if figure.has_area]
    zones, mended = list[Zone](), []
    for number, figure in enumerate(areas, 1):
        with located(figure.place):
            found, was_mended = zones_of(figure._replace(name=figure.name or f"zone {number}"))
            if figure.stay_inside:
                notes.append(_about_inclusion(figure, found[0], places, options.depots))
        zones += found
        mended += [quoted(found[0].id)] if was_mended else []
    if mended:
        notes.append(
            f"the outline of {listed(mended, 3)} crosses itself: all that it goes round is kept "
            "out of, so check that its corners are in order"
        )
    notes += _labels([figure for figure in figures if not figure.has_area], zones)
    notes += _too_small(zones)
    zones = _with_unique_ids(zones, taken)
    return ZoneReading(zones, _summary(zones, areas), notes)


def _figures(
    files: Files, options: ZoneOptions, origin: LatLon | None, notes: list[str]
) -> list[Figure]:
    data, encoding = next(iter(files.values())), options.table.encoding
    if not data.strip():
        raise InputError("the file is empty, and so holds no zone")
    if data.startswith(b"QGC WPL"):
        raise InputError(
            "this is a MAVLink waypoint list, which cannot be read: save the fence from "
            "QGroundControl as a .plan"
        )
    if _QGROUNDCONTROL.search(data.replace(b"\0", b"")):
        return fence_figures(parse_json(decode_text(data, encoding)), origin)
    tables = read_tables(files, _header_score, encoding)
    figures = table_figures(tables, options.table, origin, notes)
    if not figures:
        raise InputError("the file holds no zone: if there is none to keep out of, leave it out")
    figures = [f if f.has_area else f._replace(radius=options.radius) for f in figures]
    return with_corners_joined(figures, notes)


def _header_score(cells: Sequence[str]) -> int:
    return header_score(cells, {}) + sum(bool(_SHAPE_HEADERS.match(cell)) for cell in cells)


def _near(
    figures: Sequence[Figure], mission: shapely.Geometry, within: float | None, notes: list[str]
) -> list[Figure]:
    """Return the figures that can matter to a mission. A fence to stay inside always does."""
    distances = []
    for figure in figures:
        with located(figure.place):
            distances.append(0.0 if figure.stay_inside else distance_from(figure, mission))
    nearest, limit = min(distances), MAX_RANGE if within is None else within
    away = f"the nearest zone is {nearest / 1000:,.0f} km from the mission"
    if within is None and nearest > max(_NEAR, 3 * shapely.minimum_bounding_radius(mission)):
        doubt = f"{away}: {_why_far(figures[distances.index(nearest)], mission, nearest)}"
        if nearest > limit:
            raise InputError(doubt)
        notes.append(doubt)
    kept = [figure for figure, far in zip(figures, distances, strict=True) if far <= limit]
    if left_out := len(figures) - len(kept):
        notes.append(f"{counted(left_out, 'shape')} left out as over {limit / 1000:,g} km away")
    return kept


def _why_far(figure: Figure, mission: shapely.Geometry, distance: float) -> str:
    if figure.placing.system == "metres":
        return "if the file is in a system such as UTM, give its code, as in crs: EPSG:32610"
    swapped = figure._replace(shape=shapely.transform(figure.shape, lambda xy: xy[:, ::-1]))
    is_on_earth = (
        max(map(abs, swapped.shape.bounds[1::2])) <= 90 or figure.placing.system != "degrees"
    )
    if is_on_earth and distance_from(swapped, mission) < distance / 10:
        return "its two coordinates are swapped, here or in the origin"
    return "check the file, and the mission's origin"


def _check_size(figures: Sequence[Figure]) -> None:
    corners = sum(shapely.get_num_coordinates(figure.shape) for figure in figures)
    try:
        checks.within_limit("zones", sum(figure.has_area for figure in figures), MAX_ZONES)
        checks.within_limit("corners", corners, MAX_CORNERS)
    except InputError as error:
        raise InputError(
            f"{error}: narrow them, as in keepout: {{file: FILE, within: 50km}}, or by where or "
            "layer"
        ) from None


def _about_inclusion(
    figure: Figure, border: Zone, places: Sequence[Point], depots: Sequence[Point]
) -> str:
    inside = shapely.MultiPolygon([shapely.Polygon(hole) for hole in border.holes])
    outside = sum(not shapely.contains_xy(inside, *place[:2]) for place in places)
    note = "is an inclusion fence, which robots stay inside"
    # The zone is only a border, beyond which robots could move among themselves.
    has_depots = all(shapely.contains_xy(inside, *depot[:2]) for depot in depots)
    if not has_depots or 0 < outside == len(places):
        raise InputError(
            f"it {note}, and a depot is outside it. If it is an area to keep out of, untick "
            "Inclusion in QGroundControl"
        )
    cut_off = f": {outside:,} of the mission's places cannot be reached" if outside else ""
    return f"{figure.place} {note}{cut_off}"


def _labels(figures: Sequence[Figure], zones: Sequence[Zone]) -> list[str]:
    """Return the note on the points and lines that only mark a zone. Any other is refused."""
    tree = shapely.STRtree([zone.shape for zone in zones])
    for number, figure in enumerate(figures):
        shape = shapely.transform(figure.shape, figure.placing.points)
        if not tree.query(shape, "within").size:
            name = f" ({quoted(figure.name)})" if figure.name else ""
            what = "a point with no radius" if shape.geom_type == "Point" else "an open line"
            advice = "draw an outline,"
            if may_be_corners(figures[number:]):
                advice = f"the rows look like corners, so {HOW_TO_CLOSE}. If they are circles,"
            raise InputError(
                f"{figure.place}{name} is {what}, and so no area: {advice} add a column such as "
                "radius_m, or write keepout: {file: FILE, radius: 100m}. To leave it out, use "
                "where or layer"
            )
    count = len(figures)
    return [f"points and lines left out as lying inside a zone: {count:,}"] if count else []


def _too_small(zones: Sequence[Zone]) -> list[str]:
    if not zones or max(shapely.minimum_bounding_radius(zone.shape) for zone in zones) > 0.2:
        return []
    return ["no zone is over 0.4 m across: check the unit, and whether the file is in degrees"]


def _with_unique_ids(zones: Sequence[Zone], taken: Collection[str]) -> list[Zone]:
    used, named = set(taken), []
    for zone in zones:
        name, copies = zone.id, 1
        while name in used:
            copies += 1
            name = f"{zone.id[: checks.MAX_ID_LENGTH - 10]} ({copies})"
        used.add(name)
        named.append(zone if name == zone.id else replace(zone, id=name))
    return named


def _summary(zones: Sequence[Zone], figures: Sequence[Figure]) -> str:
    if not zones:
        return "no zone is left to keep out of"
    systems = listed(sorted({figure.placing.system for figure in figures}))
    names = [
        quoted(zone.id) + (f" (a circle of radius {zone.radius:,.6g} m)" if zone.radius else "")
        for zone in zones
    ]
    return (
        f"read {counted(len(zones), 'no-fly zone')} in {systems}, closed at every height: "
        + listed(names, 4)
    )
