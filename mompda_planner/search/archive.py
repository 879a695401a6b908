"""The external archive (the paper's EP): the best plan found for each number of robots."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

from ..model.deadlines import with_lateness
from ..model.floor import Floor
from ..model.plan import DeferredRoutes, Plan
from ..model.score import ROUNDING, Score
from .problem import Problem, Schedule


@dataclass
class Entry:
    robots_used: int
    score: Score
    schedule: Callable[[], Schedule]
    plan: Plan | None = None  # made when it is first wanted


class Archive:
    """It is true once it has a plan that leaves no task."""

    def __init__(self, problem: Problem, floor: Floor, least: int) -> None:
        self._problem, self._least = problem, least  # the fewest robots that were asked for
        self._best: dict[int, Entry] = {}
        self._has_whole_plan = False
        self.lacked_routes = False  # whether a whole plan failed on a gap in the travel times
        self.floor = lru_cache(maxsize=None)(floor)
        self._spell_out = lru_cache(maxsize=2)(lambda schedule: problem.routes(schedule()))

    def __bool__(self) -> bool:
        return self._has_whole_plan

    def offer(self, robots_used: int, score: Score, schedule: Callable[[], Schedule]) -> None:
        rival = self._best.get(robots_used)
        if not score.beats(rival.score if rival else Score()):
            return
        if self._problem.takes_missing_route(schedule):
            self.lacked_routes |= not score.tasks_left
            return
        self._best[robots_used] = Entry(robots_used, score, schedule)
        self._has_whole_plan |= not score.tasks_left
        self.floor(robots_used)  # now, while the time that it takes is counted

    def entries(self) -> list[Entry]:
        """Return the entries that beat all smaller fleets, and leave as few tasks as the best.

        Of those that use no more robots than the least asked for, only the best is wanted.
        """
        entries: list[Entry] = []
        for robots, entry in sorted(self._best.items()):
            # A plan must gain more than rounding error to justify another robot.
            if not entries or entry.score.beats(entries[-1].score, ROUNDING):
                if robots <= self._least:
                    entries.clear()
                entries.append(entry)
        return [e for e in entries if e.score.tasks_left == entries[-1].score.tasks_left]

    def points(self) -> list[tuple[int, float]]:
        """Return robots used and makespan along the front: of the plans on time, if any is."""
        entries = self.entries() if self else []
        on_time = [entry for entry in entries if not entry.score.lateness]
        return [(entry.robots_used, entry.score.makespan) for entry in on_time or entries]

    def plans(self) -> list[Plan]:
        return [entry.plan or self._make_plan(entry) for entry in self.entries()]

    def completions(self, entry: Entry) -> dict[str, float]:
        return dict(zip(self._problem.task_index, entry.schedule()[1], strict=True))

    def _make_plan(self, entry: Entry) -> Plan:
        robots, routes = entry.robots_used, DeferredRoutes(partial(self._spell_out, entry.schedule))
        entry.plan = Plan(robots, entry.score.makespan, routes, self.floor(robots))
        if entry.score.lateness:
            entry.plan = with_lateness(self._problem.scenario, entry.plan, self.completions(entry))
        return entry.plan
