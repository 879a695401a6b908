"""The external archive (the paper's EP): the best plan found for each number of robots."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

from .. import _kernel
from ..model.floor import Floor
from ..model.outcome import scored, with_outcome
from ..model.plan import DeferredRoutes, Plan
from ..model.score import ROUNDING, Score
from .problem import Problem, Schedule
from .workload import Workload


@dataclass
class Entry:
    robots_used: int
    score: Score
    schedule: Callable[[], Schedule]
    solution: _kernel.Solution | None = None  # the paper's decoder makes none
    plan: Plan | None = None  # made when it is first wanted

    @classmethod
    def of(cls, solution: _kernel.Solution) -> "Entry":
        return cls(solution.robots_used, Score(*solution.score), solution.schedule, solution)


class Archive:
    """It is true once it has a plan that leaves none of the search's tasks that must be done."""

    def __init__(self, problem: Problem, workload: Workload) -> None:
        self._problem, self.workload = problem, workload
        self._best: dict[int, Entry] = {}
        self._has_whole_plan = False
        self.lacked_routes = False  # whether a whole plan failed on a gap in the travel times
        # The floor is for plans that finish every task.
        self.floor: Callable[[int], float] = (
            (lambda _: 0.0)
            if workload.scenario.allows_holding
            else lru_cache(maxsize=None)(Floor(workload.scenario, workload.robots))
        )
        self._spell_out = lru_cache(maxsize=2)(lambda schedule: problem.routes(schedule()))

    def __bool__(self) -> bool:
        return self._has_whole_plan

    def offer(self, entry: Entry) -> None:
        rival = self._best.get(entry.robots_used)
        if not entry.score.beats(rival.score if rival else Score()):
            return
        if self._problem.takes_missing_route(entry.schedule):
            self.lacked_routes |= not entry.score.tasks_left
            return
        self._best[entry.robots_used] = entry
        self._has_whole_plan |= not entry.score.tasks_left
        self.floor(entry.robots_used)  # now, while the time that it takes is counted

    def entries(self) -> list[Entry]:
        """Return the entries that beat all smaller fleets, and leave as little as the best.

        Of those that use no more robots than the least asked for, only the best is wanted.
        """
        entries: list[Entry] = []
        for robots, entry in sorted(self._best.items()):
            # A plan must gain more than rounding error to justify another robot.
            if not entries or entry.score.beats(entries[-1].score, ROUNDING):
                if robots <= self.workload.sizes[0]:
                    entries.clear()
                entries.append(entry)
        return [e for e in entries if not e.score.leaves_more_than(entries[-1].score)]

    def points(self) -> list[tuple[int, float]]:
        """Return robots used and the objective along the front: of plans on time, if any is."""
        entries = self.entries() if self else []
        on_time = [entry for entry in entries if not entry.score.lateness]
        return [(entry.robots_used, entry.score.objective) for entry in on_time or entries]

    def plans(self) -> list[Plan]:
        return [entry.plan or self._make_plan(entry) for entry in self.entries()]

    def _make_plan(self, entry: Entry) -> Plan:
        robots, routes = entry.robots_used, DeferredRoutes(partial(self._spell_out, entry.schedule))
        floor = 0.0 if entry.score.tasks_left else self.floor(robots)
        plan, whole = Plan(robots, entry.score.makespan, routes, floor), self.workload.whole
        if entry.solution:
            completions, damages = (
                dict(zip(self._problem.task_index, values, strict=True))
                for values in entry.solution.outcome()
            )
            entry.plan = with_outcome(whole, plan, completions, damages)
        else:
            entry.plan = scored(whole, plan)
        return entry.plan
