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
from .page_data import front_axis, map_picture
from .timeline_data import TIME_STEPS, TimelinePacker

_SCRIPTS = ("words.js", "timeline.js", "front.js", "drawing.js", "panels.js", "main.js")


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
    packer, shown = TimelinePacker(scenario), plans_to_show(front, chosen)
    notes = list(for_chosen(scenario, front, chosen).notes)
    if front.run.margin:
        notes.append(
            f"Times are for growth rates {100 * front.run.margin:g}% higher than estimated"
        )
    plans = [
        {"robots": plan.robots_used, "makespan": plan.makespan, "floor": plan.floor}
        | {"late": len(plan.late_tasks), "lateness": plan.lateness}
        | packer.pack(plan)
        for plan in shown
    ]
    places, travel = packer.places, scenario.travel
    return front_axis(shown) | {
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
        "chosen": [plan.robots_used for plan in shown].index(chosen.robots_used),
        "policy": policy,
        "notes": notes,
    }
