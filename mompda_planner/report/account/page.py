"""account.html: one offline file."""

import html
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from ...formats.text.files import PathLike
from ...model.travel.base import Point
from ..bounds import bounds_of
from ..durations import UNITS
from ..markup import Table, alerts, paragraphs
from ..offline_page import save_page
from ..page_data import zone_data
from ..page_parts import SHARED_SCRIPTS
from . import words
from .records import ACTIVITIES, Account, RobotRecord

_SCRIPTS = (*SHARED_SCRIPTS, "account/replay.js", "account/account.js")
# A clock that reads between these tells the time of day; a simulated one starts near zero.
_FIRST_DATE, _LAST_DATE = 1e9, 1e11


def save_account(account: Account, path: PathLike) -> None:
    name = account.facts.get("simulation", {}).get("name")
    save_page(
        path,
        "account/account.html",
        _SCRIPTS,
        _data(account),
        title=html.escape(f"{name}: what happened" if name else "What happened"),
        source=html.escape(_source(account)),
        troubles=alerts(words.troubles(account)),
        brief=paragraphs(words.sentences(account)),
        robots=words.robots_table(account).as_html(),
    )


def _source(account: Account) -> str:
    if simulation := account.facts.get("simulation"):
        return f"A simulation, with {simulation['terms']}. Times are from its start."
    if not _FIRST_DATE < account.start < _LAST_DATE:
        return f"From the planner's history. Times are from {account.start:,.0f} s on its clock."
    start = datetime.fromtimestamp(account.start, UTC)
    return f"From the planner's history. Times are from {start:%Y-%m-%d %H:%M:%S} UTC."


def _data(account: Account) -> dict[str, Any]:
    fleet = account.facts.get("fleet", {})
    tables = (
        (words.tasks_table(account), [task.announced for task in account.tasks]),
        (words.trips_table(account), [trip.time for trip in account.trips]),
        (words.log_table(account), [line.time for line in account.log]),
    )
    return {
        "duration": account.duration,
        "units": UNITS,
        "map": account.facts.get("map"),
        "robot_radius": fleet.get("robot_radius", 0.0),
        "depots": fleet.get("depots", []),
        "stations": fleet.get("stations", []),
        "tasks": [
            {"id": task.id, "at": task.at, "from": task.announced, "to": task.ended}
            for task in account.tasks
        ],
        "zones": [zone_data(z.zone) | {"from": z.begun, "to": z.ended} for z in account.zones],
        "bounds": bounds_of(_points(account), [record.zone for record in account.zones]),
        "activities": ACTIVITIES,
        "robots": [_robot(robot) for robot in account.robots.values()],
        "tables": [_table(table, times) for table, times in tables],
    }


def _points(account: Account) -> Iterator[Point]:
    """Yield every place, every position of a robot, and the map's corners."""
    fleet = account.facts.get("fleet", {})
    yield from (place["at"] for key in ("depots", "stations") for place in fleet.get(key, ()))
    yield from (task.at for task in account.tasks)
    for robot in account.robots.values():
        yield from (sample.at for sample in robot.samples if sample.at)
    yield from (account.facts.get("map") or {}).get("corners", ())


def _robot(robot: RobotRecord) -> dict[str, Any]:
    """Return its samples as rows of the time, the activity, the place, the goal and the battery."""
    full = robot.endurance
    rows = [
        [
            round(sample.time, 1),
            ACTIVITIES.index(sample.activity),
            sample.at,
            sample.task,
            round(min(1.0, sample.energy / full), 3)
            if full and sample.energy is not None
            else None,
        ]
        for sample in robot.samples
    ]
    return {"id": robot.id, "samples": rows}


def _table(table: Table, times: list[float]) -> dict[str, Any]:
    return {
        "caption": table.caption,
        "header": table.header,
        "words": [column in table.words for column in range(len(table.header))],
        "rows": table.rows,
        "times": [round(time, 1) for time in times],
    }
