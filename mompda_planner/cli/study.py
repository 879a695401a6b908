"""Compare algorithms over instances and seeds. Run it again to carry on."""

import argparse
from pathlib import Path

from ..installation import path_or_example
from ..model import checks
from ..model.errors import counted
from .terminal import say

EXAMPLES = (
    "mompda study small_study --out study",
    "mompda study mine.yaml --out study --scheduler tcp://127.0.0.1:8786",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY.yaml", help="or small_study, the bundled one")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")
    where.add_argument(
        "--workers", type=int, metavar="N", help="processes on this machine; by default one a core"
    )


def run(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    from ..formats.text.files import check_writable
    from ..search.solver import MAX_THREADS, available_cores
    from ..study.cluster import connected, run_trials
    from ..study.design import load_study
    from ..study.results import Store
    from ..study.summary import summarise

    workers = (
        available_cores()
        if options.workers is None
        else checks.whole("--workers", options.workers, 1, MAX_THREADS)
    )
    study, store = load_study(path_or_example(options.study)), Store(options.out / "runs")
    check_writable(options.out / "runs")
    trials = {trial.key: trial for trial in study.trials()}
    results = {key: result for key, trial in trials.items() if (result := store.load(trial))}
    missing = [trial for key, trial in trials.items() if key not in results]
    say(f"{counted(len(trials), 'run')}: {len(results):,} stored, {len(missing):,} to do")
    failures = []
    if missing:
        with connected(options.scheduler, min(workers, len(missing))) as client:
            outcomes = run_trials(client, missing, study.instances)
            for trial, outcome in tqdm(
                outcomes, total=len(trials), initial=len(results), unit="run", disable=None
            ):
                if isinstance(outcome, str):
                    failures.append(
                        f"{trial.algorithm} on {trial.instance}, seed {trial.seed}: {outcome}"
                    )
                else:
                    store.save(trial, outcome)
                    results[trial.key] = outcome
    print(summarise(study, results, options.out))
    say(f"Wrote the tables and plots to {options.out}")
    for failure in sorted(failures):
        say(f"failed, and left out of the tables: {failure}")
    return 1 if failures else 0
