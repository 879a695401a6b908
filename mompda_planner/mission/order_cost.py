"""What an order to a robot would cost, before the operator confirms it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..model.errors import counted, quoted
from ..model.objective import DAMAGE
from ..report.amounts import amount, listed
from ..report.durations import spoken
from .proposal import Proposal
from .replanning import Job

_SAME = 0.005  # a smaller share is within what two searches differ by
_MOST_NAMED = 5


class Outlook(NamedTuple):
    makespan: float = 0.0
    damage: float = 0.0
    robots: int = 0
    shortfalls: Sequence[str] = ()  # the tasks that are left, or late


class OrderCost(NamedTuple):
    before: Outlook
    after: Outlook
    text: str

    @property
    def tasks_lost(self) -> list[str]:
        return [task for task in self.after.shortfalls if task not in self.before.shortfalls]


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
        return OrderCost(before, after, "; ".join(filter(None, [*words, self.caveat])))


def _outlook(proposal: Proposal) -> Outlook:
    plan, shortfalls = proposal.plan, proposal.timed_front.shortfalls
    return Outlook(
        plan.makespan, plan.damage or 0.0, plan.robots_used, [s.task for s in shortfalls]
    )


def _in_words(before: Outlook, after: Outlook, by_damage: bool) -> list[str]:
    words = []
    for verb, one, other in (("would not", after, before), ("would then", before, after)):
        if tasks := [quoted(task) for task in one.shortfalls if task not in other.shortfalls]:
            words.append(f"{listed(tasks, _MOST_NAMED)} {verb} be finished in time")
    if words and not after.robots:
        return words
    more = after.makespan - before.makespan
    if words:
        words.append(f"the work would end in {spoken(after.makespan)}")
    elif abs(more) <= _SAME * before.makespan:
        words.append(f"the work would still end in {spoken(after.makespan)}")
    else:
        change = f"{spoken(abs(more))} {'later' if more > 0 else 'sooner'}"
        words.append(f"the work would end {change}, in {spoken(after.makespan)}")
    if after.robots != before.robots:
        words[-1] += f", with {counted(after.robots, 'robot')} in place of {before.robots}"
    if by_damage and abs(after.damage - before.damage) > _SAME * before.damage:
        words.append(f"the damage would be {amount(after.damage)}, not {amount(before.damage)}")
    return words
