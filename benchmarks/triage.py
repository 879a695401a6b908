"""The least damage: against the annealer, at size, and in a live mission.

usage: triage.py [baseline] [generated] [size] [live] [--seeds N]
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from common import SHARED, geometric_mean, hardware, outside, table
from missions import bad_day

from mompda_planner import Plan, Scenario, load_scenario, solve
from mompda_planner.formats.results.front_file import plan_to_tree
from mompda_planner.formats.scenarios.scenario_tree import scenario_to_tree
from mompda_planner.mission.settings import Settings

sys.path.append(str(Path(__file__).resolve().parents[1] / "test" / "support"))
from closed_loop import Loop

PARTS = ("baseline", "generated", "size", "live")
GENERATED = [(25, 8, "alike"), (80, 20, "alike"), (60, 15, "unlike"), (25, 8, "tanks")]
LARGE = 1000, 200, 1


def refereed(scenario: Scenario, plan: Plan) -> float:
    tree = plan_to_tree(plan, True)
    return outside("timetable_referee").check_plan(scenario_to_tree(scenario), tree)


def whole_fleet(scenario: Scenario, seconds: float, seed: int) -> float:
    front = solve(scenario, time_limit=seconds, threads=1, robots=len(scenario.robots), seed=seed)
    return refereed(scenario, front[-1])


def spread(ratios: Sequence[float]) -> str:
    return f"{geometric_mean(ratios):.3f} ({max(ratios):.3f})"


def against_baseline(scenarios: Sequence[Scenario], seeds: int) -> Iterator[list[str]]:
    outside("refill")
    spec = spec_from_file_location("annealer", SHARED / "baseline" / "triage.py")  # has our name
    spec.loader.exec_module(annealer := module_from_spec(spec))
    all_equal, all_tenth = [], []
    with tempfile.TemporaryDirectory() as scratch:
        built = annealer.build(Path(scratch))
        for scenario in scenarios:
            damage, seconds = annealer.run(built, scenario_to_tree(scenario))
            equal, tenth = (
                [whole_fleet(scenario, share * seconds, seed) / damage for seed in range(seeds)]
                for share in (1, 0.1)
            )
            all_equal += equal
            all_tenth += tenth
            yield [scenario.name, f"{damage:.4g}", f"{seconds:.1f} s", spread(equal), spread(tenth)]
    yield ["All", "", "", spread(all_equal), spread(all_tenth)]


def chosen_quickly(kind: str, seed: int) -> None:
    """Print the default choice's robots and damage after 2 s, and the peak megabytes."""
    scenario = bad_day(*LARGE, kind)
    plan = solve(scenario, time_limit=2, threads=1, choose="knee", seed=seed).choose("knee")
    damage = refereed(scenario, plan)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps([plan.robots_used, damage, megabytes]))


def at_size(kind: str, seeds: int) -> Iterator[list[object]]:
    command = [sys.executable, __file__, "--quick", kind]
    runs = [json.loads(subprocess.check_output([*command, str(seed)])) for seed in range(seeds)]
    best = whole_fleet(bad_day(*LARGE, kind), 60, 0)
    for seed, (robots, damage, megabytes) in enumerate(runs):
        yield [kind, seed, robots, f"{damage / best:.3f}", f"{megabytes:.0f} MB"]


def live(seeds: int) -> Iterator[list[object]]:
    """The planner has its default limits, and the simulated fleet waits for each search."""
    day = load_scenario(SHARED / "inputs" / "live" / "bad_day.yaml")
    weights = {"school": 50, "houses": 10, "forest": 1}
    day = replace(day, tasks=[replace(t, weight=weights[t.id[:6]]) for t in day.tasks])
    for seed in range(seeds):
        loop = Loop(day, Settings(threads=1, seed=seed, objective="damage", horizon=3600))
        verdict = loop.run()
        assert verdict.ok, verdict.detail
        first, *later = loop.plans
        changes = [change for plan in later for change in plan.changes]
        given_up = sum(change.startswith("given up") for change in changes)
        ratio = f"{verdict.replayed_damage / first.damage:.3f}"
        yield [seed, ratio, len(loop.plans), given_up, len(changes) - given_up]


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=PARTS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--quick", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.quick:
        chosen_quickly(options.quick[0], int(options.quick[1]))
        return
    hardware()
    header = ["Mission", "The annealer's damage", "Its time", "Ours over it", "In a tenth"]
    if "baseline" in options.parts:
        paths = sorted((SHARED / "instances" / "triage").glob("*.json"))
        table(header, against_baseline(list(map(load_scenario, paths)), options.seeds))
    if "generated" in options.parts:
        scenarios = [bad_day(tasks, robots, 7, kind) for tasks, robots, kind in GENERATED]
        table(header, against_baseline(scenarios, options.seeds))
    if "size" in options.parts:
        header = ["Fleet", "Seed", "Robots", "After 2 s, over the best after 60 s", "Peak memory"]
        table(header, (row for kind in ("alike", "tanks") for row in at_size(kind, options.seeds)))
    if "live" in options.parts:
        header = ["Seed", "Real damage over the first plan's", "Plans", "Given up", "Taken up"]
        table(header, live(options.seeds))


if __name__ == "__main__":
    main()
