from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Floats = NDArray[np.float64]
# Each route's depot, places, arrivals and, with limits, departures; then each task's completion.
_Schedule = tuple[list[tuple[int, list[int], list[float], list[float]]], list[float]]
_Score = tuple[int, float, float]  # tasks left, lateness, makespan
_Limits = tuple[
    Sequence[float],  # deadlines
    Sequence[tuple[float, float, float, float, int, bool]],  # by depot: see Supply in problem.h
    Sequence[tuple[float, int, bool, bool]],  # service time, bays, gives payload, gives energy
]

LARGEST_FOREST: int

@final
class Problem: ...

@final
class Recipe: ...

@final
class Halt:
    def request(self) -> None: ...
    @property
    def elapsed(self) -> float: ...
    @property
    def due(self) -> bool: ...

@final
class Solution:
    @property
    def score(self) -> _Score: ...
    @property
    def makespan(self) -> float: ...
    @property
    def lateness(self) -> float: ...
    @property
    def unfinished(self) -> int: ...
    @property
    def robots_used(self) -> int: ...
    @property
    def parallelism(self) -> float: ...
    @property
    def legs(self) -> int: ...
    def schedule(self) -> _Schedule: ...

_Coordinates = tuple[float, float]  # a row and a column; lengths are in cells too

@final
class Paths:
    def fits(self, place: _Coordinates) -> bool: ...
    def clear_near(self, place: _Coordinates, reach: float) -> list[_Coordinates]: ...
    def lengths(
        self,
        starts: Sequence[_Coordinates],
        goals: Sequence[_Coordinates],
        poll: Callable[[], bool],
    ) -> _Floats: ...  # flat, by start; cut short once `poll` returns true
    def path(self, start: _Coordinates, goal: _Coordinates) -> list[_Coordinates]: ...

def beats(score: _Score, other: _Score, margin: float) -> bool: ...
def paths(free: NDArray[np.bool_], radius: float) -> Paths: ...
def problem(
    tasks: _Floats,  # demand, growth rate
    kinds: Sequence[tuple[float, float, Sequence[int]]],  # ability, pace, barred tasks
    depots: Sequence[tuple[int, int, float]],  # kind, robots, ready time
    points: _Floats,  # tasks, depots, and with limits stations and homes
    lengths: _Floats | None,  # by goal, then by origin; None for straight lines
    limits: _Limits | None = None,
) -> Problem: ...
def halt(seconds: float) -> Halt: ...
def recipe(
    robots: int,
    *,
    parent: Solution | None = None,
    boldness: float = 1.0,
    steps: int = 0,
    seconds: float = ...,
    forest_share: float = 0.0,
    heat: float = 0.0,
    seed: int = 0,
    threads: int = 1,
    inherits: bool = False,
) -> Recipe: ...
def makespan(problem: Problem, fleet: _Ints, matrix: _Ints) -> float: ...
def decode(problem: Problem, fleet: _Ints, matrix: _Ints) -> _Schedule: ...
def evaluate(
    problem: Problem, fleet: _Ints, matrices: Sequence[_Ints], threads: int
) -> list[
    tuple[_Ints, float, float, _Ints]
]: ...  # repaired matrix, makespan, lateness, visits by row
def sort_rows(matrix: _Ints, visits: _Ints) -> _Ints: ...
def cross_partially_matched(first: _Ints, second: _Ints, seed: int) -> tuple[_Ints, _Ints]: ...
def swap_rows(first: _Ints, second: _Ints, seed: int) -> tuple[_Ints, _Ints]: ...
def mutate_by_swaps(matrix: _Ints, seed: int) -> _Ints: ...
def breed(
    problem: Problem,
    fleet: _Ints,
    lineages: Sequence[Sequence[Recipe]],  # each is bred in order, on one thread
    threads: int,
    halt: Halt,
    poll: Callable[[], bool],
    urgent: bool = False,
) -> list[tuple[Solution | None, int]]: ...  # with the evaluations that each took
def adopt(
    problem: Problem,
    routes: Sequence[tuple[int, Sequence[int]]],
    order: Sequence[int],
    robots: int,
    halt: Halt,
) -> Solution | None: ...
