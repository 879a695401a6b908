"""A scenario's own travel times, to and from its tree."""

import math
from pathlib import Path
from typing import Any

from ...model.errors import InputError, located, quoted
from ...model.scenario import Scenario
from ...model.travel.base import Floats, Place
from ...model.travel.matrix import TravelMatrix
from ..text.fields import Fields, as_list, as_number, as_texts
from ..text.tree import Null

_NO_ROUTE = ("inf", "infinity", "none")


def matrix_from_tree(tree: Any, folder: Path, scenario: Scenario) -> TravelMatrix:
    places: list[Place] = [*scenario.depots, *scenario.eventual_tasks, *scenario.stations]
    matrix = Fields(
        "travel_times", tree if isinstance(tree, dict) else {"seconds": tree}, ("places", "seconds")
    )
    rows = matrix.get(
        "seconds",
        lambda key, value: [
            [_seconds(key, time) for time in as_list(key, row)] for row in as_list(key, value)
        ],
    )
    with located("travel_times"):
        if "places" in matrix:
            order = {name: index for index, name in enumerate(matrix.get("places", as_texts))}
            for name in sorted({place.id for place in places} ^ set(order)):
                raise InputError(
                    f"places must list every depot, task and station once: check {quoted(name)}"
                )
            places.sort(key=lambda place: order[place.id])
        if {len(rows), *map(len, rows)} != {len(places)}:
            raise InputError(
                f"the matrix needs {len(places)} rows of {len(places)} times: the depots, then "
                "the tasks, then any stations"
            )
        return TravelMatrix(places, rows, max(depot.speed for depot in scenario.depots))


def matrix_to_tree(matrix: TravelMatrix, scenario: Scenario) -> Any:
    places: list[Place] = [*scenario.depots, *scenario.eventual_tasks, *scenario.stations]
    if {(place.id, place.position) for place in places} == {
        (place.id, place.position) for place in matrix.places
    }:
        return {
            "places": [place.id for place in matrix.places],
            "seconds": _with_nulls(matrix.seconds),
        }
    return _with_nulls(matrix.lengths(places, places).T)


def _seconds(field: str, value: Any) -> float:
    none = value is None or isinstance(value, Null) or str(value).lower().lstrip("+.") in _NO_ROUTE
    return math.inf if none else as_number(field, value)


def _with_nulls(seconds: Floats) -> list[list[float | None]]:
    return [[None if time == math.inf else time for time in row] for row in seconds.tolist()]
