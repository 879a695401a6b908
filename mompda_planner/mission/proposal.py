"""What a live search comes to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.chosen import for_chosen
from ..model.errand import Errand
from ..model.errors import Shortfall
from ..model.front import Front
from ..model.objective import Aim
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..tracking.messages import Visit
from .plan_words import late_in_words


@dataclass(frozen=True)
class TimedFront:
    """A front, and the moment that it is for."""

    start: float
    scenario: Scenario  # the tasks that it plans for, at their announced growth rates
    front: Front
    left_out: Sequence[Shortfall] = ()  # the other tasks
    awaited: tuple[str, ...] = ()  # robots that are left out until they speak
    walled_in: Sequence[str] = ()  # why some depots' robots cannot set out
    explain: Callable[[Shortfall], Shortfall] = lambda shortfall: shortfall
    late: Sequence[Shortfall] = ()  # in the plan that `with_chosen` was given

    @property
    def aim(self) -> Aim:
        return Aim(self.scenario.objective, self.scenario.horizon)

    @cached_property
    def shortfalls(self) -> tuple[Shortfall, ...]:
        """The tasks that are left out, and those that the chosen plan gives up or does late."""
        given_up = (replace(shortfall, given_up=True) for shortfall in self.front.left)
        return tuple(map(self.explain, (*self.left_out, *self.late, *given_up)))

    def with_chosen(self, plan: Plan) -> "TimedFront":
        front = for_chosen(self.scenario, self.front, plan)
        return replace(self, front=front, late=late_in_words(self.scenario, plan, front.late))


@dataclass(frozen=True)
class Proposal:
    timed_front: TimedFront
    plan: Plan
    stops: Mapping[str, Sequence[Visit]]  # by robot
    reason: str
    warning: str = ""
    kept: bool = False  # these are the current routes, timed afresh
    # With tracks: the metres at the start of each that its robot had been released before.
    released: Mapping[str, float] = field(default_factory=dict)
    errands: Mapping[str, Errand] = field(default_factory=dict)
