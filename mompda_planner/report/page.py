"""report.html: one offline file. It draws the times that it is given."""

import html
import itertools
import math
from dataclasses import replace
from typing import Any

from ..formats.text.files import PathLike
from ..model.chosen import for_chosen
from ..model.deadlines import is_overdue
from ..model.front import Front, plans_to_show
from ..model.outcome import as_planned_for
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.travel.base import Spot
from ..model.travel.map_paths import MapTravel
from ..replay.plans import timed
from ..replay.waits import waits_of
from ..search.what_if import what_ifs
from ..tracking.batteries import NEARLY_FLAT
from .bounds import bounds_of
from .brief import Brief, needs_brief
from .clock import Clock
from .markup import alerts, paragraphs
from .offline_page import save_page
from .page_data import front_axis, map_picture, point_data, station_data, zone_data
from .page_parts import SHARED_SCRIPTS
from .recommendation import Recommendation, policy_of
from .timeline_data import TIME_STEPS, TimelinePacker
from .traffic import basis_of, cost_of_traffic, time_with_traffic, track_data, wait_data

_SCRIPTS = (
    *SHARED_SCRIPTS,
    *(
        f"report/{name}.js"
        for name in (
            "timeline",
            "plans",
            "traffic",
            "stories",
            "tables",
            "map",
            "charts",
            "levels",
            "main",
        )
    ),
)


def save_report(
    scenario: Scenario, front: Front, chosen: Plan, policy: str, path: PathLike
) -> None:
    """Write the page. `policy` is the one that was asked for, even if `chosen` does not meet it."""
    scenario = as_planned_for(scenario, chosen)
    planned, front = scenario.with_margin(front.run.margin), for_chosen(scenario, front, chosen)
    with_times = replace(chosen, routes=timed(planned, chosen.routes))
    advice = Recommendation(planned, front, with_times, policy_of(policy))
    brief = dict.fromkeys(("brief", "choices", "saved"), "")
    if needs_brief(chosen):
        brief = _brief(scenario, Brief(planned, front, chosen))
    save_page(
        path,
        "report/page.html",
        _SCRIPTS,
        _data(planned, front, chosen, advice),
        title=html.escape(scenario.name or "Mission plan"),
        alerts=alerts(advice.problems(), advice.warnings()),
        headline=html.escape(advice.headline()),
        reasons=html.escape(advice.reasons()),
        notes=paragraphs(_notes(front)),
        **brief,
    )


def _notes(front: Front) -> list[str]:
    """Return the front's notes, but for those on late tasks, which are among the problems."""
    late = {shortfall.reason for shortfall in front.late}
    notes = [note for note in front.notes if note not in late]
    if margin := front.run.margin:
        notes.append(f"times are for growth rates {100 * margin:g}% higher than estimated")
    return [f"{note[:1].upper()}{note[1:]}." for note in notes]


def _brief(scenario: Scenario, brief: Brief) -> dict[str, str]:
    """Return the markup of its parts of the page."""
    basis = basis_of(brief.front, brief.chosen)
    answers = what_ifs(scenario, for_chosen(scenario, brief.front, basis), basis)
    words = paragraphs([*brief.sentences(), brief.more_robots(answers)])
    tables = brief.left_table(answers), brief.fleets_table(answers)
    caveat = "Larger fleets, and the cost of finishing a task, come from short searches"
    caveat += " that ignore traffic." if brief.chosen.traffic else "."
    return {
        "brief": words,
        "choices": "\n".join([*(table.as_html() for table in tables), paragraphs([caveat])]),
        "saved": brief.done_table().as_html(),
    }


def _data(scenario: Scenario, front: Front, chosen: Plan, advice: Recommendation) -> dict[str, Any]:
    basis = basis_of(front, chosen)
    packer, shown = TimelinePacker(scenario), plans_to_show(front, basis)
    deadline = advice.policy.limit if advice.policy and advice.policy.kind == "deadline" else None
    plans = [_plan(scenario, packer, plan) for plan in shown]
    traffic = _traffic(scenario, packer, chosen, basis)
    places, travel = packer.places, scenario.travel
    paths = {(a, b): travel.path(places[a], places[b]) for a, b in sorted(packer.ways)}
    grid = travel.grid if isinstance(travel, MapTravel) else None
    points = [place.position for place in places] + (grid.corners if grid else [])
    return front_axis([*shown, chosen], [deadline] if deadline else []) | {
        "tasks": [
            {
                "id": t.id,
                "at": t.position,
                "demand": t.demand,
                "deadline": t.deadline,
                "overdue": is_overdue(t),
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
        "stations": [station_data(s) | {"at": s.position} for s in scenario.stations],
        "homes": [{"id": p.id, "at": p.position} for p in places if isinstance(p, Spot)],
        "paths": {
            f"{a},{b}": [[round(p[0], 3), round(p[1], 3)] for p in path]
            for (a, b), path in paths.items()
        },
        "map": map_picture(grid) if grid else None,
        "zones": list(map(zone_data, travel.zones)),
        "bounds": bounds_of(itertools.chain(points, *paths.values()), travel.zones),
        "plans": plans,
        "time_steps": TIME_STEPS,
        "chosen": [plan.robots_used for plan in shown].index(basis.robots_used),
        "traffic": traffic,
        "sound": advice.is_sound,
        "deadline": deadline,
        "most_tried": _most_tried(scenario, front),
        "nearly_flat": NEARLY_FLAT,
    }


def _most_tried(scenario: Scenario, front: Front) -> int:
    """Return the largest fleet that the search is known to have tried."""
    if not front.run.evaluations:
        return front[-1].robots_used
    if not front.run.robots:
        return scenario.largest_fleet
    _, most = front.run.robots
    return min(most, len(scenario.roster(most)))


def _plan(scenario: Scenario, packer: TimelinePacker, plan: Plan) -> dict[str, Any]:
    data = point_data(plan) | packer.pack(plan) | {"late_tasks": plan.late_tasks}
    if clock := Clock.of(scenario):
        data["clock"] = {
            "headline": clock.start_and_end(plan.makespan),
            "end": clock.time(plan.makespan),
            "ticks": clock.ticks(plan.makespan),
            "stretches": clock.stretches(plan.makespan),
        }
    return data


def _traffic(
    scenario: Scenario, packer: TimelinePacker, chosen: Plan, basis: Plan
) -> dict[str, Any] | None:
    """Return the chosen plan as it is driven, which the page shows in place of its basis."""
    if not (chosen.traffic and isinstance(scenario.travel, MapTravel)):
        return None
    # A robot may wait on its way home after the replay, and the mission, have ended.
    waits = (wait for wait in waits_of(scenario, chosen) if wait.start < chosen.makespan)
    return _plan(scenario, packer, chosen) | {
        "robot_radius": scenario.travel.robot_radius,
        "tracks": [[robot, track_data(track)] for robot, track in chosen.traffic.tracks.items()],
        "waits": list(map(wait_data, waits)),
        "promise": time_with_traffic(chosen, basis),
        "cost": cost_of_traffic(chosen, basis),
    }
