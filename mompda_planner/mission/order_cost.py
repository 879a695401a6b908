"""What an order to a robot would cost, before the operator confirms it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..model.errors import counted, listed, quoted
from ..model.objective import DAMAGE
from ..report.amounts import amount
from ..report.durations import spoken
from .proposal import Proposal
from .replanning import Job

_SAME = 0.005  # a smaller share is within what two searches differ by
_MOST_NAMED = 5


class Outlook(NamedTuple):
    makespan: float = 0.0
    damage: float = 0.0
    robots: int = 0
    dropped: Sequence[str] = ()  # the tasks that are left, and in neither figure
    given_up: Sequence[str] = ()  # those that are left, and whose damage counts
    late: Sequence[str] = ()

    @property
    def left(self) -> list[str]:
        return [*self.dropped, *self.given_up]

    def beside(self, other: "Outlook") -> "Outlook":
        """Return figures that can be compared: a task that only the other does never ends."""
        never_ends = set(self.left) - set(other.left)
        is_uncounted = set(self.dropped) - set(other.dropped)
        return self._replace(
            makespan=math.inf if never_ends else self.makespan,
            damage=math.inf if is_uncounted else self.damage,
        )


class OrderCost(NamedTuple):
    before: Outlook
    after: Outlook
    text: str

    @property
    def tasks_lost(self) -> list[str]:
        left, late = _lost(self.after, self.before)
        return [*left, *late]


@dataclass(frozen=True)
class Preview:
    """Two searches of one moment, which can run on any thread. Their times ignore traffic."""

    without: Job
    with_order: Job
    caveat: str  # how safety would bend the order

    def run(self) -> OrderCost:
        snapshot = self.without.snapshot
        before = after = Outlook()
        words = ["no task is open, so it costs nothing now"]
        if snapshot.tasks:
            before, after = _outlook(self.without.run()), _outlook(self.with_order.run())
            words = _in_words(before, after, self.without.choice.aim.objective == DAMAGE)
        if snapshot.tasks and snapshot.floor_state:
            words.append("these figures ignore traffic")
        text = "; ".join(filter(None, [*words, self.caveat]))
        return OrderCost(before.beside(after), after.beside(before), text)


def _outlook(proposal: Proposal) -> Outlook:
    plan, timed_front = proposal.plan, proposal.timed_front
    kinds = timed_front.left_out, timed_front.front.left, timed_front.front.late
    tasks = ([shortfall.task for shortfall in kind] for kind in kinds)
    return Outlook(plan.makespan, plan.damage or 0.0, plan.robots_used, *tasks)


def _lost(one: Outlook, other: Outlook) -> tuple[list[str], list[str]]:
    """Return the tasks that only one leaves, and those that only it does late."""
    left, missed = set(other.left), {*other.left, *other.late}
    return [t for t in one.left if t not in left], [t for t in one.late if t not in missed]


def _in_words(before: Outlook, after: Outlook, by_damage: bool) -> list[str]:
    outcomes = "not be finished", "be late", "then be finished", "then be in time"
    changes = zip((*_lost(after, before), *_lost(before, after)), outcomes, strict=True)
    words = [
        f"{listed(list(map(quoted, tasks)), _MOST_NAMED)} would {outcome}"
        for tasks, outcome in changes
        if tasks
    ]
    if not after.robots:
        return words or ["no robot would work, with this order or without it"]
    more = after.makespan - before.makespan
    if set(after.left) != set(before.left):
        words.append(
            f"{'the rest' if after.left else 'the work'} would end in {spoken(after.makespan)}"
        )
    elif abs(more) <= _SAME * before.makespan:
        words.append(f"the work would still end in {spoken(after.makespan)}")
    else:
        change = f"{spoken(abs(more))} {'later' if more > 0 else 'sooner'}"
        words.append(f"the work would end {change}, in {spoken(after.makespan)}")
    if after.robots != before.robots:
        words[-1] += f", with {counted(after.robots, 'robot')} in place of {before.robots}"
    is_comparable = by_damage and set(after.dropped) == set(before.dropped)
    if is_comparable and abs(after.damage - before.damage) > _SAME * before.damage:
        words.append(f"the damage would be {amount(after.damage)}, not {amount(before.damage)}")
    return words
