"""schedule.csv: a row for each stop of a plan."""

import math
from collections.abc import Iterator

from ..formats.results.schedule_csv import save_rows
from ..formats.text.files import PathLike
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..replay.timetable import Timetable

_COLUMNS = ("robot", "stop", "task", "arrival_s", "completion_s")
_WITH_LIMITS = (
    "kind",
    "departure_s",
    "payload_on_arrival",
    "payload_on_leaving",
    "energy_on_arrival_s",
    "energy_on_leaving_s",
)


def save_schedule(scenario: Scenario, plan: Plan, path: PathLike) -> None:
    header = _COLUMNS + _WITH_LIMITS if scenario.limited else _COLUMNS
    save_rows([header, *(row[: len(header)] for row in _rows(Timetable.of(scenario, plan)))], path)


def _rows(timetable: Timetable) -> Iterator[list[str | float]]:
    for robot, stays in timetable.stays.items():
        for number, stay in enumerate(stays, 1):
            at, arrival, departure = stay.stop
            kind = {Task: "task", Station: "station"}.get(type(stay.place), "depot")
            levels: list[str | float] = [
                max(0.0, round(x, 6)) if x < math.inf else "" for x in (*stay.payload, *stay.energy)
            ]
            yield [
                robot,
                number,
                at,
                arrival,
                timetable.completions[at] if kind == "task" else "",
                kind,
                departure,
                *levels,
            ]
