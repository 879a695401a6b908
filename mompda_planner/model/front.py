"""The trade-off between robots used and the objective."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import overload

from . import checks
from .arguments import check_fields, checked, with_checked_arguments
from .errors import Shortfall
from .plan import Plan
from .policy import Policy


@dataclass(frozen=True)
class Run:
    """How a front was found: enough to find it again."""

    algorithm: str = ""
    seed: int = 0
    time_limit: float | None = None
    evaluation_limit: int | None = None
    robots: tuple[int, int] | None = None  # the fleet sizes that were asked for
    margin: float = 0.0  # the plans' times are for growth rates higher by this share
    evaluations: int = 0
    stopped_by: str = field(default="", compare=False)  # time, evaluations, plateau or request
    seconds: float = field(default=0.0, compare=False)
    reserve: float = 0.0  # the share of each battery that the plans leave alone
    choose: str = ""  # the policy whose plan got most of the effort, if any


@dataclass(frozen=True)
class Front(Sequence[Plan]):
    """Plans in ascending order of robots used, each with a better score than the one before.

    If any plan meets every deadline, all of them do, and so each is better than the one before.
    """

    plans: Sequence[Plan]
    floor: float = 0.0  # under every plan of the largest fleet that was allowed
    notes: Sequence[str] = ()  # what was left out, and why
    run: Run = Run()
    late: Sequence[Shortfall] = field(default=(), compare=False)  # the chosen plan's late tasks
    late_plans: Sequence[Plan] = ()  # the best of the fleets that are too small to be on time
    left: Sequence[Shortfall] = field(default=(), compare=False)  # by the chosen plan, and why

    def __post_init__(self) -> None:
        check_fields(self)
        checks.set_fields(
            self,
            plans=tuple(self.plans),
            notes=tuple(self.notes),
            late_plans=tuple(self.late_plans),
        )

    @overload
    def __getitem__(self, index: int) -> Plan: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Plan]: ...
    def __getitem__(self, index: int | slice) -> Plan | Sequence[Plan]:
        try:
            return self.plans[index]
        except TypeError:
            whole: int = checked("index", index, int)
            return self.plans[whole]

    def __len__(self) -> int:
        return len(self.plans)

    @with_checked_arguments
    def choose(self, policy: str = "knee") -> Plan:
        """Return the plan that `knee`, `fastest`, `fewest`, `robots:K` or `deadline:T` picks."""
        return Policy.parse(policy).choose(every_plan(self), self.floor)


def every_plan(front: Front) -> tuple[Plan, ...]:
    """Return each fleet size's best plan, late or not, in ascending order of robots used."""
    return (*front.late_plans, *front.plans)


def plans_to_show(front: Front, chosen: Plan | None) -> Sequence[Plan]:
    """Return the front's plans, and the late ones of smaller fleets if one of those is chosen."""
    if chosen and front.late_plans and chosen.robots_used < front[0].robots_used:
        return every_plan(front)
    return front.plans
