"""report.html: one offline file. It replays the routes itself, so that it stays small."""

import base64
import gzip
import hashlib
import html
import itertools
import json
import math
from importlib.resources import files
from string import Template
from typing import Any

from ..formats.text.files import PathLike, write_text
from ..model.front import Front
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.travel.base import Place, Spot, StraightLines
from ..model.travel.map_paths import MapTravel
from ..replay.timetable import Timetable
from .page_data import front_axis, map_picture

_SCRIPTS = ("words.js", "timeline.js", "front.js", "drawing.js", "panels.js", "main.js")


def save_report(
    scenario: Scenario, front: Front, chosen: Plan, policy: str, path: PathLike
) -> None:
    assets = files(__package__) / "assets"
    script = "\n".join(
        ['"use strict";', *((assets / name).read_text("utf-8") for name in _SCRIPTS)]
    )
    data = _data(scenario.with_margin(front.run.margin), front, chosen, policy)
    page = Template((assets / "page.html").read_text("utf-8")).substitute(
        title=html.escape(scenario.name or "Mission plan"),
        style=(assets / "page.css").read_text("utf-8"),
        # Compressed and in base64, users' text can never be read as markup.
        data=base64.b64encode(
            gzip.compress(json.dumps(data, allow_nan=False).encode(), 6, mtime=0)
        ).decode(),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)


def _data(scenario: Scenario, front: Front, chosen: Plan, policy: str) -> dict[str, Any]:
    places: list[Place] = [*scenario.tasks, *scenario.depots, *scenario.stations]
    places += {depot.home: None for depot in scenario.depots if depot.home}
    task_index = {task.id: index for index, task in enumerate(scenario.tasks)}
    depot_index = {depot.id: len(task_index) + index for index, depot in enumerate(scenario.depots)}
    plans: list[dict[str, Any]] = []
    legs: set[tuple[int, int]] = set()
    for plan in front:
        summary = {"robots": plan.robots_used, "makespan": plan.makespan, "floor": plan.floor}
        routes = tuple(plan.routes)
        if scenario.limited or any(route.stops for route in routes):
            timed = _timed(Timetable.of(scenario, plan), places)
            if not isinstance(scenario.travel, StraightLines):
                legs.update(
                    leg for _, stops, _ in timed["crews"] for leg in itertools.pairwise(stops)
                )
            plans.append(summary | timed)
            continue
        robots = scenario.robots_named(route.robot for route in routes)
        crews: dict[tuple[int, ...], list[str]] = {}  # robots that go the same way are stored once
        for route in routes:
            stops = (
                depot_index[robots[route.robot].depot.id],
                *map(task_index.__getitem__, route.tasks),
            )
            crews.setdefault(stops, []).append(route.robot)
        if not isinstance(scenario.travel, StraightLines):
            legs.update(leg for stops in crews for leg in itertools.pairwise(stops))
        plans.append(summary | {"crews": [[names, stops] for stops, names in crews.items()]})
    travel = scenario.travel
    travel.prepare(scenario.depots, scenario.goals)
    return front_axis(front) | {
        "tasks": [
            {
                "id": t.id,
                "at": t.position,
                "demand": t.demand,
                "growth": t.growth_rate,
                "deadline": t.deadline,
            }
            for t in scenario.tasks
        ],
        "depots": [
            {
                "id": d.id,
                "at": d.position,
                "ability": d.ability,
                "pace": travel.pace(d.speed),
                "ready": d.ready_time,
                "returns": d.returns,
                "full": [d.capacity, d.endurance],
                "levels": [_level(level) for level in d.levels],
            }
            for d in scenario.depots
        ],
        "stations": [{"id": s.id, "at": s.position} for s in scenario.stations],
        "homes": [{"id": p.id, "at": p.position} for p in places if isinstance(p, Spot)],
        "legs": {
            f"{a},{b}": {
                "length": travel.length(places[a], places[b]),
                "path": [
                    [round(p[0], 3), round(p[1], 3)] for p in travel.path(places[a], places[b])
                ],
            }
            for a, b in sorted(legs)
        },
        "map": map_picture(travel.grid) if isinstance(travel, MapTravel) else None,
        "plans": plans,
        "chosen": [plan.robots_used for plan in front].index(chosen.robots_used),
        "policy": policy,
        "notes": [
            *front.notes,
            *[f"Times are for growth rates {100 * front.run.margin:g}% higher than estimated"]
            * (front.run.margin > 0),
        ],
    }


def _level(level: float) -> float | None:
    return float(f"{max(level, 0):.4g}") if level < math.inf else None


def _timed(timetable: Timetable, places: list[Place]) -> dict[str, Any]:
    """Return a plan with its times and levels, which the page cannot work out from the routes."""
    index = {place: number for number, place in enumerate(places)}
    crews = []
    for robot, stays in timetable.stays.items():
        start = index[timetable.depots[robot]]
        times = [[*s.stop[1:], *map(_level, (*s.payload, *s.energy))] for s in stays]
        if stays:
            crews.append([[robot], [start, *(index.get(s.place, start) for s in stays)], times])
    return {"crews": crews, "demands": list(timetable.demands.values())}
