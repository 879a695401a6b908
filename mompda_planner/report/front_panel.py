"""Fronts: the objective against robots used."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..model.errors import counted
from ..model.objective import DAMAGE
from ..model.plan import Plan
from .amounts import amount, log_ticks, objective_in_words
from .durations import log_time_ticks, spoken
from .front_range import Span, height_of, range_of
from .style import BLUE, GREY, ORANGE, RED


def draw_front(axes: Axes, plans: Sequence[Plan], chosen: Plan, basis: Plan) -> None:
    label = "best plan found, ignoring traffic" if chosen.traffic else "best plan found"
    span = range_of([*plans, chosen])
    within, beyond = _split(plans, span)
    axes.plot(*_points(within, span), "o-", color=BLUE, markersize=3.5, label=label)
    if beyond:
        least = objective_in_words(min(beyond, key=lambda plan: plan.score.objective))
        words = f"off the chart: {least}{' or more' if len(beyond) > 1 else ''}"
        axes.plot(*_points(beyond, span), "^", color=BLUE, markersize=5, label=words)
    if late := [plan for plan in plans if plan.late_tasks]:
        axes.plot(
            *_points(late, span),
            "o",
            color=BLUE,
            markerfacecolor="white",
            markersize=6,
            label="misses a deadline",
        )
    if chosen.objective != DAMAGE and any(plan.floor for plan in plans):
        axes.plot(
            [plan.robots_used for plan in within],
            [height_of(plan.floor) for plan in within],
            "--",
            color=GREY,
            label="lower bound: no plan is faster",
        )
    promise = f"chosen: {counted(chosen.robots_used, 'robot')}, {objective_in_words(chosen)}"
    if chosen.traffic:
        promise += " with traffic"
        axes.plot(
            *_points([basis, chosen], span),
            "D:",
            color=RED,
            markerfacecolor="none",
            markersize=8,
            label=f"chosen, before traffic: {objective_in_words(basis)}",
        )
    axes.plot(*_points([chosen], span), "D", color=RED, markersize=8, label=promise)
    _frame(axes, chosen.objective, span)
    axes.legend(frameon=False)


def draw_fronts(axes: Axes, fronts: Sequence[tuple[str, Sequence[Plan], Plan]]) -> None:
    """Draw two fronts of one objective, each with its name and its chosen plan."""
    lines, labels = [], []
    lows, highs = zip(*(range_of([*plans, chosen]) for _, plans, chosen in fronts), strict=True)
    span = min(lows), max(highs)
    for (name, plans, chosen), style, colour in zip(
        fronts, ("o-", "s--"), (BLUE, ORANGE), strict=True
    ):
        within, beyond = _split(plans, span)
        lines += axes.plot(*_points(within, span), style, color=colour, markersize=3.5)
        axes.plot(*_points(beyond, span), "^", color=colour, markersize=5)
        lines += axes.plot(
            *_points([chosen], span), "D", color=colour, markeredgecolor="black", markersize=8
        )
        labels += [
            name,
            f"chosen: {counted(chosen.robots_used, 'robot')}, {objective_in_words(chosen)}",
        ]
    _frame(axes, fronts[0][2].objective, span)
    axes.legend(lines, labels, frameon=False)


def _split(plans: Sequence[Plan], span: Span) -> tuple[list[Plan], list[Plan]]:
    """Return the plans that are on the chart, and those that are above it."""
    within = [plan for plan in plans if height_of(plan.score.objective) <= span[1]]
    return within, [plan for plan in plans if height_of(plan.score.objective) > span[1]]


def _points(plans: Sequence[Plan], span: Span) -> tuple[list[int], list[float]]:
    heights = [min(height_of(plan.score.objective), span[1]) for plan in plans]
    return [plan.robots_used for plan in plans], heights


def _frame(axes: Axes, objective: str, span: Span) -> None:
    axes.set_ylim(span[0], span[1] + 0.04 * (span[1] - span[0]))  # with room for marks at the edge
    find_ticks, in_words = (log_ticks, amount) if objective == DAMAGE else (log_time_ticks, spoken)
    ticks = find_ticks(*span)
    axes.set_yticks(ticks, [in_words(10 ** min(tick, 308)) for tick in ticks])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(
        title=f"{objective.capitalize()} against robots used",
        xlabel="robots used",
        ylabel=f"{objective} (log scale)",
    )
    axes.grid(alpha=0.25)
