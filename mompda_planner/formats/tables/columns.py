"""Which column of a table holds which field of a task."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ...model.errors import InputError, quoted, suggestion
from ..readers.table import Table
from ..text.fields import normal_key
from .headers import name_and_unit, words_of
from .times.time_columns import TIME_WORDS
from .values.units import UNIT_WORDS

# A field's own name wins over its synonyms.
SYNONYMS = {
    "id": ("name", "task", "task_id", "label", "incident", "incident_id", "site", "spot"),
    "x": ("east", "easting", "pos_x", "position_x"),
    "y": ("north", "northing", "pos_y", "position_y"),
    "z": ("pos_z", "position_z"),
    "latitude": ("lat",),
    "longitude": ("lon", "lng", "long"),
    "demand": ("initial_demand", "init_demand", "work", "workload", "load", "size", "amount"),
    "growth_rate": ("growth", "growthrate", "rate", "spread", "spread_rate", "alpha"),
    "deadline": (),
    "needs": (),
    "max_crew": (),
    "weight": (),
}
# These count only where the names above give no position. Shapefiles cut names to ten letters.
_OTHER_NAMES = {
    "x": ("point_x", "x_coord", "xcoord", "coord_x", "x_coordinate", "utm_x", "utm_e"),
    "y": ("point_y", "y_coord", "ycoord", "coord_y", "y_coordinate", "utm_y", "utm_n"),
    "latitude": ("lat_dd", "lat_deg", "lat_dms", "latitude_dd", "decimallatitude", "latitud"),
    "longitude": (
        "lon_dd",
        "long_dd",
        "lon_deg",
        "lon_dms",
        "longitude_dd",
        "decimallongitude",
        "longitud",
    ),
    "geometry": ("wkt", "geom", "the_geom", "shape", "wkt_geom", "wkt_geometry", "geom_wkt"),
    "growth_rate": ("growth_rat", "spread_rat"),
    "demand": ("initial_de", "init_deman"),
}
POSITIONS = ("x", "y", "latitude", "longitude", "geometry")
_DEGREES = re.compile(r"(?:°|dd|dms|(?:decimal[ _]?)?deg(?:rees?)?\.?)[ _]?([nsew][a-z]*)?")
_METRES = ("", "m", "metre", "metres", "meter", "meters")
_MASSES = {("weight", unit) for unit in ("g", "kg", "t", "lb", "lbs", "tons", "tonnes")}


def header_score(cells: Sequence[str], chosen: Mapping[str, str]) -> int:
    """Return how many of a row's cells read like the header of a field."""
    known = {
        name
        for table in (SYNONYMS, _OTHER_NAMES)
        for field, more in table.items()
        for name in (field, *more)
    }
    known |= {name_and_unit(header)[0] for header in chosen.values() if header}
    return len({name_and_unit(cell.strip())[0] for cell in cells} & known)


def column_named(wanted: str, header: Sequence[str], field: str = "") -> int:
    exact = [i for i, cell in enumerate(header) if normal_key(cell) == normal_key(wanted)]
    name = name_and_unit(wanted)[0]
    indexes = exact or [i for i, cell in enumerate(header) if name_and_unit(cell)[0] == name]
    if not indexes:
        raise InputError(f"there is no column {quoted(wanted)}: {suggestion(wanted, header)}")
    return _only(field or wanted, indexes, header)


def by_field(chosen: Mapping[str, str]) -> dict[str, str]:
    """Return the chosen headers by their fields' own names. An empty one leaves a field unread."""
    known = {**_OTHER_NAMES, **SYNONYMS, "time": (), "needs": ("skills",)}
    headers = {}
    for key, wanted in chosen.items():
        field = next((f for f, others in known.items() if normal_key(key) in (f, *others)), None)
        if field is None:
            raise InputError(f"unknown field {quoted(key)}: {suggestion(key, known)}")
        headers[field] = wanted.strip()
    return headers


def find_columns(
    header: Sequence[str], chosen: Mapping[str, str], *, spatial: bool = False
) -> dict[str, int]:
    """Return the index of each field that the table has. `chosen` maps fields to headers.

    In a spatial table the shapes are the positions, unless columns are chosen for them.
    """
    # A weight in kilograms says nothing of how much a task matters.
    names = ["" if (n, u) in _MASSES else n for n, u in map(name_and_unit, header)]
    found: dict[str, int] = {}
    chosen = by_field(chosen)
    for field, wanted in chosen.items():
        if wanted:
            found[field] = column_named(wanted, header, field)
    # Choosing one kind of position sets the others aside.
    kinds = [{"x", "y"}, {"latitude", "longitude"}, {"geometry"}]
    kind = next((kind for kind in kinds if kind & set(found)), None)
    aside = set(POSITIONS) - kind if kind else {*POSITIONS, "z"} if spatial else set()
    aside |= set(chosen)
    for table in (SYNONYMS, _OTHER_NAMES):
        for field, synonyms in table.items():
            free = [
                (index, name) for index, name in enumerate(names) if index not in found.values()
            ]
            indexes = [i for i, name in free if name == field] or [
                i for i, name in free if name in synonyms
            ]
            if indexes and field not in found and field not in aside:
                found[field] = _only(field, indexes, header)
                _check_unit(field, header[found[field]])
        if any(kind <= set(found) for kind in kinds):
            aside |= set(POSITIONS) - {"geometry"}
            if "geometry" not in chosen and sum(n in _OTHER_NAMES["geometry"] for n in names) > 1:
                aside.add("geometry")
    return found


def named_with_unit(field: str, header: Sequence[str], taken: Collection[int]) -> list[int]:
    """Return the columns whose name is a field's and then a unit, as in `rate_per_min`."""
    names = {"".join(words_of(name)) for name in (field, *SYNONYMS[field])}
    suffixes = UNIT_WORDS | TIME_WORDS if field == "deadline" else UNIT_WORDS

    def matches(words: list[str]) -> bool:
        return any(
            "".join(words[:n]) in names and all(w in suffixes or w.isdigit() for w in words[n:])
            for n in range(1, len(words))
        )

    return [i for i, text in enumerate(header) if i not in taken and matches(words_of(text))]


def in_degrees(header: str) -> bool:
    return bool(_DEGREES.fullmatch(name_and_unit(header)[1]))


def degrees_sign(header: str) -> int:
    """Return -1 for a column of degrees west or south."""
    match = _DEGREES.fullmatch(name_and_unit(header)[1])
    return -1 if match and (match[1] or "n")[0] in "sw" else 1


def with_units(table: Table, columns: Mapping[str, int]) -> Table | None:
    """Return the table with its first row folded into the header, if that row is one of units."""
    cells = (
        {field: table.rows[0].cell(i).strip("()[] ") for field, i in columns.items()}
        if table.rows
        else {}
    )
    units = {
        field: "" if set(cell) <= set("-\u2013\u2014") else cell for field, cell in cells.items()
    }
    places = [units[field].lower() for field in POSITIONS[:4] if field in units]
    amounts = [units.get(field, "") for field in ("demand", "growth_rate")]
    lengths = (*_METRES, "km", "ft", "feet", "mi", "cm", "mm", "rad", "radians")
    if (
        table.spatial
        or not all(unit in lengths or _DEGREES.fullmatch(unit) for unit in places)
        or units.get("geometry")
        or not (any(places) or (any(amounts) and not units.get("id")))
        or any(re.fullmatch(r"[\d.,e+-]+", unit) for unit in amounts)
    ):
        return None
    header = list(table.header)
    for field, index in columns.items():
        if units[field] and not name_and_unit(header[index])[1]:
            header[index] += f" ({units[field]})"
    return replace(table, header=header, rows=table.rows[1:])


def _only(field: str, indexes: Sequence[int], header: Sequence[str]) -> int:
    if len(indexes) > 1:
        both = " and ".join(quoted(header[index]) for index in indexes[:2])
        raise InputError(
            f"the columns {both} could both be {field}: rename one, or choose with --column "
            f"{field}=NAME"
        )
    return indexes[0]


def _check_unit(field: str, header: str) -> None:
    unit = name_and_unit(header)[1]
    if field in ("latitude", "longitude") and unit in ("rad", "radians", "km", *_METRES[1:]):
        raise InputError(f"column {quoted(header)} must be in degrees")
    if (
        field in ("x", "y", "z")
        and unit not in _METRES
        and (field == "z" or not in_degrees(header))
    ):
        raise InputError(
            f"column {quoted(header)} must be in metres; call degrees latitude and longitude"
        )
