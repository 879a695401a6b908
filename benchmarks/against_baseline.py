"""The default planner against the baseline, in the baseline's own CPU time B and in a tenth of it.

usage: against_baseline.py [ROW...]      quick, small, long, mixed, mixed-large; by default all

The flow search was tuned on every other instance of each family, by name, with the rest held out.
The forest search and the settings that go with it were tried on both halves of `quick`.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from common import (
    best_known,
    geometric_mean,
    hardware,
    instances,
    outside,
    refereed,
    run_baseline,
    table,
)

from mompda_planner import Scenario, load_scenario, solve


@dataclass(frozen=True)
class Row:
    family: str
    steps_per_task: int
    includes: Callable[[str, Scenario], bool]


SHARES = (1, 0.1)  # of B, that we get
ROWS = {
    "quick": Row("one_depot", 2_000, lambda _, scenario: len(scenario.tasks) >= 30),
    "small": Row("one_depot", 20_000, lambda _, scenario: len(scenario.tasks) <= 20),
    "long": Row("one_depot", 20_000, lambda _, scenario: len(scenario.tasks) >= 30),
    "mixed": Row("mixed_fleet", 20_000, lambda name, _: name[0] == "M"),
    "mixed-large": Row("mixed_fleet", 20_000, lambda name, _: name[0] == "L"),
}


@dataclass(frozen=True)
class Measure:
    ratio: float  # to the baseline
    gap: float  # to the best known


Result = tuple[float, float, *tuple[Measure, ...]]


def measure(path: Path, row: Row, records: dict[tuple[str, int], float]) -> Result:
    """Return B, the baseline's gap, and our measure at each share of B."""
    referee, scenario, known = outside("referee"), load_scenario(path), best_known()[path.stem]
    theirs, seconds = run_baseline(path, row.steps_per_task)
    robots = len(scenario.robots) if row.family == "mixed_fleet" else None
    measures = []
    for share in SHARES:
        ours = refereed(
            path, solve(scenario, time_limit=seconds * share, threads=1, seed=1, robots=robots)
        )
        measures.append(Measure(1 + referee.gap(ours, theirs), referee.gap(ours, known)))
        for size, ratio in referee.ratios(ours, known).items():
            records[path.stem, size] = min(ratio, records.get((path.stem, size), ratio))
    return seconds, referee.gap(theirs, known), *measures


def run(name: str, records: dict[tuple[str, int], float]) -> None:
    row = ROWS[name]
    halves: dict[str, list[Result]] = {"tuned": [], "held out": []}

    def rows() -> Iterator[list[str]]:
        for index, (instance, path) in enumerate(instances(row.family).items()):
            if row.includes(instance, load_scenario(path)):
                half = "held out" if index % 2 else "tuned"
                halves[half].append(measure(path, row, records))
                yield [instance, half, *cells(halves[half][-1:])]
        for half, results in (*halves.items(), ("both", halves["tuned"] + halves["held out"])):
            yield [f"**{name}: {len(results)} instances**", half, *cells(results)]

    ours = [f"{what} at {share:g} B" for share in SHARES for what in ("Ratio", "Gap")]
    table(["Instance", "Half", "B (s)", "Baseline's gap", *ours], rows())


def cells(results: list[Result]) -> list[str]:
    seconds, gaps, *ours = zip(*results, strict=True)
    texts = [f"{mean(seconds):.1f}", f"{mean(gaps):+.2%}"]
    for measures in ours:
        texts += [
            f"{geometric_mean(m.ratio for m in measures):.4f}",
            f"{mean(m.gap for m in measures):+.2%}",
        ]
    return texts


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(ROWS):
        sys.exit(__doc__)
    hardware()
    ratios: dict[tuple[str, int], float] = {}
    for row_name in sys.argv[1:] or ROWS:
        run(row_name, ratios)
    beaten = {key: ratio for key, ratio in sorted(ratios.items()) if ratio < 1 - 1e-6}
    print(f"\n{len(beaten)} of {len(ratios)} best known makespans were beaten:")
    table(
        ["Instance", "Robots", "Makespan", "Below the best known"],
        (
            [name, size, f"{ratio * best_known()[name][str(size)]:.7g}", f"{1 - ratio:.2%}"]
            for (name, size), ratio in beaten.items()
        ),
    )
