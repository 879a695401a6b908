"""The external archive (the paper's EP): the best plan found for each number of robots."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

from ..model.floor import Floor
from ..model.plan import DeferredRoutes, Plan, Route
from .problem import Problem, Schedule

# A plan must gain more than rounding error to justify another robot.
_WORTHWHILE = 1 - 1e-9
_AS_LATE = 1 + 1e-9


class Archive:
    def __init__(self, problem: Problem, floor: Floor, least: int) -> None:
        self._least = least  # robots asked for
        self._best: dict[int, tuple[float, Callable[[], Schedule]]] = {}
        self.lateness = math.inf  # of every plan here: one that is later is not kept
        self.unfinished: list[int] = []  # the fewest tasks that a failed plan has left
        self.lacked_routes = False  # whether a plan failed on a gap in the travel times
        self._takes_missing_route = problem.takes_missing_route
        self.floor = lru_cache(maxsize=None)(floor)

        @lru_cache(maxsize=2)
        def spell_out(schedule: Callable[[], Schedule]) -> tuple[Route, ...]:
            return problem.routes(schedule())

        self._spell_out = spell_out

    def __bool__(self) -> bool:
        return bool(self._best)

    def offer(
        self,
        robots_used: int,
        makespan: float,
        schedule: Callable[[], Schedule],
        lateness: float = 0.0,
    ) -> None:
        if makespan == math.inf or lateness > self.lateness * _AS_LATE:
            return
        if self._takes_missing_route(schedule):
            self.lacked_routes = True
            return
        if lateness * _AS_LATE < self.lateness:
            self._best.clear()
            self.lateness = lateness
        if makespan < self._best.get(robots_used, (math.inf,))[0]:
            self._best[robots_used] = makespan, schedule
            self.floor(robots_used)  # now, while the time that it takes is counted

    def note_failure(self, completions: list[float]) -> None:
        left = [task for task, completion in enumerate(completions) if completion == math.inf]
        if left and len(left) < (len(self.unfinished) or math.inf):
            self.unfinished = left

    def points(self) -> list[tuple[int, float]]:
        """Return robots used and makespan for the plans that no other dominates.

        Of those that use no more robots than the least asked for, only the fastest is wanted.
        """
        points: list[tuple[int, float]] = []
        for robots, (makespan, _) in sorted(self._best.items()):
            if not points or makespan < points[-1][1] * _WORTHWHILE:
                if robots <= self._least:
                    points.clear()
                points.append((robots, makespan))
        return points

    def plans(self) -> list[Plan]:
        return [
            Plan(
                robots,
                makespan,
                DeferredRoutes(partial(self._spell_out, self._best[robots][1])),
                self.floor(robots),
            )
            for robots, makespan in self.points()
        ]
