"""A version of the planner in a process of its own, whose every plan goes to a referee."""

import json
import math
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import release
from common import outside

from mompda_planner import Plan, Route, Scenario, save_scenario, verify
from mompda_planner.formats.scenarios.scenario_tree import scenario_to_tree


@dataclass(frozen=True)
class Result:
    """A refereed plan. The makespan is infinite if none was found."""

    makespan: float = math.inf
    late_tasks: int = 0
    completions: Mapping[str, float] = field(default_factory=dict)
    floor: float = 0.0  # for as many robots as the plan uses
    fleet_floor: float = 0.0  # for the whole fleet
    wall_seconds: float = math.nan
    cpu_seconds: float = math.nan
    evaluations: int = 0


class Planner:
    """Use it in a `with` block. Every search runs on one thread."""

    def __init__(self, version: str) -> None:
        self.version = version
        self._folder = tempfile.TemporaryDirectory()
        self._worker = release.start(version, Path(__file__).with_name("solve_worker.py"))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.kill()
        self._worker.communicate()
        self._folder.cleanup()

    def best(self, scenario: Scenario, **options: Any) -> Result:
        """Return the front's last plan: the fastest, or the least late."""
        answer = self._ask(self._saved(scenario), options, whole_front=False)
        if not (plans := answer.pop("plans")):
            return Result()
        try:
            result = refereed(scenario, plans[0])
        except ValueError as error:
            error.add_note(f"{self.version} on {scenario.name!r}, with {options}")
            raise
        return replace(result, fleet_floor=answer.pop("floor"), **answer)

    def whole_fleet(self, scenario: Scenario, seconds: float | None, seed: int) -> Result:
        """Return the plan of a search for one fleet size. No `seconds` means the default budget."""
        return self.best(scenario, robots=len(scenario.robots), time_limit=seconds, seed=seed)

    def front(self, path: Path, **options: Any) -> dict[int, float]:
        """Return the makespans by fleet size, for a mission in the authors' format."""
        referee = outside("referee")
        answer = self._ask(path, options, whole_front=True)
        return referee.check_front(referee.read_instance(path), answer)

    def command_seconds(self, scenario: Scenario, *flags: object) -> float:
        """Return the wall time of `mompda plan`, which verifies its own plan."""
        arguments = ["-m", "mompda_planner.cli", "plan", self._saved(scenario), "--threads", 1]
        start = time.perf_counter()
        release.python(self.version, *arguments, *flags)
        return time.perf_counter() - start

    def _saved(self, scenario: Scenario) -> Path:
        save_scenario(scenario, path := Path(self._folder.name, "mission.json"))
        return path

    def _ask(self, path: Path, options: dict[str, Any], whole_front: bool) -> dict[str, Any]:
        assert self._worker.stdin and self._worker.stdout
        question = {"path": str(path), "options": options, "whole_front": whole_front}
        print(json.dumps(question), file=self._worker.stdin, flush=True)
        if not (line := self._worker.stdout.readline()):
            raise subprocess.CalledProcessError(self._worker.wait(), f"{self.version}: {question}")
        return json.loads(line)


def refereed(scenario: Scenario, plan: dict[str, Any]) -> Result:
    """Return what the timetable referee makes of a plan. Any fault but lateness is a ValueError."""
    referee = outside("timetable_referee")
    undated = replace(scenario, tasks=[replace(task, deadline=None) for task in scenario.tasks])
    tree = scenario_to_tree(undated)
    makespan = referee.check_plan(tree, plan)
    if any(depot.levels != depot.full for depot in scenario.depots):
        _check_part_charged(undated, plan)
    abilities = {robot.id: robot.depot.ability for robot in scenario.robots}
    shifts = defaultdict(list)
    for route in plan["routes"]:
        for stop in route["stops"]:
            shift = stop["arrival"], stop["departure"], abilities[route["robot"]]
            shifts[stop["at"]].append(shift)
    done = {task["id"]: referee.completion(task, shifts[task["id"]]) for task in tree["tasks"]}
    late = sum(not referee.at_most(done[t.id], t.deadline or math.inf) for t in scenario.tasks)
    return Result(makespan, late, done, plan["floor"])


def _check_part_charged(scenario: Scenario, plan: dict[str, Any]) -> None:
    """The referee has every robot start full, so our own replay checks these plans too."""
    routes = [
        Route(route["robot"], route["tasks"], stops=[(*stop.values(),) for stop in route["stops"]])
        for route in plan["routes"]
    ]
    verdict = verify(scenario, Plan(plan["robots_used"], plan["makespan"], routes))
    if not verdict.ok:
        raise ValueError(verdict.detail)
