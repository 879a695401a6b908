"""Fronts: the objective against robots used."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..model.errors import counted
from ..model.objective import DAMAGE
from ..model.plan import Plan
from .amounts import amount, log_ticks, objective_in_words
from .durations import log_time_ticks, spoken
from .style import BLUE, GREY, ORANGE, RED


def draw_front(axes: Axes, plans: Sequence[Plan], chosen: Plan, basis: Plan) -> None:
    label = "best plan found, ignoring traffic" if chosen.traffic else "best plan found"
    axes.plot(*_points(plans), "o-", color=BLUE, markersize=3.5, label=label)
    if late := [plan for plan in plans if plan.late_tasks]:
        axes.plot(
            *_points(late),
            "o",
            color=BLUE,
            markerfacecolor="white",
            markersize=6,
            label="misses a deadline",
        )
    if chosen.objective != DAMAGE and any(plan.floor for plan in plans):
        axes.plot(
            [plan.robots_used for plan in plans],
            [_height(plan.floor) for plan in plans],
            "--",
            color=GREY,
            label="floor: no plan is faster",
        )
    promise = f"chosen: {counted(chosen.robots_used, 'robot')}, {objective_in_words(chosen)}"
    if chosen.traffic:
        promise += " with traffic"
        axes.plot(
            *_points([basis, chosen]),
            "D:",
            color=RED,
            markerfacecolor="none",
            markersize=8,
            label=f"chosen, before traffic: {objective_in_words(basis)}",
        )
    axes.plot(*_points([chosen]), "D", color=RED, markersize=8, label=promise)
    _frame(axes, chosen.objective)
    axes.legend(frameon=False)


def draw_fronts(axes: Axes, fronts: Sequence[tuple[str, Sequence[Plan], Plan]]) -> None:
    """Draw two fronts of one objective, each with its name and its chosen plan."""
    lines, labels = [], []
    for (name, plans, chosen), style, colour in zip(
        fronts, ("o-", "s--"), (BLUE, ORANGE), strict=True
    ):
        lines += axes.plot(*_points(plans), style, color=colour, markersize=3.5)
        lines += axes.plot(
            *_points([chosen]), "D", color=colour, markeredgecolor="black", markersize=8
        )
        labels += [
            name,
            f"chosen: {counted(chosen.robots_used, 'robot')}, {objective_in_words(chosen)}",
        ]
    _frame(axes, fronts[0][2].objective)
    axes.legend(lines, labels, frameon=False)


def _height(value: float) -> float:
    """A log axis overflows near 1e308, so the values are logs."""
    return math.log10(max(value, 1e-9))


def _points(plans: Sequence[Plan]) -> tuple[list[int], list[float]]:
    return [plan.robots_used for plan in plans], [_height(plan.score.objective) for plan in plans]


def _frame(axes: Axes, objective: str) -> None:
    find_ticks, in_words = (log_ticks, amount) if objective == DAMAGE else (log_time_ticks, spoken)
    ticks = find_ticks(*axes.get_ylim())
    axes.set_yticks(ticks, [in_words(10 ** min(tick, 308)) for tick in ticks])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(
        title=f"{objective.capitalize()} against robots used",
        xlabel="robots used",
        ylabel=f"{objective} (log scale)",
    )
    axes.grid(alpha=0.25)
