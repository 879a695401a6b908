"""A study's fronts, like the paper's Figure 4, and its convergence."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from ..report.figures import drawing
from .indicators import Indicators
from .results import Result

Results = Mapping[str, Mapping[str, Sequence[Result]]]  # by instance, then algorithm

_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
_MARKERS = "os^vDPX*"
_MOST_PANELS = 48


def plot_fronts(results: Results, yardsticks: Mapping[str, Indicators], path: Path) -> None:
    """Draw each algorithm's run of median hypervolume."""

    def draw(axes: Axes, instance: str, runs: Sequence[Result], style: dict[str, Any]) -> None:
        median = sorted(runs, key=lambda run: yardsticks[instance].hypervolume(run.front))[
            len(runs) // 2
        ]
        robots, makespans = zip(*median.front, strict=True)
        axes.plot(
            robots, np.log10(np.clip(makespans, 1e-9, None)), linewidth=0.6, markersize=2.5, **style
        )
        axes.set(xlabel="robots used", ylabel="log10 of makespan (s)")

    _panels(results, path, draw)


def plot_convergence(
    results: Results, yardsticks: Mapping[str, Indicators], path: Path, *, by_time: bool
) -> None:
    """Draw each algorithm's median gap as its budget is spent."""

    def draw(axes: Axes, instance: str, runs: Sequence[Result], style: dict[str, Any]) -> None:
        histories = [
            [
                (seconds if by_time else count, yardsticks[instance].log_gap(front))
                for count, seconds, front in run.history
            ]
            for run in runs
        ]
        start = max(history[0][0] for history in histories)
        end = max(history[-1][0] for history in histories)
        grid = np.geomspace(max(start, end / 200), end, 40)
        gaps = [
            [min(gap for spent, gap in history if spent <= mark * (1 + 1e-9)) for mark in grid]
            for history in histories
        ]
        axes.plot(grid, np.median(gaps, axis=0), linewidth=1, markersize=3, markevery=5, **style)
        axes.set(
            xscale="log",
            xlabel="seconds" if by_time else "evaluations",
            ylabel="gap in log makespan",
        )
        axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())

    _panels(results, path, draw)


def _panels(
    results: Results,
    path: Path,
    draw: Callable[[Axes, str, Sequence[Result], dict[str, Any]], None],
) -> None:
    instances = [instance for instance, row in results.items() if any(row.values())][:_MOST_PANELS]
    columns = max(1, min(4, len(instances)))
    rows = max(1, math.ceil(len(instances) / columns))
    with drawing(path, (max(6.0, 3.3 * columns), 2.8 * rows + 0.6)) as figure:
        legend: dict[str, Any] = {}
        for index, instance in enumerate(instances, 1):
            axes = figure.add_subplot(rows, columns, index, title=instance)
            for (name, runs), colour, marker in zip(
                results[instance].items(), cycle(_COLOURS), cycle(_MARKERS)
            ):
                if runs:
                    draw(axes, instance, runs, {"color": colour, "marker": marker})
                    legend[name] = axes.lines[-1]
        figure.legend(legend.values(), legend, loc="lower center", ncols=2 * columns, frameon=False)
        figure.set_layout_engine(
            "constrained",
            rect=(0, 0.6 / figure.get_figheight(), 1, 1 - 0.6 / figure.get_figheight()),
        )
