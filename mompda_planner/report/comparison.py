"""Two fronts side by side, such as those with and without a forward base."""

import base64
import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import InputError, counted, listed, quoted
from ..model.front import Front, every_plan
from ..model.objective import DAMAGE
from ..model.outcome import completions_of
from ..model.plan import Plan
from ..model.scenario import Scenario
from .amounts import amount, change
from .durations import spoken
from .figures import drawing
from .front_panel import draw_fronts
from .markup import Table, paragraphs
from .offline_page import save_page

_MOST_SIZES = 40


@dataclass(frozen=True)
class Side:
    name: str
    scenario: Scenario
    front: Front
    chosen: Plan  # with its times


class Comparison:
    """It tells of the second side against the first."""

    def __init__(self, first: Side, second: Side) -> None:
        self._sides = self._first, self._second = first, second
        if _terms(first.chosen) != _terms(second.chosen):
            raise InputError(
                f"{first.name} was planned for {_terms(first.chosen)}, and {second.name} for "
                f"{_terms(second.chosen)}: plan both with the same --objective and --horizon"
            )
        self._objective = first.chosen.objective

    def sentences(self) -> list[str]:
        first, second = self._sides
        ours, theirs = ({task.id for task in side.scenario.tasks} for side in self._sides)
        saved = [t for t in first.chosen.left if t in theirs and t not in second.chosen.left]
        lost = [t for t in second.chosen.left if t in ours and t not in first.chosen.left]
        sentences = [f"{side.name}: {self._outcome(side.chosen)}." for side in self._sides]
        if difference := self._change(second.chosen, first.chosen):
            sentences.append(f"With {quoted(second.name)}, the {self._objective} is {difference}.")
        for side, tasks in ((second, saved), (first, lost)):
            if tasks:
                sentences.append(f"Only {quoted(side.name)} finishes {listed(tasks)}.")
        enough = (p for p in every_plan(second.front) if not first.chosen.score.beats(p.score))
        if (plan := next(enough, None)) and plan.robots_used < first.chosen.robots_used:
            sentences.append(
                f"With {quoted(second.name)}, {counted(plan.robots_used, 'robot')} would do as "
                f"well as {first.chosen.robots_used:,} with {quoted(first.name)}."
            )
        if ours != theirs:
            sentences.append(f"Only one of the two has {listed(sorted(ours ^ theirs))}.")
        return [*sentences, *self._caveats()]

    def _caveats(self) -> list[str]:
        """Return what else differs, and so makes the two hard to compare."""
        first, second = self._sides
        caveats = [
            f"They were planned with unlike --{name}: {ours:g} and {theirs:g}."
            for name, ours, theirs in (
                ("margin", first.front.run.margin, second.front.run.margin),
                ("reserve", first.front.run.reserve, second.front.run.reserve),
            )
            if ours != theirs
        ]
        weights = {task.id: task.weight for task in first.scenario.tasks}
        if unlike := [
            t.id for t in second.scenario.tasks if weights.get(t.id, t.weight) != t.weight
        ]:
            caveats.append(
                f"Their damage is not on one scale: the weights differ for {listed(unlike)}."
            )
        return caveats

    def fleets_table(self) -> Table:
        sizes = sorted({p.robots_used for side in self._sides for p in every_plan(side.front)})
        rows = []
        for size in sizes[:: -math.ceil(len(sizes) / _MOST_SIZES)][::-1]:
            first, second = (_best_within(side.front, size) for side in self._sides)
            difference = self._change(second, first) if first and second else ""
            rows.append([f"{size:,}", self._value(first), self._value(second), difference])
        header = "Robots, at most", self._first.name, self._second.name, "Change"
        return Table(f"The {self._objective} for each size of fleet", header, rows)

    def tasks_table(self) -> Table:
        sides = [(side.chosen, completions_of(side.chosen)) for side in self._sides]
        tasks = {task.id: task for side in self._sides for task in side.scenario.tasks}
        rows = []
        for task in sorted(tasks.values(), key=lambda task: -task.weight):
            row = [task.id, f"{task.weight:g}"]
            for plan, done in sides:
                row += _fate(plan, task.id, done.get(task.id))
            rows.append(row)
        columns = [f"{side.name}: {what}" for side in self._sides for what in ("done", "damage")]
        return Table("Each task, in the chosen plans", ["Task", "Weight", *columns], rows, (0,))

    def save(self, folder: Path) -> list[Path]:
        """Write comparison.png and comparison.html, and return their paths."""
        picture, page = folder / "comparison.png", folder / "comparison.html"
        with drawing(picture, (8, 4.2)) as figure:
            fronts = [(side.name, every_plan(side.front), side.chosen) for side in self._sides]
            draw_fronts(figure.add_subplot(), fronts)
        save_page(
            page,
            "comparison/comparison.html",
            ("shared/elements.js", "shared/paper.js", "comparison/comparison.js"),
            {},
            title=html.escape(f"{self._second.name} against {self._first.name}"),
            words=paragraphs(self.sentences()),
            picture=base64.b64encode(picture.read_bytes()).decode(),
            tables="\n".join([self.fleets_table().as_html(), self.tasks_table().as_html()]),
        )
        return [page, picture]

    def _measure(self, plan: Plan) -> str:
        return amount(plan.damage) if self._objective == DAMAGE else spoken(plan.makespan)

    def _outcome(self, plan: Plan) -> str:
        left = f"{counted(len(plan.left), 'task')} left" if plan.left else "every task done"
        value = self._measure(plan)
        traffic = " with traffic" if plan.traffic else ""
        return f"{counted(plan.robots_used, 'robot')}, {self._objective} {value}{traffic}, {left}"

    def _value(self, plan: Plan | None) -> str:
        if plan is None:
            return "no plan"
        value = self._measure(plan)
        faults = (("left", plan.left), ("late", plan.late_tasks))
        return value + "".join(f", {len(tasks):,} {what}" for what, tasks in faults if tasks)

    def _change(self, plan: Plan, before: Plan) -> str:
        """Only damage up to a horizon takes account of the tasks that are left."""
        comparable = set(plan.left) == set(before.left) or (plan.score.damage and plan.horizon)
        return change(plan.score.objective, before.score.objective) if comparable else ""


def _terms(plan: Plan) -> str:
    return plan.objective + (f" up to {plan.horizon:g} s" if plan.horizon else "")


def _best_within(front: Front, robots: int) -> Plan | None:
    return next((plan for plan in every_plan(front)[::-1] if plan.robots_used <= robots), None)


def _fate(plan: Plan, task: str, completion: float | None) -> Sequence[str]:
    """Return when a task is done, and its damage. Both are blank if the mission lacks the task."""
    counts = task in plan.task_damage and (plan.horizon or task not in plan.left)
    damage = amount(plan.task_damage[task]) if counts else ""
    if task in plan.left:
        return "held back" if completion else "left", damage
    return "" if completion is None else spoken(completion), damage
