"""Whether the competitors keep up with DMOEA-εC only because they add a robot by copying a row.

Each runs again with a random row for the added robot. No other operator of theirs copies a row
within a matrix: first populations are random, and crossover resizes nothing. The repair does, as a
last resort, but dmoea-ec shares it.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from mompda_planner.study.comparison import compare
from mompda_planner.study.competitors import variation
from mompda_planner.study.design import load_study
from mompda_planner.study.indicators import Indicators
from mompda_planner.study.results import Store, run_trial
from mompda_planner.study.tables import markdown

PAPER_STUDY = Path(__file__).resolve().parent / "studies" / "paper.yaml"
REFERENCE = "dmoea-ec"
VARIANTS = {"nsga2": "nsga2, random row", "moead-dra": "moead-dra, random row"}


def random_row(search, matrix, row):
    return search.random_matrix(1)


def run_with_random_rows(trial, scenario):
    with patch.object(variation, "_added_row", random_row):
        return run_trial(trial, scenario)


def runs(study):
    """Yield each run's column, its trial, and the function that runs it."""
    for trial in replace(study, algorithms=[*VARIANTS, REFERENCE]).trials():
        yield trial.algorithm, trial, run_trial
        if variant := VARIANTS.get(trial.algorithm):
            stored_apart = replace(trial, recipe={**trial.recipe, "algorithm": variant})
            yield variant, stored_apart, run_with_random_rows


def hypervolumes(study, store):
    """Return them by instance and column, running only what the store lacks."""
    samples = {instance: {} for instance in study.instances}
    for column, trial, run in runs(study):
        scenario = study.instances[trial.instance]
        result = store.load(trial)
        if result is None:
            result = run(trial, scenario)
            store.save(trial, result)
        # Unlike the other indicators, it does not depend on the pool of fronts.
        hypervolume = Indicators(scenario, [result.front]).hypervolume(result.front)
        samples[trial.instance].setdefault(column, []).append(hypervolume)
    return samples


def print_table(samples, columns, reference):
    title = f"Hypervolume, against {reference}"
    print(markdown(compare(title, samples, columns, reference, higher_is_better=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", default=PAPER_STUDY)
    parser.add_argument(
        "--out", type=Path, required=True, help="as for `mompda study`, whose runs are reused"
    )
    options = parser.parse_args()
    samples = hypervolumes(load_study(options.study), Store(options.out / "runs"))
    pairs = VARIANTS.items()
    print_table(samples, [*(name for pair in pairs for name in pair), REFERENCE], REFERENCE)
    for competitor, variant in pairs:
        print_table(samples, [competitor, variant], competitor)
