"""A plan: who goes where, and when."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple, overload

from .arguments import check_fields, checked
from .errors import InputError, quoted
from .objective import DAMAGE, MAKESPAN
from .score import Score
from .traffic.track import Track


class Stop(NamedTuple):
    """A robot's stay at a task, a station or its depot."""

    at: str
    arrival: float
    departure: float


_STOPS = Sequence[Stop]


@dataclass(frozen=True)
class Route:
    """The tasks that one robot visits, with the times in seconds if they are known.

    `stops` is given only where it says more: that the robot refills, leaves a task early or goes
    home. `timetable` always has them. A task that is held but not finished has an infinite
    completion.
    """

    robot: str
    tasks: Sequence[str]
    arrivals: Sequence[float] = ()
    completions: Sequence[float] = ()
    stops: Sequence[Stop] = ()

    def __post_init__(self) -> None:
        if type(self.tasks) is str:  # its letters are the ids
            vars(self).update(tasks=tuple(self.tasks))
        check_fields(self, every_item=False)  # a large front has millions of visits
        vars(self).update(
            tasks=tuple(self.tasks),
            arrivals=tuple(self.arrivals),
            completions=tuple(self.completions),
            stops=self._checked_stops() if self.stops else (),
        )
        if len(self.arrivals) != len(self.completions) or len(self.arrivals) not in (
            0,
            len(self.tasks),
        ):
            raise InputError(
                f"route of {quoted(self.robot)}: give one arrival and one completion a task, or "
                "none"
            )

    def _checked_stops(self) -> tuple[Stop, ...]:
        stops = tuple(checked("stops", self.stops, _STOPS))
        return () if stops == self._plain_stops() else stops

    @property
    def timetable(self) -> Sequence[Stop]:
        """Every stop in order; nothing if the times are unknown."""
        return self.stops or self._plain_stops()

    def _plain_stops(self) -> tuple[Stop, ...]:
        return tuple(Stop(task, at, max(at, done)) for task, at, done in self.visits())

    def visits(self) -> Iterator[tuple[str, float, float]]:
        """Yield each task with its arrival and completion; nothing if the times are unknown."""
        return zip(self.tasks, self.arrivals, self.completions, strict=False)


@dataclass(frozen=True)
class Traffic:
    """How a plan is driven on a floor."""

    tracks: Mapping[str, Track] = field(hash=False)  # of every robot, idle ones too
    work_radius: float
    basis: "Plan | None" = field(default=None, compare=False)  # the plan of the front behind it


@dataclass(frozen=True)
class Plan:
    """One point of a front or, if it has `traffic`, such a plan as it will be driven."""

    robots_used: int
    makespan: float  # seconds until all work ends; infinite if the routes come to a standstill
    routes: Sequence[Route]
    floor: float = 0.0  # no plan with this many robots has a smaller makespan
    lateness: float = 0.0  # seconds past their deadlines, summed over the late tasks
    late_tasks: Sequence[str] = ()
    traffic: Traffic | None = None
    _: KW_ONLY
    objective: str = MAKESPAN
    horizon: float | None = None
    # Up to the horizon. With none, it is that of the tasks that are finished. None if unknown.
    damage: float | None = None
    task_damage: Mapping[str, float] = field(default_factory=dict, hash=False, repr=False)
    left: Sequence[str] = ()  # the tasks that it does not finish
    weight_left: float = 0.0  # of those among them that it was meant to finish

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def score(self) -> Score:
        """What plans are compared by, as in `plan.score.beats(other.score)`."""
        damage = 0.0
        if self.objective == DAMAGE:
            damage = math.inf if self.damage is None else self.damage
        tasks_left = len(self.left) if self.weight_left else 0
        return Score(tasks_left, self.lateness, self.makespan, damage, self.weight_left)


class DeferredRoutes(Sequence[Route]):
    """Routes that are spelt out only when read: a large front has millions of visits."""

    is_deferred = True

    def __init__(self, build: Callable[[], tuple[Route, ...]]) -> None:
        self._build = build

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | Sequence[Route]:
        return self._build()[index]

    def __iter__(self) -> Iterator[Route]:
        return iter(self._build())

    def __len__(self) -> int:
        return len(self._build())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._build() == tuple(other)

    def __hash__(self) -> int:
        return hash(self._build())

    def __repr__(self) -> str:
        return repr(self._build())

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._build(),)
