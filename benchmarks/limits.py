"""What ways home, deadlines and supplies cost, beside the last release that had two planners.

Both versions run in turn, on one thread, and a referee passes each plan. A cell has the geometric
mean of the seeds and, in brackets, the worst. The brute force's and the annealer's answers are
cached in .build/benchmarks: delete its folder `annealer` to measure that one's time again.
"""

import argparse
import json
import math
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import missions
import supplies
from brute_force import brute_force
from common import SHARED, best_known, cached, geometric_mean, hardware, instances, outside
from planners import Planner, Result, refereed
from release import ROOT
from side_by_side import Bench, Ratios, Row, cells, lateness, over, pooled, spread
from solve_worker import plan_tree

from mompda_planner import Plan, Scenario, load_scenario
from mompda_planner.formats.scenarios.scenario_tree import scenario_to_tree

RELEASE = "f53e28b"
ALL = "All"

ANNEALER_STEPS_A_TASK = 10_000
DEADLINES_1000_MET_IN = 1171  # seconds, by a plan that was made without its deadlines
SECONDS_BY_TASKS = {30: 0.5, 100: 1, 300: 1, 1000: 2}  # for the plan that sets the deadlines
# Each is the kind, and the numbers of tasks, robots and stations.
SUPPLIED_SHAPES = (
    ("carts", 30, 4, 2),
    ("carts", 60, 10, 3),
    ("drones", 10, 12, 3),
    ("drones", 20, 25, 3),
)
SMALL_MISSIONS = (
    "10_EC_RCL_2-5_5-8",
    "15_C_RCL_2-5_10-20",
    "20_EC_CL_5-8_2-5",
    "30_C_R_2-5_10-20",
    "40_C_CL_2-5_5-8",
    "60_C_R_2-5_2-5",
    "80_EC_R_5-8_2-5",
    "120_EC_RCL_5-8_5-8",
    "S_5_20_4.36",
    "S_17_23_1.71",
    "M_20_40_3.61",
    "M_30_30_1.04",
    "L_60_60_1.02",
    "L_80_40_2.25",
)
LARGE_FLEETS = {
    "towns_300": 100,
    "hot_spots_920": 100,
    "plain_1000": 300,
    "hot_spots_1906": 150,
    "pr1002": 1,
    "pr2392": 1,
}


def shared(pattern: str) -> dict[str, Scenario]:
    outside("timetable_referee")
    paths = sorted(SHARED.glob(f"instances/{pattern}.json"))
    return {path.stem: load_scenario(path) for path in paths}


def record(name: str, scenario: Scenario) -> float:
    return best_known()[name][str(len(scenario.robots))]


def quotients(makespans: Ratios) -> Ratios:
    """Return this checkout's makespans over each earlier version's, seed by seed."""
    *earlier, now = makespans
    return [[new / old for new, old in zip(now, column, strict=True)] for column in earlier]


def round_trips(bench: Bench) -> None:
    def published() -> Iterator[Row]:
        rows = []
        for name, scenario in shared("round_trips/*").items():
            rows.append(over(bench.whole_fleet(scenario, 5), record(name, scenario)))
            yield [name, *map(spread, rows[-1])]
        yield [ALL, *map(spread, pooled(rows))]

    def generated() -> Iterator[Row]:
        for seed, (tasks, robots, towns) in enumerate([(100, 3, 0), (400, 8, 12), (1000, 20, 0)]):
            scenario = missions.round_trip(tasks, robots, seed, towns=towns)
            makespans = over(bench.whole_fleet(scenario, 5), 1)
            means = [f"{geometric_mean(column):,.0f} s" for column in makespans]
            yield [scenario.name, *means, *map(spread, quotients(makespans))]

    bench.table(["Round trips in 5 s, over the record"], published())
    bench.table(["Generated round trips in 5 s"], generated(), compared=True)


def deadlines(bench: Bench) -> None:
    """Each seed has a mission of its own. This checkout's plan sets both versions' deadlines."""

    def of_size(
        tasks: int, seconds: float, make: Callable[..., Scenario] = missions.growing
    ) -> Iterator[tuple[Row, Ratios, list[list[Result]]]]:
        plain = {seed: make(tasks, seed=seed) for seed in bench.seeds}
        first = {seed: bench.planners[-1].whole_fleet(plain[seed], seconds, seed) for seed in plain}

        def again(share: float, slack: float, planner: Planner, seed: int) -> Result:
            due = missions.with_deadlines(plain[seed], first[seed].completions, share, slack, seed)
            return planner.whole_fleet(due, 2 * seconds, seed + 1000)

        for share, slack in product((0.1, 1), (0.1, 0.5)):
            runs = bench.each(partial(again, share, slack))
            ratios = [
                [new.makespan / old.makespan for new, old in zip(its, first.values(), strict=True)]
                for its in runs
            ]
            yield [tasks, f"{2 * seconds:g} s", f"{share:.0%}", f"{slack:.0%}"], ratios, runs

    def rows() -> Iterator[Row]:
        every_ratio, every_run = [], []
        for tasks, seconds in SECONDS_BY_TASKS.items():
            for head, ratios, runs in of_size(tasks, seconds * bench.scale):
                every_ratio.append(ratios)
                every_run.append(runs)
                yield [*head, *cells(ratios, runs)]
        late = [sum(result.late_tasks > 0 for result in its) for its in pooled(every_run)]
        totals = zip(pooled(every_ratio), late, strict=True)
        yield [ALL, "", "", "", *(f"{spread(ratios)}, late plans: {n}" for ratios, n in totals)]
        runs = bench.whole_fleet(shared("deadlines/deadlines_1000")["deadlines_1000"], 4)
        head = [f"deadlines_1000, over {DEADLINES_1000_MET_IN:,} s", f"{4 * bench.scale:g} s"]
        yield [*head, "10%", "", *cells(over(runs, DEADLINES_1000_MET_IN), runs)]

    bench.table(["Tasks; over the plan without deadlines", "Budget", "Due", "Slack"], rows())
    trips = of_size(200, 0.5 * bench.scale, partial(missions.round_trip, robots=4))
    bench.table(
        ["Round trips of 4 robots; likewise", "Budget", "Due", "Slack"],
        ([*head, *cells(ratios, runs)] for head, ratios, runs in trips),
    )


def late(bench: Bench) -> None:
    def cell(results: Sequence[Result]) -> str:
        makespan = geometric_mean(result.makespan for result in results)
        return f"{makespan:,.0f} s{lateness(results) or ', none late'}"

    rows = (
        [name, len(scenario.robots), *map(cell, bench.whole_fleet(scenario, 1))]
        for name, scenario in shared("deadlines/late_*").items()
    )
    bench.table(["Tight deadlines in 1 s", "Robots"], rows)


def annealed(scenario: Scenario, scale: float) -> tuple[float, float]:
    """Return the refilling annealer's makespan, and a tenth of its CPU seconds."""
    tree, steps = scenario_to_tree(scenario), math.ceil(ANNEALER_STEPS_A_TASK * scale)

    def run() -> tuple[float, float]:
        refill = outside("refill")
        with tempfile.TemporaryDirectory() as folder:
            return refill.run(refill.build(Path(folder)), tree, steps)

    makespan, seconds = cached("annealer", json.dumps([tree, steps]), run)
    return makespan, seconds / 10


def supplied(bench: Bench) -> None:
    def rows(scenarios: dict[str, Scenario]) -> Iterator[Row]:
        ratios = {}
        for name, scenario in scenarios.items():
            makespan, seconds = annealed(scenario, bench.scale)
            runs = bench.whole_fleet(scenario, seconds / bench.scale)  # it is scaled already
            ratios[name] = over(runs, makespan)
            yield [name, f"{makespan:,.0f} s", f"{seconds:.2f} s", *cells(ratios[name], runs)]
        yield [ALL, "", "", *map(spread, pooled(ratios.values()))]
        if ratios.pop("X-n129-k18", None):  # the release's published mean is of the other seven
            yield [f"{ALL} but X-n129-k18", "", "", *map(spread, pooled(ratios.values()))]

    made = [supplies.generated(*shape, seed) for seed, shape in enumerate(SUPPLIED_SHAPES)]
    columns = ["The annealer", "A tenth of its time"]
    bench.table(["Supplied, over the annealer", *columns], rows(shared("supplied/*")))
    bench.table(["Generated, over the annealer", *columns], rows({s.name: s for s in made}))


def seeds(bench: Bench, default_budget: bool) -> None:
    def cell(results: Sequence[Result]) -> str:
        best, worst = (end(result.makespan for result in results) for end in (min, max))
        return f"{worst / best:.3f} ({best:,.0f} to {worst:,.0f} s){lateness(results)}"

    def rows() -> Iterator[Row]:
        for name in ("drones_12", "two_kinds_24"):
            scenario = shared(f"supplied/{name}")[name]
            tenth = annealed(scenario, bench.scale)[1] / bench.scale
            for seconds in [tenth, 1, *[None] * default_budget]:
                budget = f"{seconds * bench.scale:.2f} s" if seconds else "The default"
                yield [name, budget, *map(cell, bench.whole_fleet(scenario, seconds))]

    bench.table([f"Worst over best of {len(bench.seeds)} seeds", "Budget"], rows())


def tiny(bench: Bench, count: int) -> None:
    """The fastest plan of the whole front, with the default budget. Mission n is `tiny(n)`."""
    scenarios = {str(number): missions.tiny(number) for number in range(count)}
    runs = {
        name: bench.each(partial(_with_default_budget, scenario))
        for name, scenario in scenarios.items()
        if brute_force(scenario).plan
    }
    relay = load_scenario(SHARED / "inputs" / "tiny_relay.json")
    relay_runs = bench.each(partial(_with_default_budget, relay))
    for interleaves, plans in ((False, "that do not interleave tasks"), (True, "of any kind")):
        found = {name: brute_force(scenarios[name], interleaves=interleaves) for name in runs}
        optima = {n: _refereed_makespan(scenarios[n], b.plan) for n, b in found.items() if b.plan}
        exhaustive = sum(found[name].exhaustive for name in optima)
        rows = _against_optima({name: runs[name] for name in optima}, optima, len(bench.planners))
        optimum = _refereed_makespan(relay, brute_force(relay, interleaves=interleaves).plan)
        rows.append(
            [f"tiny_relay, over {optimum:.1f} s", *cells(over(relay_runs, optimum), relay_runs)]
        )
        header = (
            f"Against plans {plans}: {len(optima)} tiny missions ({exhaustive} fully enumerated)"
        )
        bench.table([header], rows)


def _refereed_makespan(scenario: Scenario, plan: Plan | None) -> float:
    assert plan, f"the brute force has no plan for {scenario.name}"
    checked = refereed(scenario, plan_tree(plan))
    assert not checked.late_tasks, f"the brute force is late on {scenario.name}"
    return checked.makespan


def _against_optima(
    runs: dict[str, list[list[Result]]], optima: dict[str, float], versions: int
) -> list[Row]:
    """A mission counts as a failure if any seed fails."""

    def missions_where(fails: Callable[[Result, float], bool]) -> Iterator[str]:
        for column in range(versions):
            found = [n for n in runs if any(fails(r, optima[n]) for r in runs[n][column])]
            named = ", ".join(found[:8]) + ", …" * (len(found) > 8)
            yield f"{len(found)} (missions {named})" if found else "0"

    def longer_than(ratio: float) -> Callable[[Result, float], bool]:
        return lambda r, best: not r.late_tasks and ratio * best < r.makespan < math.inf

    on_time = pooled(
        [[r.makespan / optima[n] for r in its if _is_on_time(r)] for its in runs[n]] for n in runs
    )
    return [
        ["Over brute force, where on time", *map(spread, on_time)],
        ["Over 1.02", *missions_where(longer_than(1.02))],
        ["Over 1.05", *missions_where(longer_than(1.05))],
        ["Late", *missions_where(lambda r, _: r.late_tasks > 0)],
        ["No plan", *missions_where(lambda r, _: r.makespan == math.inf)],
        ["A false floor", *missions_where(_has_false_floor)],
    ]


def _with_default_budget(scenario: Scenario, planner: Planner, seed: int) -> Result:
    return planner.best(scenario, seed=seed)


def _is_on_time(result: Result) -> bool:
    return result.makespan < math.inf and not result.late_tasks


def _has_false_floor(result: Result, best: float) -> bool:
    """Return whether this plan is under its floor, or the best one under the whole fleet's."""
    return max(result.floor / result.makespan, result.fleet_floor / best) > 1 + 1e-9


def floors(bench: Bench) -> None:
    scenarios = shared("supplied/*")
    known = {name: record(name, scenario) for name, scenario in scenarios.items()}
    scenarios["water_drones"] = load_scenario(ROOT / "config" / "examples" / "water_drones.yaml")

    def cell(name: str, results: Sequence[Result]) -> str:
        false = any(
            _has_false_floor(r, min(r.makespan, known.get(name, math.inf))) for r in results
        )
        ratios = [
            result.makespan / result.floor if result.floor else math.inf for result in results
        ]
        return spread(ratios) + lateness(results) + ", a false floor" * false

    rows = (
        [name, *(cell(name, results) for results in bench.whole_fleet(scenario, 1))]
        for name, scenario in scenarios.items()
    )
    bench.table(["The fastest plan in 1 s, over its floor"], rows)


def overrun(bench: Bench) -> None:
    """Cells are medians. The budget is never scaled."""
    limited = supplies.generated("drones", 5000, 1000, 50, 1)
    pair = limited, missions.without_limits(limited)

    def command(planner: Planner, seed: int) -> list[float]:
        return [planner.command_seconds(s, "--time", 0.25, "--seed", seed) for s in pair]

    def call(planner: Planner, seed: int) -> list[float]:
        return [planner.best(s, time_limit=0.25, seed=seed).wall_seconds for s in pair]

    rows = (
        [name, *map(_quotient_of_medians, bench.each(measure))]
        for name, measure in (("`mompda plan --time 0.25`", command), ("`solve`", call))
    )
    bench.table([f"Wall time with supplies over without: {limited.name}"], rows)


def _quotient_of_medians(pairs: Sequence[Sequence[float]]) -> str:
    above, below = map(median, zip(*pairs, strict=True))
    return f"{above / below:.2f} ({above:.2f} s over {below:.2f} s)"


def scaling(bench: Bench) -> None:
    """Cells are medians."""
    scenario = shared("deadlines/deadlines_1000")["deadlines_1000"]
    budgets = [math.ceil(count * bench.scale) for count in (100_000, 1_000_000, 10_000_000)]

    def seconds(options: dict[str, object], planner: Planner, seed: int) -> list[float]:
        runs = [planner.best(scenario, evaluations=n, seed=seed, **options) for n in budgets]
        assert all(run.evaluations >= n for run, n in zip(runs, budgets, strict=True))
        return [run.cpu_seconds for run in runs]

    def rows() -> Iterator[Row]:
        for name, options in (
            ("300 robots alone", {"robots": 300}),
            ("The front, for `robots:300`", {"choose": "robots:300"}),
        ):
            measured = bench.each(partial(seconds, options))
            for step in range(1, len(budgets)):
                pairs = [[(run[step], run[step - 1]) for run in its] for its in measured]
                counts = f"{budgets[step]:,} over {budgets[step - 1]:,}"
                yield [name, counts, *map(_quotient_of_medians, pairs)]

    bench.table(["CPU time on deadlines_1000", "Evaluations"], rows())


def unlimited(bench: Bench) -> None:
    """Planners' cells are over the best known. The last compares every fleet size of the fronts."""

    def front(name: str, seconds: float, planner: Planner, seed: int) -> dict[int, float]:
        options = {"time_limit": seconds * bench.scale, "robots": LARGE_FLEETS.get(name)}
        return planner.front(instances()[name], seed=seed, **options)

    def rows(names: Sequence[str], seconds: float) -> Iterator[Row]:
        every = []
        for name in names:
            known = best_known()[name]
            if name in LARGE_FLEETS:
                known = {size: known[size] for size in [str(LARGE_FLEETS[name])]}
            *earlier, now = fronts = bench.each(partial(front, name, seconds))
            gaps = [[1 + outside("referee").gap(one, known) for one in its] for its in fronts]
            every.append(gaps + [list(map(_front_quotient, now, its)) for its in earlier])
            yield [name, *map(spread, every[-1])]
        yield [ALL, *map(spread, pooled(every))]

    small, large = rows(SMALL_MISSIONS, 1), rows(list(LARGE_FLEETS), 2)
    bench.table(["Without limits, whole fronts in 1 s"], small, compared=True)
    bench.table(["Without limits, one fleet size in 2 s"], large, compared=True)


def _front_quotient(new: dict[int, float], old: dict[int, float]) -> float:
    """Return the geometric mean, over the fleet sizes for which both fronts have a plan."""

    def within(front: dict[int, float], robots: int) -> float:
        return min(makespan for size, makespan in front.items() if size <= robots)

    sizes = [size for size in new | old if size >= max(min(new), min(old))]
    return geometric_mean(within(new, size) / within(old, size) for size in sizes)


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        "round-trips": round_trips,
        "deadlines": deadlines,
        "late": late,
        "supplied": supplied,
        "seeds": lambda bench: seeds(bench, options.default_budget),
        "tiny": lambda bench: tiny(bench, options.missions),
        "floors": floors,
        "overrun": overrun,
        "scaling": scaling,
        "unlimited": unlimited,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all"
    )
    parser.add_argument("--seeds", type=int, default=3, help="how many (default 3)")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--no-release", action="store_true", help="measure only this checkout")
    parser.add_argument("--scale", type=float, default=1, help="of the budgets, for a quick look")
    parser.add_argument("--missions", type=int, default=500, help="how many, for tiny")
    parser.add_argument("--default-budget", action="store_true", help="add it to the part seeds")
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in parts]:
        parser.error(f"there is no part {unknown[0]!r}: choose from {', '.join(parts)}")
    if min(options.seeds, options.scale, options.missions) <= 0:
        parser.error("--seeds, --scale and --missions must be positive")

    hardware()
    with ExitStack() as stack:
        versions = ["now"] if options.no_release else [RELEASE, "now"]
        planners = [stack.enter_context(Planner(version)) for version in versions]
        first = options.first_seed
        bench = Bench(planners, range(first, first + options.seeds), options.scale)
        for name in options.parts or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
