"""report.html: one offline file. It draws the times that it is given."""

import base64
import gzip
import hashlib
import html
import json
import math
from importlib.resources import files
from string import Template
from typing import Any

from ..formats.text.files import PathLike, write_text
from ..model.deadlines import for_chosen
from ..model.front import Front, plans_to_show
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.travel.base import Spot
from ..model.travel.map_paths import MapTravel
from ..replay.waits import waits_of
from .page_data import front_axis, map_picture
from .timeline_data import TIME_STEPS, TimelinePacker
from .traffic import basis_of, cost_of_traffic, time_with_traffic, track_data, wait_data

_SCRIPTS = (
    "words.js",
    "timeline.js",
    "front.js",
    "drawing.js",
    "traffic.js",
    "panels.js",
    "main.js",
)


def save_report(
    scenario: Scenario, front: Front, chosen: Plan, policy: str, path: PathLike
) -> None:
    assets = files(__package__) / "assets"
    script = "\n".join(
        ['"use strict";', *((assets / name).read_text("utf-8") for name in _SCRIPTS)]
    )
    data = _data(scenario.with_margin(front.run.margin), front, chosen, policy)
    packed = json.dumps(data, allow_nan=False, separators=(",", ":")).encode()
    page = Template((assets / "page.html").read_text("utf-8")).substitute(
        title=html.escape(scenario.name or "Mission plan"),
        style=(assets / "page.css").read_text("utf-8"),
        # Compressed and in base64, users' text can never be read as markup.
        data=base64.b64encode(gzip.compress(packed, 6, mtime=0)).decode(),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)


def _data(scenario: Scenario, front: Front, chosen: Plan, policy: str) -> dict[str, Any]:
    basis = basis_of(front, chosen)
    packer, shown = TimelinePacker(scenario), plans_to_show(front, basis)
    notes = list(for_chosen(scenario, front, chosen).notes)
    if front.run.margin:
        notes.append(
            f"Times are for growth rates {100 * front.run.margin:g}% higher than estimated"
        )
    plans = [_plan(packer, plan) for plan in shown]
    traffic = _traffic(scenario, packer, chosen, basis)
    places, travel = packer.places, scenario.travel
    return front_axis([*shown, chosen]) | {
        "tasks": [
            {
                "id": t.id,
                "at": t.position,
                "demand": t.demand,
                "deadline": t.deadline,
            }
            for t in scenario.tasks
        ],
        "depots": [
            {
                "id": d.id,
                "at": d.position,
                "ready": d.ready_time,
                "returns": d.returns,
                "full": [d.capacity, d.endurance],
                "levels": [level if level < math.inf else None for level in d.levels],
            }
            for d in scenario.depots
        ],
        "stations": [{"id": s.id, "at": s.position} for s in scenario.stations],
        "homes": [{"id": p.id, "at": p.position} for p in places if isinstance(p, Spot)],
        "paths": {
            f"{a},{b}": [
                [round(p[0], 3), round(p[1], 3)] for p in travel.path(places[a], places[b])
            ]
            for a, b in sorted(packer.ways)
        },
        "map": map_picture(travel.grid) if isinstance(travel, MapTravel) else None,
        "plans": plans,
        "time_steps": TIME_STEPS,
        "chosen": [plan.robots_used for plan in shown].index(basis.robots_used),
        "traffic": traffic,
        "policy": policy,
        "notes": notes,
    }


def _plan(packer: TimelinePacker, plan: Plan) -> dict[str, Any]:
    return (
        {"robots": plan.robots_used, "makespan": plan.makespan, "floor": plan.floor}
        | {"late": len(plan.late_tasks), "lateness": plan.lateness}
        | packer.pack(plan)
    )


def _traffic(
    scenario: Scenario, packer: TimelinePacker, chosen: Plan, basis: Plan
) -> dict[str, Any] | None:
    """Return the chosen plan as it is driven, which the page shows in place of its basis."""
    if not (chosen.traffic and isinstance(scenario.travel, MapTravel)):
        return None
    # A robot may wait on its way home after the replay, and the mission, have ended.
    waits = (wait for wait in waits_of(scenario, chosen) if wait.start < chosen.makespan)
    return _plan(packer, chosen) | {
        "robot_radius": scenario.travel.robot_radius,
        "tracks": [[robot, track_data(track)] for robot, track in chosen.traffic.tracks.items()],
        "waits": list(map(wait_data, waits)),
        "promise": time_with_traffic(chosen, basis),
        "cost": cost_of_traffic(chosen, basis),
    }
