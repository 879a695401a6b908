"""What a report recommends and why, and what is wrong with that plan, in a manager's words."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..model.deadlines import first_arrival, is_overdue
from ..model.errors import InputError, counted, listed
from ..model.front import Front, every_plan
from ..model.objective import DAMAGE
from ..model.outcome import completions_of
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.task import Task
from .batteries import low_battery_warning
from .durations import spoken

_MOST_LATE_NAMED = 5


def policy_of(text: str) -> Policy | None:
    """Return None for a stored label that is no policy of ours."""
    try:
        return Policy.parse(text)
    except InputError:
        return None


@dataclass(frozen=True)
class Recommendation:
    scenario: Scenario  # as it was planned
    front: Front
    chosen: Plan  # with its times
    policy: Policy | None

    @property
    def is_sound(self) -> bool:
        """Whether the plan does all that was asked of it."""
        return not (self._is_refused or self.chosen.late_tasks or self._unfinished)

    def headline(self) -> str:
        fleet = counted(self.chosen.robots_used, "robot")
        if not self.scenario.tasks:
            return "There are no tasks, so no robot is needed"
        if not self.chosen.robots_used:
            return "No robot is sent"
        if self.is_sound:
            return f"Recommended: send {fleet}"
        return f"This plan falls short. It sends {fleet}"

    def reasons(self) -> str:
        """Return what the plan achieves, and why it is the one that was picked."""
        if not self.chosen.robots_used:
            return ""
        return " ".join(filter(None, [self._outcome(), self._why(), self._fastest()]))

    def problems(self) -> list[str]:
        """Return each way in which the plan falls short, the gravest first."""
        problems = [self._refusal()] if self._is_refused else []
        if names := self._unfinished:
            problems.append(
                f"{counted(len(names), 'task')} cannot be finished: {listed(names)}. "
                "The reasons are under \u201cWhat is left\u201d."
            )
        return [*problems, *self._late_tasks()]

    def warnings(self) -> list[str]:
        low = low_battery_warning(self.scenario, self.chosen)
        warnings = [f"{low}."] if low else []
        unfinished = set(self._unfinished)
        if given_up := [task for task in self.chosen.left if task not in unfinished]:
            warnings.append(
                f"The fleet cannot do everything, so this plan gives up "
                f"{counted(len(given_up), 'task')}: {listed(given_up)}."
            )
        return warnings

    @property
    def _is_refused(self) -> bool:
        return self.policy is not None and not self.policy.is_met_by(self.chosen)

    @property
    def _unfinished(self) -> list[str]:
        left, scenario = set(self.chosen.left), self.scenario
        return [t.id for t in scenario.tasks if t.id in left and not scenario.may_leave(t)]

    def _refusal(self) -> str:
        assert self.policy is not None
        plan, limit = self.chosen, self.policy.limit
        if self.policy.kind == "robots":
            fewest = counted(every_plan(self.front)[0].robots_used, "robot")
            return (
                f"No plan was found for at most {counted(int(limit), 'robot')}, as was asked. "
                f"The smallest plan needs {fewest}."
            )
        miss = f"The fastest plan found ends {spoken(plan.makespan - limit)} too late"
        # With traffic robots work from beside a task, so the floor proves nothing.
        if self.front.floor > limit and not plan.traffic:
            return (
                f"Finishing within {spoken(limit)} is proved impossible: this fleet needs at least "
                f"{spoken(self.front.floor)}. {miss}. Add robots or move the deadline."
            )
        return (
            f"No plan was found that finishes within {spoken(limit)}, though one may exist. "
            f"{miss}. Search for longer, add robots or move the deadline."
        )

    def _late_tasks(self) -> Iterator[str]:
        done, names = completions_of(self.chosen), set(self.chosen.late_tasks)
        names -= set(self.chosen.left)
        late = [task for task in self.scenario.tasks if task.id in names and task.id in done]
        late.sort(key=lambda task: (task.deadline or 0.0) - done[task.id])
        yield from (self._late_task(task, done[task.id]) for task in late[:_MOST_LATE_NAMED])
        if (more := len(late) - _MOST_LATE_NAMED) > 0:
            verb = "is" if more == 1 else "are"
            yield f"{counted(more, 'more task')} {verb} late. The table of tasks has them first."

    def _late_task(self, task: Task, done: float) -> str:
        due, first = task.deadline or 0.0, first_arrival(self.scenario, task)
        if is_overdue(task):
            return f"{task.id} was overdue before the start, and is done after {spoken(done)}."
        advice = "Move the deadline, add robots or search for longer."
        if first > due:
            advice = (
                f"No robot can be there in under {spoken(first)}: move the deadline, or add a "
                "nearer depot."
            )
        return (
            f"{task.id} is {spoken(done - due)} late: it is due after {spoken(due)}, and done "
            f"after {spoken(done)}. {advice}"
        )

    def _outcome(self) -> str:
        plan = self.chosen
        if plan.objective == DAMAGE:
            horizon = self.scenario.horizon
            until = (
                f" It is counted for {spoken(horizon)}, which is the horizon." if horizon else ""
            )
            return (
                "The plan keeps the damage low. Damage adds up, second by second, the work that "
                f"each task still needs, times its weight: how much it matters.{until}"
            )
        goes_on = plan.left or any(depot.returns for depot in self.scenario.depots)
        traffic = ", traffic included" if plan.traffic else ""
        end = "The mission is over" if goes_on else "The last task is done"
        return f"{end} after {spoken(plan.makespan)}{traffic}."

    def _why(self) -> str:
        if self.policy is None:
            return ""
        by_damage, limit = self.chosen.objective == DAMAGE, self.policy.limit
        best = "the plan with the least damage" if by_damage else "the fastest plan"
        if self._is_refused or self.policy.kind == "fastest":
            return f"This is {best} that was found."
        if self.policy.kind == "robots":
            return (
                f"This is {best} found with at most {counted(int(limit), 'robot')}, as was asked."
            )
        if self.policy.kind == "deadline":
            return f"No smaller fleet was found that finishes within {spoken(limit)}, as was asked."
        if len(every_plan(self.front)) == 1:
            return ""
        if self.policy.kind == "fewest":
            return "This is the smallest fleet that was found to do the job, as was asked."
        if by_damage:
            return (
                "It sends the fewest robots that come within 2% of the least damage found for "
                "today's fleet."
            )
        if self.chosen.late_tasks:
            return "No plan was found with fewer late tasks."
        return (
            "This is the best value: of the plans that take at most three times as long as the "
            "fastest, it uses about the least robot time (robots times hours)."
        )

    def _fastest(self) -> str:
        best, plan = self.front[-1], self.chosen
        if plan.objective == DAMAGE or plan.traffic or best.makespan >= plan.makespan:
            return ""
        fleet = counted(best.robots_used, "robot")
        return f"The fastest plan found takes {spoken(best.makespan)}, with {fleet}."
