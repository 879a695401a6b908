"""What a chief asks of a plan, in words: what it saves and leaves, and what would change that."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..model.errors import Shortfall, counted, listed, quoted
from ..model.front import Front, every_plan
from ..model.outcome import completions_of, damage_of_doing_nothing
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..search.what_if import WhatIfs
from .amounts import amount, change, percent
from .clock import Clock
from .durations import spoken
from .markup import Table
from .traffic import basis_of

_MOST_SHARES = 3
_HIDDEN_GAIN = 0.1  # of the damage of the tasks that are finished


def needs_brief(plan: Plan) -> bool:
    """Return whether there is more to decide than how many robots to send."""
    return plan.score.damage > 0 or bool(plan.left)


@dataclass(frozen=True)
class Brief:
    scenario: Scenario  # as it was planned
    front: Front  # whose `left` is the chosen plan's
    chosen: Plan

    def sentences(self) -> list[str]:
        return list(filter(None, [self._saved(), self._left(), self.damage(), self._hidden_gain()]))

    def damage(self) -> str:
        """Return a sentence on the damage, and where most of it comes from."""
        damage, scenario = self.chosen.damage, self.scenario
        if not damage:
            return ""
        until = scenario.horizon or self.chosen.makespan
        counts = (t for t in scenario.tasks if scenario.horizon or t.id not in self.chosen.left)
        unchecked = damage_of_doing_nothing(counts, until)
        whose = "" if scenario.horizon or not self.chosen.left else " of the tasks that are done"
        text = f"The damage{whose} is {amount(damage)}"
        if damage <= unchecked < float("inf"):
            text += (
                f", against {amount(unchecked)} in the same {spoken(until)} if nobody goes: "
                f"{percent(1 - damage / unchecked)} is avoided"
            )
        shares = sorted(self.chosen.task_damage.items(), key=lambda share: -share[1])
        worst = [f"{task} ({percent(its / damage)})" for task, its in shares[:_MOST_SHARES] if its]
        return (
            f"{text}. The largest {'shares are' if len(worst) > 1 else 'share is'} {listed(worst)}."
        )

    def more_robots(self, answers: WhatIfs) -> str:
        """Return a sentence on the next larger fleet, and on the largest that was tried."""
        basis, larger = basis_of(self.front, self.chosen), list(self._larger_fleets(answers))
        if not larger:
            return ""
        beyond = [row for row in larger if row[0] > answers.fleet]
        shown = dict([larger[0], *beyond[:1], larger[-1]])
        parts = [f"with {size}, {self._gain(plan, basis)}" for size, plan in shown.items()]
        return f"The fleet has {counted(answers.fleet, 'robot')}. W{'; '.join(parts)[1:]}."

    def fleets_table(self, answers: WhatIfs) -> Table:
        basis = basis_of(self.front, self.chosen)
        rows = [
            [
                f"{size:,}" + (" (chosen)" if plan is basis else ""),
                f"{size - answers.fleet:+,}" if size > answers.fleet else "",
                amount(plan.damage),
                self._damage_change(plan, basis) if plan is not basis else "",
                f"{len(plan.left):,}",
                listed([task for task in basis.left if task not in plan.left], 5),
            ]
            for size, plan in [(basis.robots_used, basis), *self._larger_fleets(answers)]
        ]
        header = "Robots", "Beyond the fleet", "Damage", "Change", "Tasks left", "Also done"
        return Table("What more robots would buy", header, rows, words=(5,))

    def left_table(self, answers: WhatIfs) -> Table:
        weights = {task.id: task.weight for task in self.scenario.tasks}
        rows = [
            [
                left.task,
                f"{weights[left.task]:g}",
                amount(self.chosen.task_damage.get(left.task)) if self.scenario.horizon else "",
                _cause(left),
                self._cost_of_serving(left, answers),
            ]
            for left in self.front.left
        ]
        header = "Task", "Weight", "Damage", "Why", "What finishing it would cost the others"
        return Table("What is left", header, rows, words=(0, 3, 4), picks="task")

    def done_table(self) -> Table:
        done, damages = completions_of(self.chosen), self.chosen.task_damage
        left = set(self.chosen.left)
        tasks = [task for task in self.scenario.tasks if task.id not in left]
        clock = Clock.of(self.scenario)
        rows = [
            [
                task.id,
                f"{task.weight:g}",
                spoken(done[task.id]),
                *([clock.time(done[task.id])] if clock else []),
                amount(damages.get(task.id)),
                percent(damages.get(task.id, 0.0) / (self.chosen.damage or 1)),
            ]
            for task in sorted(tasks, key=lambda task: done[task.id])
        ]
        header = "Task", "Weight", "Done after", *(["Done at"] if clock else []), "Damage", "Share"
        return Table("What the plan marked ◆ saves", header, rows, words=(0,), picks="task")

    def _saved(self) -> str:
        plan, tasks = self.chosen, self.scenario.tasks
        done, left = completions_of(plan), set(plan.left)
        saved = sorted(
            (t for t in tasks if t.id not in left), key=lambda t: (-t.weight, done[t.id])
        )
        fleet = counted(plan.robots_used, "robot")
        if not saved:
            return f"With {fleet}, no task is done."
        first, *others = saved
        names = [f"{first.id} (after {spoken(done[first.id])})", *(task.id for task in others)]
        count = f"{len(saved):,} of {len(tasks):,}" if left else f"all {len(tasks):,}"
        last = spoken(max(done[task.id] for task in saved))
        if len(tasks) == 1:
            return f"With {fleet}, {first.id} is done after {last}."
        verb = "are" if others else "is"
        return f"With {fleet}, {count} tasks {verb} done within {last}: {listed(names)}."

    def _left(self) -> str:
        if not self.front.left:
            return ""
        held = completions_of(self.chosen)
        names = [s.task + (" (held back)" if s.task in held else "") for s in self.front.left]
        return f"{len(names):,} {'is' if len(names) == 1 else 'are'} left to grow: {listed(names)}."

    def _hidden_gain(self) -> str:
        """Return a sentence if tasks that are left either way hide what a larger fleet gains."""
        basis, best = basis_of(self.front, self.chosen), self.front[-1]
        if not basis.score.damage or basis is not self.front.choose("knee"):
            return ""
        done = [task for task in basis.task_damage if task not in best.left]
        ours, theirs = (sum(plan.task_damage[task] for task in done) for plan in (basis, best))
        if not best.left or theirs >= (1 - _HIDDEN_GAIN) * ours:
            return ""
        return (
            f"With {counted(best.robots_used, 'robot')}, the tasks that can be saved would do "
            f"{change(theirs, ours)} damage, though the total hardly falls: choose fastest."
        )

    def _larger_fleets(self, answers: WhatIfs) -> Iterator[tuple[int, Plan]]:
        """Yield the next plan of the front and its best, and those beyond today's fleet."""
        basis = basis_of(self.front, self.chosen)
        larger = [plan for plan in every_plan(self.front) if plan.robots_used > basis.robots_used]
        yield from {plan.robots_used: plan for plan in larger[:1] + larger[-1:]}.items()
        yield from answers.larger.items()

    def _gain(self, plan: Plan, basis: Plan) -> str:
        left = f"{counted(len(plan.left), 'task')} left" if plan.left else "no task left"
        if not (self.scenario.by_damage and (gain := self._damage_change(plan, basis))):
            return f"there would be {left}, and the work would take {spoken(plan.makespan)}"
        return f"the damage would be {gain}" + (f", with {left}" if basis.left else "")

    def _damage_change(self, plan: Plan, basis: Plan) -> str:
        """With no horizon, plans that leave other tasks count other damage."""
        comparable = self.scenario.horizon or plan.left == basis.left
        return change(plan.damage or 0.0, basis.damage or 0.0) if comparable and plan.damage else ""

    def _cost_of_serving(self, left: Shortfall, answers: WhatIfs) -> str:
        if left.hopeless:
            enough = [size for size, plan in answers.larger.items() if left.task not in plan.left]
            return "This fleet cannot finish it." + (
                f" A plan for {enough[0]:,} robots does." if enough else ""
            )
        if left.task not in answers.serving:
            return "Not tried. Give it a deadline, and compare the two fronts."
        plan, basis = answers.serving[left.task], basis_of(self.front, self.chosen)
        if plan is None:
            return "No plan was found that finishes it" + (
                " by the horizon." if self.scenario.allows_holding else "."
            )
        instead = [task for task in plan.left if task not in basis.left]
        also = f"Left instead: {listed(instead, 4)}." if instead else ""
        if not (self.scenario.allows_holding and plan.score.damage and basis.damage):
            return also or "No other task would be left: a longer search should serve it."
        saved = basis.task_damage[left.task] - plan.task_damage[left.task]
        cost = plan.score.damage - basis.damage + saved
        if cost <= saved:
            return (
                f"No more than the {amount(max(saved, 0))} that it saves: search for longer. {also}"
            )
        return f"About {amount(cost)} more damage, to save {amount(max(saved, 0))}. {also}".strip()


def _cause(left: Shortfall) -> str:
    return "It" + left.reason.removeprefix(f"task {quoted(left.task)}") + "."
