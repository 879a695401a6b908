"""front.json: every plan's routes, the chosen plan's schedule, and how to repeat the run."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, cast

from ... import __version__
from ...model import checks
from ...model.chosen import for_chosen
from ...model.errors import InputError, Shortfall, located, quoted
from ...model.front import Front, Run, every_plan
from ...model.objective import MAKESPAN
from ...model.outcome import as_planned_for
from ...model.plan import Plan, Route, Stop, Traffic
from ...model.scenario import Scenario
from ...model.traffic.track import Track, TrackPoint
from ...model.travel.map_paths import MapTravel
from ..scenarios.grid_tree import grid_from_tree
from ..scenarios.scenario_tree import as_objective, scenario_from_tree, scenario_to_tree
from ..text.fields import (
    Fields,
    as_flag,
    as_list,
    as_number,
    as_numbers,
    as_text,
    as_texts,
    as_whole,
)
from ..text.files import PathLike, read_text, replacing
from ..text.tree import parse_json

FORMAT = 1
# Fronts grow with tasks times robots times plans, and whatever we write must open again.
MAX_FRONT_BYTES = 2**30
_MAX_VALUES = 100_000_000


@dataclass(frozen=True)
class StoredFront:
    front: Front
    chosen: Plan | None
    policy: str
    scenario: Scenario | None
    stepped: bool = False  # its times are for an older release's paths on a map
    driven: Plan | None = None  # the chosen plan with its traffic
    asked: str = ""  # a policy that no plan met, so that `policy` was used in its place


def save_front(
    scenario: Scenario, front: Front, path: PathLike, chosen: Plan | None = None, policy: str = ""
) -> None:
    """Write a front, with its scenario, and the schedule of the plan that `policy` chose.

    If `chosen` comes from `plan_traffic`, its tracks are written too.
    """
    save_choice(scenario, front, path, chosen, {"policy": policy})


def save_choice(
    scenario: Scenario, front: Front, path: PathLike, chosen: Plan | None, how: dict[str, str]
) -> None:
    """Write a front. `how` has the `policy`, and any other that was `asked` for in vain."""
    driven = chosen if chosen and chosen.traffic else None
    scenario = as_planned_for(scenario, front[-1]) if front else scenario
    if chosen:
        front = for_chosen(scenario, front, chosen)
        chosen = (chosen.traffic and chosen.traffic.basis) or chosen
    head = {
        "format": FORMAT,
        "version": __version__,
        "run": asdict(front.run),
        "floor": front.floor,
        "notes": front.notes,
        "chosen": how | {"robots_used": chosen.robots_used} if chosen else None,
        "scenario": scenario_to_tree(scenario),
    }
    if isinstance(scenario.travel, MapTravel):
        head["paths"] = "any angle"
    if driven:
        head["traffic"] = traffic_to_tree(driven)
    if front.late:
        head["late"] = [{"task": late.task, "reason": late.reason} for late in front.late]
    head["left"] = [left.task for left in front.left]
    if front.left:
        head["why_left"] = [
            {"task": left.task, "reason": left.reason, "hopeless": left.hopeless}
            for left in front.left
        ]

    def listed(plans: Sequence[Plan]) -> Iterator[bytes]:
        for index, plan in enumerate(plans):
            # With limits, the order of the tasks alone does not say what happens.
            timed = (
                scenario.limited
                or scenario.allows_holding
                or (chosen is not None and plan.robots_used == chosen.robots_used)
            )
            yield (b",\n  " if index else b"\n  ") + _json(plan_to_tree(plan, timed))

    with replacing(path) as file:  # a plan at a time: together they can be large
        file.write(
            b"{"
            + b"".join(_json(key) + b": " + _json(value) + b",\n " for key, value in head.items())
        )
        if front.late_plans:
            file.write(b'"late_plans": [')
            file.writelines(listed(front.late_plans))
            file.write(b"],\n ")
        file.write(b'"plans": [')
        file.writelines(listed(front))
        file.write(b"]}\n")


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False).encode()


def plan_to_tree(plan: Plan, timed: bool) -> dict[str, Any]:
    routes = [
        {"robot": route.robot, "tasks": route.tasks}
        | (
            {"arrivals": route.arrivals, "completions": _or_null(route.completions)}
            if timed
            else {}
        )
        | (
            {"stops": [stop._asdict() for stop in route.timetable]}
            if timed and route.timetable
            else {}
        )
        for route in plan.routes
    ]
    tree = {"robots_used": plan.robots_used, "makespan": plan.makespan, "floor": plan.floor}
    late = {"lateness": plan.lateness, "late_tasks": plan.late_tasks} if plan.late_tasks else {}
    outcome: dict[str, Any] = {
        "damage": plan.damage,
        "left": plan.left,
        "task_damage": plan.task_damage,
    }
    if plan.objective != MAKESPAN:
        outcome["objective"] = plan.objective
    if plan.horizon:
        outcome["horizon"] = plan.horizon
    if plan.weight_left:
        outcome["weight_left"] = plan.weight_left
    return {**tree, **late, **outcome, "routes": routes}


def _or_null(completions: Sequence[float]) -> Sequence[float | None]:
    """A task that is held back has no completion."""
    return [None if time == math.inf else time for time in completions]


def load_front(path: PathLike) -> Front:
    """Return a stored front. Without limits, only the plan that was chosen has its times."""
    return load_stored_front(Path(path)).front


def load_stored_front(path: Path) -> StoredFront:
    with located(path):
        fields = Fields(
            "front", parse_json(read_text(path, limit=MAX_FRONT_BYTES), _MAX_VALUES), None
        )
        fields.check_format(FORMAT)
        if not fields.get("plans", as_list):
            raise InputError("plans is empty")
        names: dict[str, str] = {}
        plans = [plan_from_fields(plan, names) for plan in fields.each("plans", "plan", None)]
        run = _run(Fields("run", fields.raw("run"), None)) if "run" in fields else Run()
        front = Front(
            plans,
            fields.optional("floor", _time, 0.0),
            fields.optional("notes", as_texts, []),
            run,
            [
                Shortfall(late.get("task", as_text), 0.0, late.get("reason", as_text))
                for late in fields.each("late", "late task", None)
            ],
            [plan_from_fields(plan, names) for plan in fields.each("late_plans", "plan", None)],
            [
                Shortfall(
                    left.get("task", as_text),
                    0.0,
                    left.get("reason", as_text),
                    hopeless=left.optional("hopeless", as_flag, False),
                )
                for left in fields.each("why_left", "task left", None)
            ],
        )
        choice = Fields("chosen", fields.raw("chosen") or {}, None)
        size = choice.optional("robots_used", as_whole, -1)
        scenario = (
            scenario_from_tree(_as_planned(fields.raw("scenario")), path.parent)
            if "scenario" in fields
            else None
        )
        chosen = next((plan for plan in every_plan(front) if plan.robots_used == size), None)
        stepped = scenario is not None and _has_older_paths(fields, scenario)
        driven = None
        if "traffic" in fields:
            driven = traffic_from_fields(Fields("traffic", fields.raw("traffic"), None), chosen)
        policy, asked = (choice.optional(key, as_text, "") for key in ("policy", "asked"))
        return StoredFront(front, chosen, policy, scenario, stepped, driven, asked)


def _as_planned(scenario: Any) -> Any:
    """Return a front's scenario with its travel times marked exact, as its plans took them."""
    times = scenario.get("travel_times") if isinstance(scenario, dict) else None
    if not isinstance(times, dict | list):
        return scenario
    stated = times if isinstance(times, dict) else {"seconds": times}
    return {**scenario, "travel_times": {**stated, "exact": True}}


def _has_older_paths(fields: Fields, scenario: Scenario) -> bool:
    """Return whether a front's paths stepped from cell to cell, or could clip its mask."""
    floor = scenario.travel.without_zones()
    if not isinstance(floor, MapTravel):
        return False
    if "paths" not in fields:
        return True
    # The stored map has the mask laid over it, as the release that wrote it did that.
    stored = Fields("scenario", fields.raw("scenario"), None).raw("map")
    return bool(
        floor.keepout and isinstance(stored, dict) and grid_from_tree("map", stored) != floor.grid
    )


def plan_from_fields(fields: Fields, names: dict[str, str]) -> Plan:
    """Return a plan. `names` lets the many mentions of a task share one string."""

    def tasks(key: str, value: Any) -> list[str]:
        stops = as_list(key, value)
        try:
            return [names[stop] for stop in stops]
        except (KeyError, TypeError):
            return [names.setdefault(stop, stop) for stop in as_texts(key, stops)]

    fields.get("routes", as_list)
    routes = tuple(
        Route(
            route.get("robot", as_text),
            route.get("tasks", tasks),
            route.optional("arrivals", _times, []),
            route.optional("completions", _completions, []),
            [
                Stop(
                    stop.get("at", as_text),
                    stop.get("arrival", _time),
                    stop.get("departure", _time),
                )
                for stop in route.each("stops", "stop", None)
            ],
        )
        for route in fields.each("routes", "route", None)
    )
    return Plan(
        fields.get("robots_used", as_whole),
        fields.get("makespan", _time),
        routes,
        fields.optional("floor", _time, 0.0),
        fields.optional("lateness", _time, 0.0),
        tuple(fields.optional("late_tasks", tasks, [])),
        objective=fields.optional("objective", as_objective, MAKESPAN),
        horizon=checks.limit("horizon", fields.optional("horizon", as_number, None)),
        damage=fields.optional("damage", _time, None),
        task_damage=fields.optional("task_damage", _amounts_by_name, {}),
        left=tuple(fields.optional("left", tasks, [])),
        weight_left=fields.optional("weight_left", _time, 0.0),
    )


def traffic_to_tree(plan: Plan) -> dict[str, Any]:
    assert plan.traffic is not None
    tree = plan_to_tree(plan, timed=True)
    routes = {route["robot"]: route for route in tree["routes"]}
    idle: dict[str, Any] = {"tasks": [], "stops": []}
    tree["routes"] = [
        {"robot": robot} | routes.get(robot, idle) | {"track": track.points}
        for robot, track in plan.traffic.tracks.items()
    ]
    del tree["floor"]
    return {"work_radius": plan.traffic.work_radius} | tree


def traffic_from_fields(fields: Fields, basis: Plan | None) -> Plan:
    def track(key: str, value: Any) -> Track:
        points = [tuple(as_numbers(key, point)) for point in as_list(key, value)]
        return Track(cast(list[TrackPoint], points))

    plan = plan_from_fields(fields, {})
    routes = list(fields.each("routes", "route", None))
    with located("traffic"):
        checks.distinct("track for robot", (route.robot for route in plan.routes))
    tracks = {route.get("robot", as_text): route.get("track", track) for route in routes}
    work_radius = checks.positive("work_radius", fields.get("work_radius", as_number))
    busy = tuple(route for route in plan.routes if route.tasks or route.stops)
    return replace(plan, routes=busy, traffic=Traffic(tracks, work_radius, basis))


def _time(field: str, value: Any) -> float:
    """Return seconds or damage, which may be far larger than any other number that we accept."""
    if isinstance(value, float) and 0 <= value < math.inf:
        return value
    return checks.amount(field, as_number(field, value))


def _times(field: str, value: Any) -> list[float]:
    return [_time(field, item) for item in as_list(field, value)]


def _completions(field: str, value: Any) -> list[float]:
    return [math.inf if item is None else _time(field, item) for item in as_list(field, value)]


def _amounts_by_name(field: str, value: Any) -> dict[str, float]:
    if not isinstance(value, dict):
        raise InputError(f"{field} must be a mapping of tasks to numbers, not {quoted(value)}")
    return {name: _time(field, amount) for name, amount in value.items()}


def _run(fields: Fields) -> Run:
    ends: list[Any] = fields.optional("robots", as_list, [])
    robots = [as_whole("robots", end) for end in ends]
    if len(robots) not in (0, 2):
        raise InputError(f"run: robots must be a pair, not {quoted(robots)}")
    return Run(
        algorithm=fields.optional("algorithm", as_text, ""),
        seed=fields.optional("seed", as_whole, 0),
        time_limit=fields.optional("time_limit", as_number, 0.0) or None,
        evaluation_limit=fields.optional("evaluation_limit", as_whole, 0) or None,
        robots=(robots[0], robots[1]) if robots else None,
        margin=checks.amount("margin", fields.optional("margin", as_number, 0.0)),
        reserve=checks.share("reserve", fields.optional("reserve", as_number, 0.0)),
        choose=fields.optional("choose", as_text, ""),
        evaluations=fields.optional("evaluations", as_whole, 0),
        stopped_by=fields.optional("stopped_by", as_text, ""),
        seconds=fields.optional("seconds", as_number, 0.0),
    )
