"""Robots, and the depots that they start from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum

from . import checks
from .arguments import checked, with_checked_arguments
from .errors import InputError, located, quoted, with_article
from .namespaces import checked_namespace, usual_namespace
from .skills import lacking_skills
from .task import Task
from .travel.base import Spot

_NAMES = Sequence[str]
_COUNT_OR_NAMES = int | _NAMES


@dataclass(frozen=True)
class Depot:
    """Robots that are alike and start together. A robot unlike any other is a depot of one."""

    id: str
    position: Sequence[float]  # metres; stored as (x, y, z)
    _: KW_ONLY
    ability: float  # demand removed per second, per robot
    speed: float  # metres per second
    robots: int | Sequence[str] | None = None  # a count, names, or None for as many as are useful
    ready_time: float = 0.0  # seconds until they can set out
    barred: Iterable[str] = frozenset()  # ids of tasks that they cannot reach
    capacity: float | None = None  # demand that one robot removes between refills
    endurance: float | None = None  # seconds between charges
    returns: bool = False  # whether they must end at home
    skills: Sequence[str] = ()
    payload: float | None = None  # what is left of the capacity; None for all
    energy: float | None = None  # what is left of the endurance; None for all
    home: Spot | None = None  # the depot that they belong to, if they start elsewhere
    namespaces: Sequence[tuple[str, str]] = ()  # robots, with ROS namespaces that are not the usual

    def __post_init__(self) -> None:
        with located(f"depot {quoted(self.id)}"):
            checks.set_fields(
                self,
                id=checks.identifier(self.id),
                position=checks.position(self.position),
                ability=checks.positive("ability", self.ability),
                speed=checks.positive("speed", self.speed),
                robots=self._checked_robots(),
                ready_time=checks.amount("ready_time", self.ready_time),
                barred=frozenset(map(checks.identifier, checked("barred", self.barred, _NAMES))),
                capacity=checks.limit("capacity", self.capacity),
                endurance=checks.limit("endurance", self.endurance),
                returns=checks.flag("returns", self.returns),
                skills=checks.words("skills", self.skills),
                home=self._checked_home(),
            )
            checks.set_fields(self, namespaces=self._checked_namespaces())
            for level, limit in (("payload", "capacity"), ("energy", "endurance")):
                if (left := getattr(self, level)) is not None:
                    checks.set_fields(self, **{level: checks.amount(level, left)})
                    if left > (getattr(self, limit) or -1):
                        raise InputError(
                            f"{level} is what is left of the {limit}, and is {left:g}: give "
                            f"{with_article(limit)} of at least that"
                        )

    def _checked_robots(self) -> int | tuple[str, ...] | None:
        if self.robots is None:
            return None
        robots = checked("robots", self.robots, _COUNT_OR_NAMES)
        if isinstance(robots, int):
            return checks.whole("robots", robots, most=checks.MAX_ROBOTS)
        checks.within_limit("robots", len(robots), checks.MAX_ROBOTS)
        checks.distinct("robot name", map(checks.robot_name, robots))
        return tuple(robots)

    def _checked_home(self) -> Spot | None:
        if self.home is None:
            return None
        position, name = checked("home", self.home, Spot)
        with located("home"):
            return Spot(checks.position(position), checks.identifier(name))

    def _checked_namespaces(self) -> tuple[tuple[str, str], ...]:
        """Return those of its own robots, unless they are the usual ones."""
        try:
            stated = {} if self.namespaces is None else dict(self.namespaces)
        except (TypeError, ValueError):
            raise InputError(
                f"namespaces must be pairs of a robot and a name, not {quoted(self.namespaces)}"
            ) from None
        if not stated:
            return ()
        own = ((name, checked_namespace(stated[name])) for name in self.names if name in stated)
        return tuple(pair for pair in own if pair[1] != usual_namespace(pair[0]))

    def namespace_of(self, robot: str) -> str:
        if type(robot) is not str:
            checked("robot", robot, str)
        stated = (namespace for name, namespace in self.namespaces if name == robot)
        return next(stated, None) or usual_namespace(robot)

    def may_serve(self, task: Task) -> bool:
        if type(task) is not Task:
            checked("task", task, Task)
        return task.id not in self.barred and not lacking_skills(task.needs, self.skills)

    @with_checked_arguments
    def lacks(self, task: Task) -> tuple[str, ...]:
        """Return the task's needs that its robots have no skill for."""
        return lacking_skills(task.needs, self.skills)

    @property
    def limited(self) -> bool:
        return bool(self.capacity or self.endurance or self.returns)

    @property
    def full(self) -> tuple[float, float]:
        """The capacity and the endurance, which are infinite where there is no limit."""
        return self.capacity or math.inf, self.endurance or math.inf

    @property
    def levels(self) -> tuple[float, float]:
        """The payload and the energy at the ready time."""
        capacity, endurance = self.full
        return (
            capacity if self.payload is None else self.payload,
            endurance if self.energy is None else self.energy,
        )

    @property
    def base(self) -> Spot:
        """Where its robots return to, and may rest without a charger."""
        return self.home or Spot(self.position, self.id)

    @property
    def names(self) -> tuple[str, ...]:
        """The robots' names, if they were given."""
        return self.robots if isinstance(self.robots, tuple) else ()

    @property
    def stated_size(self) -> int:
        """The number of robots, or 0 if that is left open."""
        return self.robots if isinstance(self.robots, int) else len(self.names)


@dataclass(frozen=True)
class Robot:
    """One robot. Its start, ready time, ability and speed are its depot's."""

    id: str
    depot: Depot

    @property
    def namespace(self) -> str:
        return self.depot.namespace_of(self.id)


class RobotState(IntEnum):
    IDLE = 0
    MOVING = 1
    WORKING = 2
    FAILED = 3
    REFILLING = 4
