"""Choosing one plan from a front."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import InfeasibleError, InputError, counted, likely_meant, quoted
from .objective import DAMAGE
from .plan import Plan

_PLAIN = ("knee", "fastest", "fewest")
_LIMITED = {
    "robots": "a whole number of robots, as in robots:8",
    "deadline": "seconds, as in deadline:900",
}
_FORMS = {kind: kind for kind in _PLAIN} | {"robots": "robots:K", "deadline": "deadline:T"}
_KNEE_WITHIN = 3  # times the fastest makespan
_KNEE_ALLOWANCE = 1.05  # times the least robot-seconds
_NEAR_LEAST_DAMAGE = 1.02


@dataclass(frozen=True)
class Policy:
    kind: str
    limit: float = math.inf  # robots or seconds

    @classmethod
    def parse(cls, text: str) -> "Policy":
        kind, colon, argument = (part.strip() for part in text.lower().partition(":"))
        if kind in _PLAIN and not colon:
            return cls(kind)
        if kind not in _LIMITED:
            raise InputError(f"unknown policy {quoted(text)}: {_advice(kind)}")
        try:
            limit = float(argument)
        except ValueError:
            limit = math.nan
        if not 0 <= limit < math.inf or (kind == "robots" and (limit < 1 or limit % 1)):
            raise InputError(f"policy {quoted(text)} needs {_LIMITED[kind]}")
        return cls(kind, limit)

    def __str__(self) -> str:
        return self.kind if self.kind in _PLAIN else f"{self.kind}:{self.limit:.15g}"

    def check(self, objective: str) -> None:
        """Raise InputError if this policy means nothing for a front of this objective."""
        if self.kind == "deadline" and objective == DAMAGE:
            raise InputError(
                f"policy {quoted(str(self))} picks by makespan, and the objective is damage: use "
                "knee, fastest (the least damage), fewest or robots:K, and give a deadline to the "
                "tasks that have one"
            )

    def choose(self, plans: Sequence[Plan], floor: float = 0.0) -> Plan:
        """Return the plan that this policy picks. `floor` can prove a deadline impossible.

        Each plan has more robots and a better score than the one before.
        """
        if not plans:
            raise InfeasibleError("the front has no plans")
        self.check(plans[0].objective)
        if self.kind == "robots":
            return self._within_robots(plans)
        plans = without_needless_lateness(plans)
        if self.kind == "knee":
            return _near_least_damage(plans) if plans[0].objective == DAMAGE else _knee(plans)
        if self.kind == "deadline":
            return self._within_deadline(plans, floor)
        return plans[0] if self.kind == "fewest" else plans[-1]

    def is_met_by(self, plan: Plan) -> bool:
        """Return whether a plan keeps to this policy's limit, if it has one."""
        return (plan.robots_used if self.kind == "robots" else plan.makespan) <= self.limit

    def missed_in_traffic(self, driven: Plan) -> str:
        """Return why the best tracks that were found do not meet this policy's deadline, if so."""
        if self.kind != "deadline" or driven.makespan <= self.limit:
            return ""
        return (
            f"no tracks were found that meet the deadline of {self.limit:g} s: the fastest take "
            f"{driven.makespan:.6g} s with {counted(driven.robots_used, 'robot')}. Search for "
            "longer, add robots or move the deadline"
        )

    def _within_robots(self, plans: Sequence[Plan]) -> Plan:
        allowed = [plan for plan in plans if plan.robots_used <= self.limit]
        if not allowed:
            raise InfeasibleError(
                f"no plan uses at most {counted(int(self.limit), 'robot')}: "
                f"the smallest uses {plans[0].robots_used}"
            )
        return allowed[-1]

    def _within_deadline(self, plans: Sequence[Plan], floor: float) -> Plan:
        for plan in plans:
            if plan.makespan <= self.limit:
                return plan
        nearest = min(plans, key=lambda plan: plan.makespan)
        fastest = (
            f"the fastest plan takes {nearest.makespan:.6g} s with "
            f"{counted(nearest.robots_used, 'robot')}"
        )
        if floor > self.limit:
            raise InfeasibleError(
                f"the deadline of {self.limit:g} s is proved impossible: this fleet needs at least "
                f"{floor:.6g} s, and {fastest}. Add robots or move the deadline"
            )
        raise InfeasibleError(
            f"a plan that meets the deadline of {self.limit:g} s was not found, though one may "
            f"exist: {fastest}. Search for longer or add robots"
        )


def _advice(kind: str) -> str:
    if kind in _PLAIN:
        return f"{kind} takes no number"
    if meant := likely_meant(kind.rstrip("0123456789. ="), _FORMS):
        return f"did you mean {quoted(_FORMS[meant])}?"
    return f"expected one of {', '.join(_FORMS.values())}"


def without_needless_lateness(plans: Sequence[Plan]) -> list[Plan]:
    """Return the plans that have no more late tasks than the last, which is the best."""
    return [plan for plan in plans if len(plan.late_tasks) <= len(plans[-1].late_tasks)]


def _near_least_damage(plans: Sequence[Plan]) -> Plan:
    least = plans[-1].score.damage
    return next(plan for plan in plans if plan.score.damage <= _NEAR_LEAST_DAMAGE * least)


def _knee(plans: Sequence[Plan]) -> Plan:
    """Return the smallest plan near the fastest that ties up about the least robot-seconds.

    Slow plans have no say: that end of a front can be 1e48 s, and varies with the search.
    """
    fastest = min(plan.makespan for plan in plans)
    if not 0 < fastest < math.inf:
        return plans[-1]
    near = [plan for plan in plans if plan.makespan <= _KNEE_WITHIN * fastest]
    costs = [plan.robots_used * (plan.makespan / fastest) for plan in near]
    least = min(costs) * _KNEE_ALLOWANCE
    return next(plan for plan, cost in zip(near, costs, strict=True) if cost <= least)
