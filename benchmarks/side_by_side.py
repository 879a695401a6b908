"""Measuring versions of the planner in turn over several seeds, with a column for each."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from common import geometric_mean, table
from planners import Planner, Result

from mompda_planner import Scenario

Measure = TypeVar("Measure")
Row = Sequence[object]
Runs = list[list[Result]]  # by planner, then by seed
Ratios = list[list[float]]  # likewise


@dataclass(frozen=True)
class Bench:
    planners: Sequence[Planner]  # this checkout's is last
    seeds: Sequence[int]
    scale: float = 1.0  # of every budget

    def table(self, header: Sequence[str], rows: Iterable[Row], *, compared: bool = False) -> None:
        """Print rows that end in a cell for each planner, and if `compared` in their quotient."""
        versions = [planner.version for planner in self.planners]
        quotient = [f"now over {version}" for version in versions[:-1] if compared]
        table([*header, *versions, *quotient], rows)

    def each(self, measure: Callable[[Planner, int], Measure]) -> list[list[Measure]]:
        """Return a measure by planner and seed. Planners take turns, to share any slow spell."""
        by_seed = [[measure(planner, seed) for planner in self.planners] for seed in self.seeds]
        return [list(column) for column in zip(*by_seed, strict=True)]

    def whole_fleet(self, scenario: Scenario, seconds: float | None) -> Runs:
        """Return plans for one fleet size. No `seconds` means the default budget."""
        limit = seconds and seconds * self.scale
        return self.each(lambda planner, seed: planner.whole_fleet(scenario, limit, seed))


def over(runs: Runs, reference: float) -> Ratios:
    return [[result.makespan / reference for result in column] for column in runs]


def spread(ratios: Sequence[float]) -> str:
    """Return the geometric mean and, in brackets, the worst."""
    if missing := ratios.count(math.inf):
        return f"no plan in {missing} of {len(ratios)}"
    return f"{geometric_mean(ratios):.3f}" + f" ({max(ratios):.3f})" * (len(ratios) > 1)


def lateness(results: Sequence[Result]) -> str:
    """Return each run's count of late tasks, if there is any."""
    counts = [result.late_tasks for result in results]
    return f", late tasks: {' '.join(map(str, counts))}" if any(counts) else ""


def cells(ratios: Ratios, runs: Runs) -> list[str]:
    return [spread(its) + lateness(results) for its, results in zip(ratios, runs, strict=True)]


def pooled(rows: Iterable[list[list[Measure]]]) -> list[list[Measure]]:
    """Return each planner's measures from all the rows."""
    return [[one for its in column for one in its] for column in zip(*rows, strict=True)]
