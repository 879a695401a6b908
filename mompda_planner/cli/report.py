"""Make report.html, the schedule and the figures again from a stored front."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..installation import path_or_example
from ..model.errors import InfeasibleError, InputError, counted
from .options import flight_options
from .stored_front import with_current_times
from .terminal import say

EXAMPLES = ("mompda report result/front.json --choose fastest --figures svg",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        help="only for a front that does not hold its own",
    )
    parser.add_argument(
        "front", type=Path, metavar="FRONT.json", help="or the folder that holds it"
    )
    parser.add_argument("--choose", metavar="POLICY", help="by default the plan that was chosen")
    parser.add_argument("--out", type=Path, metavar="DIR", help="by default the front's folder")
    parser.add_argument(
        "--figures", choices=["png", "svg"], help="also write each panel of plan.png apart"
    )
    flight_options.add_arguments(parser)


def run(options: argparse.Namespace) -> int:
    from ..formats.results.front_file import load_stored_front
    from ..formats.scenarios.scenario_file import load_scenario
    from ..model.deadlines import for_chosen, without_deadlines
    from ..model.front import every_plan
    from ..replay.verification import verify
    from ..report.folder import save_views
    from .traffic import NO_TRACKS, choose, has_traffic

    path = options.front / "front.json" if options.front.is_dir() else options.front
    stored = load_stored_front(path)
    scenario = (
        load_scenario(path_or_example(options.scenario)) if options.scenario else stored.scenario
    )
    if scenario is None:
        raise InputError(
            f"{path} holds no scenario: name one, as in mompda report SCENARIO FRONT.json"
        )
    heights = flight_options.read(options, scenario)
    stored = with_current_times(stored, scenario)
    front, policy = stored.front, options.choose or stored.policy or "knee"
    planned = scenario.with_margin(front.run.margin)
    # A late plan is worth looking at too.
    planned = without_deadlines(planned, [task.id for task in planned.tasks])
    for plan in (*every_plan(front), *filter(None, [stored.driven])):
        if not (verdict := verify(planned, plan)).ok:
            raise InfeasibleError(
                f"{path}: the plan with {counted(plan.robots_used, 'robot')} fails verification: "
                f"{verdict.detail}"
            )
    if options.choose:
        chosen, refusal = choose(scenario, front, policy)
        if refusal:
            raise refusal
    else:
        chosen = stored.driven or stored.chosen or front.choose(policy)
    if has_traffic(scenario) and not chosen.traffic:
        front = replace(front, notes=[*front.notes, NO_TRACKS])
        say(f"warning: {NO_TRACKS}")
    folder = options.out or path.parent
    names = [
        written.name
        for written in save_views(scenario, front, chosen, policy, folder, options.figures, heights)
    ]
    for late in for_chosen(scenario, front, chosen).late:
        say(f"warning: {late.reason}")
    say(f"Wrote to {folder}: {', '.join(names)}")
    return 0
