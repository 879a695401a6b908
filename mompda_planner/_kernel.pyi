from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Floats = NDArray[np.float64]
# Each route's depot, places, arrivals and any departures; then each task's completion.
_Schedule = tuple[list[tuple[int, list[int], list[float], list[float]]], list[float]]
_Score = tuple[int, float, float, float, float]  # the members of Score in common/score.h

GROUND_REACH: int  # in cells, from the centre of the ground of `paths_round`
LARGEST_FOREST: int
STEPS_PER_SECOND: float
SELF_CHECKS: bool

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
    def robots_used(self) -> int: ...
    @property
    def parallelism(self) -> float: ...
    @property
    def visits(self) -> int: ...
    @property
    def fits_flow(self) -> bool: ...
    @property
    def steps(self) -> dict[str, int]: ...  # by search
    def schedule(self) -> _Schedule: ...
    def outcome(self) -> tuple[list[float], list[float]]: ...  # completions and damages, by task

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

_Circles = Sequence[tuple[_Coordinates, float]]  # places, and how far from each robots may stand
_Timed = list[list[tuple[float, float, float]]]

@final
class Site:
    def out_of_reach(self) -> list[list[int]]: ...  # by robot: tasks, and then stations
    def plan(
        self,
        problem: Problem,
        vehicles: Sequence[
            tuple[int, int, float, float, float, int, float, float, float, float, Sequence[float]]
        ],
        max_crews: Sequence[int],
        routes: Sequence[tuple[int, Sequence[int]]],
        order: Sequence[int],
        given_up: Sequence[int],  # tasks that are not meant to be finished
        headway: float,
        steps: int,
        seed: int,
        halt: Halt,
        poll: Callable[[], bool],
    ) -> tuple[
        _Timed,  # by robot: its track, as times, rows and columns
        list[list[tuple[int, float, float]]],  # by robot: places, arrivals and departures
        list[list[tuple[int, float, float]]],  # likewise, once it has no more to do
        list[float],  # by task: its completion
        list[list[int]],  # by task, if it is left: the robots that could not make way
        list[int],  # the robots that cannot get home
        float,  # the seconds of energy that robots lack
        float,  # the makespan, with what tanks that only just suffice are likely to add
    ]: ...

@final
class Roadmap:
    def room(self, place: _Coordinates, reach: float) -> int: ...
    def park(
        self,
        depots: Sequence[tuple[_Coordinates, int]],
        reach: float,
        occupied: Sequence[_Coordinates],
    ) -> list[list[_Coordinates]]: ...
    def site(
        self,
        tasks: _Circles,
        stations: _Circles,
        bays: Sequence[int],
        robots: Sequence[tuple[Sequence[_Coordinates], bool]],  # see Start in traffic/site.h
        homes: _Circles,
    ) -> Site: ...

def roadmap(free: NDArray[np.bool_], radius: float, gap: float) -> Roadmap: ...
def beats(score: _Score, other: _Score, margin: float) -> bool: ...
def paths(free: NDArray[np.bool_], radius: float) -> Paths: ...
def paths_round(rectangles: Sequence[tuple[_Coordinates, _Coordinates]]) -> Paths: ...
def problem(
    tasks: _Floats,  # the rows of these four have the members of the structs in common/problem.h
    kinds: Sequence[tuple[float, float, float, float, int, bool, Sequence[int]]],
    depots: Sequence[tuple[int, int, float, float, float]],
    stations: Sequence[tuple[float, int, bool, bool]],
    points: _Floats,  # tasks, depots, stations and homes
    lengths: _Floats | None,  # by goal, then by origin; None for straight lines
    by_damage: bool = False,
    horizon: float = ...,
) -> Problem: ...
def halt(seconds: float) -> Halt: ...
def recipe(
    robots: int,
    *,
    parent: Solution | None = None,
    crew_size_factor: float = 1.0,
    steps: int = 0,
    seconds: float = ...,
    coarse_share: float = 0.0,
    temperature: float = 0.0,
    seed: int = 0,
    threads: int = 1,
    inherits: bool = False,
) -> Recipe: ...
def makespan(problem: Problem, fleet: _Ints, matrix: _Ints) -> float: ...
def decode(problem: Problem, fleet: _Ints, matrix: _Ints) -> _Schedule: ...
def evaluate(
    problem: Problem, fleet: _Ints, matrices: Sequence[_Ints], threads: int
) -> list[tuple[_Ints, _Score, _Ints]]: ...  # repaired matrix, score, visits by row
def sort_rows(matrix: _Ints, visits: _Ints) -> _Ints: ...
def cross_partially_matched(first: _Ints, second: _Ints, seed: int) -> tuple[_Ints, _Ints]: ...
def swap_rows(first: _Ints, second: _Ints, seed: int) -> tuple[_Ints, _Ints]: ...
def mutate_by_swaps(matrix: _Ints, seed: int) -> _Ints: ...
def breed(
    problem: Problem,
    fleet: _Ints,
    queues: Sequence[Sequence[Recipe]],  # each is bred in order, on one thread
    threads: int,
    halt: Halt,
    poll: Callable[[], bool],
    urgent: bool = False,
) -> list[tuple[Solution | None, int]]: ...  # with the evaluations that each took
def adopt(
    problem: Problem,
    fleet: _Ints,
    routes: Sequence[tuple[int, Sequence[int]]],
    order: Sequence[int],
    robots: int,
    halt: Halt,
) -> Solution | None: ...
