"""Evaluations a second on two threads against one, and Dask's two workers against one."""

import subprocess
import sys
import time
from statistics import median

from common import hardware

from mompda_planner import solve
from mompda_planner.study.cluster import connected, run_trials
from mompda_planner.study.design import Study
from mompda_planner.study.generator import generate


def rate(threads, seed):
    run = solve(generate(60), time_limit=1.5, threads=threads, seed=seed).run
    return run.evaluations / run.seconds


def study_seconds(workers):
    """Return the time for 24 runs on a real scheduler, once its workers have loaded the package."""
    address, dask = "tcp://127.0.0.1:18786", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        [*dask, "scheduler", "--port", "18786", *local],
        *[[*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]] * workers,
    ]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    study = Study("", {"i": generate(30)}, ["dmoea-ec"], "dmoea-ec", range(24), 10_000, None)
    try:
        with connected(address, workers) as client:
            client.wait_for_workers(workers)
            list(run_trials(client, list(study.trials())[:4], study.instances))
            start = time.monotonic()
            assert not any(
                isinstance(outcome, str)
                for _, outcome in run_trials(client, list(study.trials()), study.instances)
            )
            return time.monotonic() - start
    finally:
        for process in processes[::-1]:
            process.terminate()
            process.wait()


if __name__ == "__main__":
    hardware()
    print(
        "60 tasks: two threads make "
        f"{median(rate(2, seed) / rate(1, seed) for seed in range(3)):.2f} times the evaluations "
        "a second",
        flush=True,
    )
    print(
        f"A study: two workers are {study_seconds(1) / study_seconds(2):.2f} times as fast as one"
    )
