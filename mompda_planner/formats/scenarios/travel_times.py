"""A scenario's own travel times, to and from its tree."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from ...model.errors import InputError, counted, located, quoted
from ...model.scenario import Scenario
from ...model.travel.base import Floats, Place
from ...model.travel.matrix import TravelMatrix
from ..readers.documents import TRAVEL_TIMES, read_document
from ..text.fields import Fields, as_flag, as_list, as_number, as_text, as_texts, normal_key
from ..text.tree import Null
from .doubtful_times import review
from .router_answers import Answer, is_answer, orders_in, read_answer

_KEYS = ("places", "seconds", "file", "exact")
_NO_ROUTE = ("inf", "infinity", "none")
_WANTED = "travel_times takes a matrix of seconds, or a router's answer, as JSON or YAML"
_log = logging.getLogger(__name__)


def matrix_from_tree(tree: Any, folder: Path, scenario: Scenario) -> TravelMatrix:
    """Return the times that a scenario holds, or names the file of."""
    fields, where = _fields(tree), "travel_times"
    if "file" in fields:
        where = str(path := folder / fields.get("file", as_text))
        with located(where):
            stored = read_document(path, TRAVEL_TIMES, _WANTED)
            if not isinstance(stored, dict | list):
                raise InputError(f"this is no matrix: {_WANTED}")
            inner = _fields(stored)
            stated = {key: fields.raw(key) for key in ("places", "exact") if key in fields}
            fields = _fields({key: inner.raw(key) for key in _KEYS if key in inner} | stated)
    notes: list[str] = []
    with located(where):
        matrix = _matrix(fields, scenario, notes)
    for note in notes:
        _log.warning("%s: %s", where, note)
    return matrix


def _fields(tree: Any) -> Fields:
    """Return any form of `travel_times` as the one with keys."""
    if is_answer(tree):
        tree = {key: tree[key] for key in tree if normal_key(key) in _KEYS} | {"seconds": tree}
    elif not isinstance(tree, dict):
        tree = {"file" if isinstance(tree, str) else "seconds": tree}
    fields = Fields("travel_times", tree, _KEYS)
    if "file" in fields and "seconds" in fields:
        raise InputError("travel_times: give a file or the seconds, not both")
    if "seconds" in fields and isinstance(name := fields.raw("seconds"), str):
        return _fields({key: fields.raw(key) for key in _KEYS} | {"file": name, "seconds": None})
    return fields


def _matrix(fields: Fields, scenario: Scenario, notes: list[str]) -> TravelMatrix:
    if "seconds" not in fields:
        raise InputError("seconds is missing")
    given = fields.raw("seconds")
    answer = read_answer(given) if is_answer(given) else Answer(given)
    notes += answer.notes
    places = _places(scenario)
    if "places" in fields:
        order = {name: index for index, name in enumerate(fields.get("places", as_texts))}
        for name in sorted({place.id for place in places} ^ set(order)):
            raise InputError(
                f"places must list every depot, task and station once: check {quoted(name)}"
            )
        places.sort(key=lambda place: order[place.id])
    seconds = _square(answer.rows, len(places))
    rows, columns = orders_in(answer, places, scenario.origin, notes)
    if moved := [p.id for n, p in enumerate(places) if (rows[n], columns[n]) != (n, n)]:
        if "places" in fields:
            raise InputError(
                f"the answer's locations are in another order than places, as for "
                f"{quoted(moved[0])}: correct places, or leave it out"
            )
        notes.append(
            f"the answer has {counted(len(moved), 'place')} in another order than the scenario, "
            f"such as {quoted(moved[0])}: they are matched by their locations"
        )
        seconds = seconds[np.ix_(rows, columns)]
    if not fields.optional("exact", as_flag, False):
        seconds, doubts = review(seconds, places, scenario)
        notes += doubts
    return TravelMatrix(places, seconds, max(depot.speed for depot in scenario.depots))


def _places(scenario: Scenario) -> list[Place]:
    return [*scenario.depots, *scenario.eventual_tasks, *scenario.stations]


def _square(tree: Any, size: int) -> Floats:
    rows = [as_list("each row", row) for row in as_list("the matrix", tree)]
    lengths = sorted(set(map(len, rows))) or [0]
    if {len(rows), *lengths} != {size}:
        found = " to ".join(map(str, sorted({lengths[0], lengths[-1]})))
        raise InputError(
            f"the matrix needs {size} rows of {size} times, and has {len(rows)} of {found}: the "
            "depots, then the tasks, then any stations, from each to each"
        )
    return np.array(
        [[_seconds(f"a time in row {n}", time) for time in row] for n, row in enumerate(rows, 1)]
    )


def _seconds(field: str, value: Any) -> float:
    if isinstance(value, str) and value.lower().lstrip("+.") in _NO_ROUTE:
        return math.inf
    # Some programs write the largest float for no route, which is past the limit on any number.
    if value is None or isinstance(value, Null) or (isinstance(value, float) and value > 1e308):
        return math.inf
    return as_number(field, value)


def matrix_to_tree(matrix: TravelMatrix, scenario: Scenario) -> Any:
    """Return a tree that reads back as the same times, with no warning."""
    places = _places(scenario)
    tree: dict[str, Any] = {}
    if {(place.id, place.position) for place in places} == {
        (place.id, place.position) for place in matrix.places
    }:
        places, seconds = list(matrix.places), matrix.seconds
        tree["places"] = [place.id for place in places]
    else:
        seconds = matrix.lengths(places, places).T
    reviewed, doubts = review(seconds, places, scenario)
    if doubts or not np.array_equal(reviewed, seconds):
        tree["exact"] = True
    rows = [[None if time == math.inf else time for time in row] for row in seconds.tolist()]
    return {**tree, "seconds": rows} if tree else rows
