"""schedule.csv, with a row for each stop of a plan, and damage.csv, with one for each task."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..formats.results.schedule_csv import save_rows
from ..formats.text.files import PathLike
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..replay.timetable import Timetable
from ..replay.waits import Wait, waits_of

_COLUMNS = ("robot", "stop", "task", "arrival_s", "completion_s")
_WITH_LIMITS = (
    "kind",
    "departure_s",
    "payload_on_arrival",
    "payload_on_leaving",
    "energy_on_arrival_s",
    "energy_on_leaving_s",
)
_WITH_TRAFFIC = ("waiting_s", "waits_for")  # on the way to the stop
_DAMAGE_COLUMNS = ("task", "weight", "outcome", "completion_s", "damage", "share")


def save_schedule(scenario: Scenario, plan: Plan, path: PathLike) -> None:
    header = _COLUMNS + _WITH_LIMITS if scenario.limited or scenario.allows_holding else _COLUMNS
    timetable = Timetable.of(scenario, plan)
    rows = [row[: len(header)] for row in _rows(timetable)]
    if plan.traffic:
        for row, cells in zip(rows, _waiting(timetable, waits_of(scenario, plan)), strict=True):
            row.extend(cells)
    save_rows([header + _WITH_TRAFFIC if plan.traffic else header, *rows], path)


def save_damages(scenario: Scenario, plan: Plan, path: PathLike) -> None:
    timetable = Timetable.of(scenario, plan)
    damages = timetable.damages
    total = sum(damages.values())
    served = {stay.stop.at for stays in timetable.stays.values() for stay in stays}
    rows: list[list[str | float]] = []
    for task in scenario.tasks:
        done, damage = timetable.completions[task.id], damages[task.id]
        outcome = "done" if done < math.inf else "held" if task.id in served else "left"
        counts = (done < math.inf or scenario.horizon) and total < math.inf
        figures: list[str | float] = [damage, damage / (total or 1)] if counts else ["", ""]
        rows.append([task.id, task.weight, outcome, _finite(done), *figures])
    save_rows([_DAMAGE_COLUMNS, *rows], path)


def _finite(seconds: float) -> float | str:
    return seconds if seconds < math.inf else ""


def _waiting(timetable: Timetable, waits: Sequence[Wait]) -> Iterator[tuple[float, str]]:
    """Yield, for each stop, how long its robot waits on the way there, and for whom."""
    by_robot = defaultdict(list)
    for wait in waits:
        by_robot[wait.robot].append(wait)
    for robot, stays in timetable.stays.items():
        for stay in stays:
            its = [w for w in by_robot[robot] if stay.set_out <= w.start < stay.stop.arrival]
            others = dict.fromkeys(wait.waits_for for wait in its if wait.waits_for)
            yield round(sum(wait.seconds for wait in its), 3), " ".join(others)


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
                _finite(timetable.completions[at]) if kind == "task" else "",
                kind,
                departure,
                *levels,
            ]
