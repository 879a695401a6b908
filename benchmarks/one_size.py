"""How much sooner two threads reach the same makespan at one fleet size.

One run says little, since seeds differ by about as much as twice the time gains. So each thread
count gets three budgets and many seeds, taken in turn, and the speed-up is the factor on the two
threads' times that lays both sets of results on one curve.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from common import best_known, hardware, instances, refereed, table
from large import makespan
from release import RELEASE

from mompda_planner import load_scenario, solve

NAME, ROBOTS, SEEDS = "hot_spots_1906", 150, 100
REFEREED = 10  # seeds; a replay takes about as long as the search
RUNS = [
    (threads, seconds / pace) for seconds in (0.5, 1, 2) for threads, pace in ((1, 1), (2, 1.6))
]
PATH, BEST = instances()[NAME], best_known()[NAME][str(ROBOTS)]
SCENARIO = load_scenario(PATH)


def solved(threads, seconds, seed):
    return solve(SCENARIO, robots=ROBOTS, threads=threads, time_limit=seconds, seed=seed)


def over_best(threads, seconds, seed):
    front = solved(threads, seconds, seed)
    if seed < REFEREED:
        refereed(PATH, front)
    return front[-1].makespan / BEST


def speed_up(ratios):
    """Fit a parabola in the logarithm of time to the mean of each run's column."""
    means = ratios.mean(axis=0)

    def misfit(factor):
        times = np.log([seconds * (factor if threads == 2 else 1) for threads, seconds in RUNS])
        return np.square(np.polyval(np.polyfit(times, means, 2), times) - means).sum()

    return min(np.arange(0.5, 3, 0.01), key=misfit)


def evaluation_gains(seeds=10):
    """Return two threads' evaluations over one's, in one search and in two separate ones."""

    def count(threads, seed):
        return solved(threads, 1, seed).run.evaluations

    with ThreadPoolExecutor(2) as pool:
        alone, together, apart = np.sum(
            [
                [count(1, n), count(2, n), sum(pool.map(count, [1, 1], [n, n]))]
                for n in range(seeds)
            ],
            axis=0,
        )
    return together / alone, apart / alone


def mean_and_error(values):
    return f"{np.mean(values):.3f} ± {np.std(values, ddof=1) / len(values) ** 0.5:.3f}"


def released(threads, seconds):
    options = {"robots": ROBOTS, "threads": threads, "time_limit": seconds}
    return [makespan(RELEASE, NAME, seed=seed, **options) / BEST for seed in range(3)]


if __name__ == "__main__":
    hardware()
    ratios = np.array([[over_best(*run, seed) for run in RUNS] for seed in range(SEEDS)])
    table(
        ["Threads", "Seconds", f"Over the best known: {RELEASE}", "now"],
        (
            [*run, mean_and_error(released(*run)), mean_and_error(column)]
            for run, column in zip(RUNS, ratios.T, strict=True)
        ),
    )
    rng = np.random.default_rng(0)
    error = np.std([speed_up(rng.choice(ratios, SEEDS)) for _ in range(200)])
    print(f"\nTwo threads are {speed_up(ratios):.2f} ± {error:.2f} times sooner.")
    together, apart = evaluation_gains()
    print(
        f"They make {together:.2f} times the evaluations; two separate searches make {apart:.2f}."
    )
