"""A task, and the rule for which crews can finish it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace

from . import checks
from .arguments import checked
from .errors import located, quoted

SURPLUS = 1e-9
OVERDUE = 1e-9  # seconds; in a message, a deadline of zero means none


def outpaces(ability: float, growth_rate: float) -> bool:
    """Return whether a crew can finish. A surplus within rounding error is no surplus."""
    return ability > growth_rate * (1 + SURPLUS)


def least_crew(growth_rate: float, ability: float) -> int:
    """Return the fewest robots of one ability that can finish."""
    crew = math.floor(growth_rate * (1 + SURPLUS) / ability) + 1
    if not outpaces(crew * ability, growth_rate):
        return crew + 1
    return crew - 1 if outpaces((crew - 1) * ability, growth_rate) else crew


@dataclass(frozen=True)
class Task:
    """Work at a place, whose demand grows until it is done."""

    id: str
    position: Sequence[float]  # metres; stored as (x, y, z)
    demand: float  # at time zero
    growth_rate: float  # demand per second
    _: KW_ONLY
    deadline: float | None = None  # seconds by which it must be done
    needs: Sequence[str] = ()  # skills that each of its robots must have
    max_crew: int | None = None  # the most robots that may work on it at one time
    weight: float = 1.0  # the damage that a unit of its demand does in a second

    def __post_init__(self) -> None:
        with located(f"task {quoted(self.id)}"):
            checks.set_fields(
                self,
                id=checks.identifier(self.id),
                position=checks.position(self.position),
                demand=checks.amount("demand", self.demand),
                growth_rate=checks.amount("growth_rate", self.growth_rate),
                deadline=checks.limit("deadline", self.deadline),
                needs=checks.words("needs", self.needs),
                weight=checks.positive("weight", self.weight),
            )
            if self.max_crew is not None:
                checks.set_fields(
                    self, max_crew=checks.whole("max_crew", self.max_crew, 1, 2**31 - 1)
                )

    def unchecked_damage(self, until: float) -> float:
        """Return the damage that it does by a time if nobody comes."""
        if type(until) is not float:
            checked("until", until, float)
        return self.weight * until * (self.demand + self.growth_rate * until / 2)

    def later(self, seconds: float, demand: float) -> "Task":
        """Return the task as of a later moment. A deadline that has passed is due at once."""
        seconds, demand = checked("seconds", seconds, float), checked("demand", demand, float)
        deadline = self.deadline and max(self.deadline - seconds, OVERDUE)
        return replace(self, demand=min(demand, checks.LARGEST), deadline=deadline)


def have_weights(tasks: Iterable[Task]) -> bool:
    """Return whether any weight is stated. A list with none says nothing of what matters."""
    return any(task.weight != 1 for task in tasks)
