"""Replay every plan of a front independently, and optionally stress one."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import counted
from .options import policy_options, scenario_options
from .stored_front import with_current_times
from .terminal import say

if TYPE_CHECKING:
    from ..formats.results.front_file import StoredFront
    from ..model.plan import Plan
    from ..model.scenario import Scenario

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
    from ..model.errors import listed
    from ..model.outcome import as_planned_for
    from ..replay.stress import stress
    from ..report.tables import stress_table
    from .traffic import NO_TRACKS, has_traffic

    scenario, stored = scenario_options.load(options), load_stored_front(options.front)
    stored = with_current_times(stored, scenario)
    front = stored.front
    stated, scenario = scenario.horizon, as_planned_for(scenario, front[-1])
    if stated and stated != scenario.horizon:
        say(f"warning: the front was not planned for the scenario's horizon of {stated:g} s")
    planned = scenario.with_margin(front.run.margin).with_reserve(front.run.reserve)
    failures = list(_failures(planned, stored))
    for plan, fault in failures:
        print(
            f"Verification FAILED for the plan with {counted(plan.robots_used, 'robot')}: {fault}"
        )
    if failures:
        if options.stress is not None:
            print("No stress test was run: it needs plans that pass, deadlines included")
        return 1
    verdict = f"Verification passed: {counted(len(front), 'plan')} replayed to the times claimed"
    if scenario.by_damage:
        verdict += ", and to the damage" + (
            f" up to {scenario.horizon:g} s" if scenario.horizon else ""
        )
    if front.late_plans:
        verdict += f", as did {counted(len(front.late_plans), 'late plan')} for fewer robots"
    if front.run.margin:
        verdict += f", at growth rates {100 * front.run.margin:g}% higher than the scenario's"
    if stored.driven:
        verdict += "; the chosen plan's tracks touch no wall and no other robot, and never deadlock"
    print(verdict)
    if has_traffic(scenario) and not stored.driven:
        say(f"warning: {NO_TRACKS}")
    chosen = stored.driven or stored.chosen or front[-1]
    unfinished = [t.id for t in scenario.tasks if t.id in chosen.left and not scenario.may_leave(t)]
    if unfinished:
        print(f"The mission is not finished, as the front says: it leaves {listed(unfinished)}")
    if options.stress is not None:
        if stored.driven:
            print("The stress test is of the front's plan, whose times ignore traffic")
        plan = (
            front.choose(policy_options.read(options.choose or "knee", scenario.start))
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
    return 1 if unfinished else 0


def _failures(scenario: "Scenario", stored: "StoredFront") -> Iterator[tuple["Plan", str]]:
    """Yield each plan that fails, and why."""
    from ..model.deadlines import without_deadlines
    from ..replay.verification import verify_the_rest as verify

    if stored.driven and not (verdict := verify(scenario, stored.driven)).ok:
        yield stored.driven, f"in traffic, {verdict.detail}"
    for plan in stored.front.late_plans:
        # A plan that is only kept beside the front may be late where it says that it is.
        excused = () if plan is stored.chosen and not stored.driven else plan.late_tasks
        if not (verdict := verify(without_deadlines(scenario, excused), plan)).ok:
            yield plan, verdict.detail
    best = math.inf  # of the plans that pass, which are all on time
    for plan in sorted(stored.front, key=lambda plan: (plan.robots_used, plan.score.objective)):
        # It is the tracks that must be on time, and they can be quicker than their plan.
        excused = plan.late_tasks if stored.driven else ()
        if not (verdict := verify(without_deadlines(scenario, excused), plan)).ok:
            yield plan, verdict.detail
        elif excused:
            continue
        elif plan.score.objective > best and not stored.stepped:
            better = "does less damage" if scenario.by_damage else "is faster"
            yield plan, f"it is dominated: a plan with no more robots {better}"
        else:
            best = plan.score.objective
