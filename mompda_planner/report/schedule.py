"""schedule.csv, with a row for each stop of a plan, and damage.csv, with one for each task."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

from ..formats.results.schedule_csv import save_rows
from ..formats.text.files import PathLike
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..replay.timetable import Timetable
from ..replay.waits import Wait, waits_of
from .clock import Clock

_Row = list[str | float]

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
    header: tuple[str, ...] = _COLUMNS
    if scenario.limited or scenario.allows_holding:
        header += _WITH_LIMITS
    timetable = Timetable.of(scenario, plan)
    rows = [row[: len(header)] for row in _rows(timetable)]
    if plan.traffic:
        header += _WITH_TRAFFIC
        for row, cells in zip(rows, _waiting(timetable, waits_of(scenario, plan)), strict=True):
            row.extend(cells)
    moments = {
        name: [row[header.index(f"{name}_s")] for row in rows]
        for name in ("arrival", "completion", "departure")
        if f"{name}_s" in header
    }
    save_rows(_with_clock([list(header), *rows], moments, scenario), path)


def save_damages(scenario: Scenario, plan: Plan, path: PathLike) -> None:
    timetable = Timetable.of(scenario, plan)
    damages = timetable.damages
    total = sum(damages.values())
    served = {stay.stop.at for stays in timetable.stays.values() for stay in stays}
    rows: list[_Row] = []
    for task in scenario.tasks:
        done, damage = timetable.completions[task.id], damages[task.id]
        outcome = "done" if done < math.inf else "held" if task.id in served else "left"
        counts = (done < math.inf or scenario.horizon) and total < math.inf
        figures: _Row = [damage, damage / (total or 1)] if counts else ["", ""]
        rows.append([task.id, task.weight, outcome, _finite(done), *figures])
    moments = {"completion": [_finite(timetable.completions[task.id]) for task in scenario.tasks]}
    if any(task.deadline for task in scenario.tasks):
        moments["deadline"] = [task.deadline or "" for task in scenario.tasks]
    save_rows(_with_clock([list(_DAMAGE_COLUMNS), *rows], moments, scenario), path)


def _with_clock(table: list[_Row], moments: Mapping[str, _Row], scenario: Scenario) -> list[_Row]:
    """Return the table with columns for some moments, given in seconds, if the mission has a start.

    A spreadsheet takes no date that has a zone, and a program can place none that lacks one. So
    each moment is given both on the mission's clock and in UTC.
    """
    if not (clock := Clock.of(scenario)):
        return table
    forms = {"time": _on_the_clock}
    if clock.start.tzinfo:
        forms["utc"] = _in_utc
    header, *rows = table
    for suffix, write in forms.items():
        for name, column in moments.items():
            header.append(f"{name}_{suffix}")
            for row, seconds in zip(rows, column, strict=True):
                moment = None if isinstance(seconds, str) else clock.moment(seconds)
                row.append(write(moment) if moment else "")
    return table


def _on_the_clock(moment: datetime) -> str:
    return moment.replace(tzinfo=None).isoformat(" ")


def _in_utc(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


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


def _rows(timetable: Timetable) -> Iterator[_Row]:
    for robot, stays in timetable.stays.items():
        for number, stay in enumerate(stays, 1):
            at, arrival, departure = stay.stop
            kind = {Task: "task", Station: "station"}.get(type(stay.place), "depot")
            levels: _Row = [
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
