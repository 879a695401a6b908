"""The answers of routers: OSRM, Valhalla, openrouteservice, GraphHopper and those alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...model.errors import InputError, counted, quoted
from ...model.origin import MAX_RANGE, LatLon, Projection
from ...model.travel.base import Floats, Place, points_of
from ..readers.documents import check_answer
from ..text.fields import Fields, as_list, as_number, as_numbers, as_text, as_whole

_KEYS = ("durations", "times", "sources_to_targets", "distances", "code", "error", "message")
_ROUNDING = 10.0  # metres, of the degrees in a request and its answer
_FAR_FROM_A_ROAD = 1000.0  # metres


class Answer(NamedTuple):
    rows: Any  # of seconds, not yet checked
    sources: Sequence[LatLon] = ()  # where the router put each row's place, if it says
    destinations: Sequence[LatLon] = ()
    notes: Sequence[str] = ()


def is_answer(tree: Any) -> bool:
    return isinstance(tree, dict) and any(key in tree for key in _KEYS)


def read_answer(tree: dict[str, Any]) -> Answer:
    check_answer(tree)
    fields = Fields("the router's answer", tree, None)
    code = fields.optional("code", as_text, "Ok")
    times = fields.raw("sources_to_targets")
    holder = times if isinstance(times, dict) else tree
    rows = (
        _valhalla_rows(times)
        if isinstance(times, list)
        else holder.get("durations") or holder.get("times")
    )
    if code.lower() != "ok" or (not rows and "message" in fields):
        check_answer({**tree, "error": True})
    if not rows:
        held = "only distances" if "distances" in holder else "no durations"
        raise InputError(
            f"the router's answer has {held}: ask it for times, as with OSRM's annotations=duration"
        )
    notes = []
    if estimates := len(fields.optional("fallback_speed_cells", as_list, [])):
        notes.append(
            f"the router found no route for {counted(estimates, 'leg')}, and gave the time of a "
            "straight line: to plan without such legs, ask again without fallback_speed"
        )
    destinations = fields.raw("destinations") or fields.raw("targets")
    return Answer(rows, _locations(fields.raw("sources")), _locations(destinations), notes)


def _valhalla_rows(items: list[Any]) -> list[list[Any]]:
    """Return the times of a verbose answer, whose cells come in rows or in one list."""
    rows: dict[int, dict[int, Any]] = {}
    for number, item in enumerate(items):
        for cell in item if isinstance(item, list) else [item]:
            if not isinstance(cell, dict) or "time" not in cell:
                raise InputError("sources_to_targets must give a time for each pair of places")
            row = rows.setdefault(as_whole("from_index", cell.get("from_index", number)), {})
            row[as_whole("to_index", cell.get("to_index", len(row)))] = cell["time"]
    return [[row[column] for column in sorted(row)] for _, row in sorted(rows.items())]


def _locations(items: Any) -> list[LatLon]:
    """Return the places of the rows or the columns, or none unless all are given."""
    if not isinstance(items, list):
        return []
    if len(items) == 1 and isinstance(items[0], list):  # as in older releases of Valhalla
        items = items[0]
    places = []
    for item in items:
        keys = item if isinstance(item, dict) else {}
        pair = as_numbers("location", keys.get("location") or [])
        if "lat" in keys and "lon" in keys:
            pair = [as_number(key, keys[key]) for key in ("lon", "lat")]
        if len(pair) < 2:
            return []
        places.append(LatLon(pair[1], pair[0]))
    return places


def orders_in(
    answer: Answer, places: Sequence[Place], origin: LatLon | None, notes: list[str]
) -> tuple[list[int], list[int]]:
    """Return each place's row and column, by the answer's locations where it has them."""
    stated = list(range(len(places)))
    if not places or {len(answer.sources), len(answer.destinations)} != {len(places)}:
        return stated, stated
    projection = Projection(origin or answer.sources[0])
    sources, destinations = (
        np.array(projection.many(np.array([(end.longitude, end.latitude) for end in ends])))
        for ends in (answer.sources, answer.destinations)
    )
    # With no origin, the columns can still be held to the rows.
    ours = points_of(places)[:, :2] if origin else sources
    rows, columns = (_order(cdist(ours, ends), places) for ends in (sources, destinations))
    gaps = np.linalg.norm(ours - sources[rows], axis=1)
    if gaps.max() > _FAR_FROM_A_ROAD:
        notes.append(
            f"the router's location for {quoted(places[gaps.argmax()].id)} is "
            f"{gaps.max() / 1000:,.1f} km from it, and the times leave that stretch out"
        )
    return rows, columns


def _order(metres: Floats, places: Sequence[Place]) -> list[int]:
    """Return the location that belongs to each place. `metres` is from each place to each.

    A router moves a place to the nearest road, so no other location is much nearer than its own.
    """
    if not metres.max() < np.inf or metres.min() > MAX_RANGE / 10:
        raise InputError(
            f"the answer's locations are {metres.min() / 1000:,.0f} km or more from the "
            "scenario's: were latitude and longitude swapped in the request?"
        )
    fits = metres <= 2 * metres.min(axis=1, keepdims=True) + _ROUNDING
    if fits.diagonal().all():
        return list(range(len(places)))
    from scipy.optimize import linear_sum_assignment  # slow to load, and seldom needed

    own, order = linear_sum_assignment(metres)
    if not fits[own, order].all():
        place = places[fits[own, order].argmin()]
        raise InputError(
            f"the answer has no location of its own for {quoted(place.id)}: ask the router again, "
            "for the depots, then the tasks, then any stations"
        )
    return [int(index) for index in order]
