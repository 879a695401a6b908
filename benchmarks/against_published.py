"""The default against dmoea-ec at equal time, and how both converge beside the baseline.

usage: against_published.py [PICTURE.png]
"""

import sys
from statistics import median

from common import (
    PAPER_INSTANCES,
    best_known,
    gap_to_best_known,
    hardware,
    instances,
    outside,
    run_baseline,
    table,
)

from mompda_planner.report.figures import drawing
from mompda_planner.report.style import BLUE, GREY, ORANGE

SECONDS = 1.0
PLOTTED = "60_C_CL_2-5_2-5"


def gap(name, algorithm, seconds):
    return gap_to_best_known(name, algorithm=algorithm, time_limit=seconds, seed=1)


def plot(path):
    budgets = [0.03, 0.1, 0.3, 1, 3, 10]
    runs = [run_baseline(instances()[PLOTTED], steps) for steps in (20, 60, 200, 600, 2000, 6000)]
    curves = {
        ("dmoea-ec, whole front", ORANGE, "s"): [(t, gap(PLOTTED, "dmoea-ec", t)) for t in budgets],
        ("baseline, ten fleet sizes", GREY, "^"): [
            (t, outside("referee").gap(found, best_known()[PLOTTED])) for found, t in runs
        ],
        ("dmoea-ec-ls, whole front", BLUE, "o"): [
            (t, gap(PLOTTED, "dmoea-ec-ls", t)) for t in budgets
        ],
    }
    with drawing(path, (6.5, 4)) as figure:
        axes = figure.add_subplot(title="60 tasks, one thread; each point is a run of its own")
        for (label, colour, marker), curve in curves.items():
            axes.plot(
                [t for t, _ in curve],
                [100 * g for _, g in curve],
                marker=marker,
                color=colour,
                label=label,
            )
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set_yscale("symlog", linthresh=10)
        axes.set(xscale="log", xlabel="seconds", ylabel="gap to the best known", ylim=(-4, None))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:,.0f}%")
        axes.legend(frameon=False)


if __name__ == "__main__":
    hardware()
    gaps = {
        name: [gap(name, algorithm, SECONDS) for algorithm in ("dmoea-ec-ls", "dmoea-ec")]
        for name in PAPER_INSTANCES
    }
    gaps["median"] = [median(column) for column in zip(*gaps.values(), strict=True)]
    table(
        [f"Gap after {SECONDS:g} s", "dmoea-ec-ls", "dmoea-ec"],
        ([name, *(f"{g:+.1%}" for g in row)] for name, row in gaps.items()),
    )
    for picture in sys.argv[1:]:
        plot(picture)
