"""Replay every plan of a front independently, and optionally stress one."""

import argparse
from pathlib import Path

from ..model.errors import counted
from .options import scenario_options
from .stored_front import with_current_times

EXAMPLES = ("mompda verify wildfire result/front.json --stress 0.1",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser)
    parser.add_argument("front", type=Path, metavar="FRONT.json")
    parser.add_argument(
        "--stress",
        type=float,
        metavar="SHARE",
        help="replay with rates, speeds and drains off by up to this share",
    )
    parser.add_argument(
        "--choose", metavar="POLICY", help="the plan to stress; by default the one that was chosen"
    )
    parser.add_argument(
        "--runs", type=int, default=1000, metavar="N", help="of the stress test (default 1000)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the stress test")


def run(options: argparse.Namespace) -> int:
    from ..formats.results.front_file import load_stored_front
    from ..replay.stress import stress
    from ..replay.verification import verify
    from ..report.tables import stress_table

    scenario, stored = scenario_options.load(options), load_stored_front(options.front)
    stored = with_current_times(stored, scenario)
    front, failures, fastest = stored.front, 0, float("inf")
    planned = scenario.with_margin(front.run.margin).with_reserve(front.run.reserve)
    for plan in sorted(front, key=lambda plan: (plan.robots_used, plan.makespan)):
        verdict = verify(planned, plan)
        fault = (
            verdict.detail
            if not verdict.ok
            else "it is dominated: a plan with no more robots is faster"
            * (plan.makespan > fastest and not stored.stepped)
        )
        if fault:
            failures += 1
            print(
                f"Verification FAILED for the plan with {counted(plan.robots_used, 'robot')}: "
                f"{fault}"
            )
        else:
            fastest = plan.makespan
    if failures:
        return 1
    margin = f", at growth rates {100 * front.run.margin:g}% higher than the scenario's" * (
        front.run.margin > 0
    )
    print(
        f"Verification passed: {counted(len(front), 'plan')} replayed to the times claimed{margin}"
    )
    if options.stress is not None:
        plan = (
            front.choose(options.choose or "knee")
            if options.choose or not stored.chosen
            else stored.chosen
        )
        print(
            stress_table(
                stress(
                    scenario,
                    plan,
                    options.stress,
                    runs=options.runs,
                    seed=options.seed,
                    reserve=front.run.reserve,
                ),
                plan,
                options.stress,
                limited=scenario.limited,
            )
        )
    return 0
