"""Run the announcer, the planner and the simulated fleet over DDS, and print what they say."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from ..model import checks
from ..model.errors import InfeasibleError
from ..model.policy import Policy
from .options import objective_options, policy_options, scenario_options
from .terminal import require_ros, say, stop_on_ctrl_c, write_folder

EXAMPLES = ("mompda demo", "mompda demo wildfire_live --console")

_LIVE_SECONDS = 9  # how long the first plan of a scripted mission would take to watch
_CONSOLE_SECONDS = 150  # long enough to steer it
_SEARCH_SECONDS = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser, default="wildfire")
    objective_options.add_arguments(parser)
    parser.add_argument("--choose", default="knee", metavar="POLICY", help="as for mompda plan")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="for report.html and the other files; by default a temporary folder",
    )
    parser.add_argument(
        "--console", action="store_true", help="watch and steer it in a browser, until Ctrl-C"
    )
    parser.add_argument(
        "--port", type=int, default=8080, metavar="N", help="the console's (default 8080)"
    )


def run(options: argparse.Namespace) -> int:
    require_ros()
    from ..formats.text.files import check_writable
    from ..mission.giving_up import left_out_by
    from ..model.front import every_plan
    from ..model.outcome import scored
    from ..nodes.bringup.demo import Watching, run_demo
    from ..report.tables import front_table, plan_in_brief, routes_table, verdict_line
    from ..report.traffic import basis_of
    from ..search.solver import solve
    from ..tracking.dispatch import Dispatch

    scenario = objective_options.apply(options, scenario_options.load(options))
    policy = policy_options.read(options.choose, scenario.start)
    Policy.parse(policy).check(scenario.objective)
    if options.out:
        check_writable(options.out)
    # A quick look names an impossible mission at once, and tells how fast to play a scripted one.
    try:
        length = solve(scenario, time_limit=0.1).choose("knee").makespan
    except InfeasibleError as error:
        if error.front is None:
            raise
        advice = objective_options.advice(scenario, error.front.left)
        raise InfeasibleError(". ".join([str(error), *advice])) from None
    length = max([length, *(event.at for event in scenario.events)])
    seconds = _CONSOLE_SECONDS if options.console else _LIVE_SECONDS
    time_scale = max(1.0, length / seconds) if scenario.events or options.console else 0.0
    console = Watching(
        checks.whole("--port", options.port, 0, 65535),
        lambda link: print(f"The console is at {link}\nCtrl-C ends the demo\n", flush=True),
        lambda verdict: print(verdict_line(verdict, by_damage=scenario.by_damage), flush=True),
    )
    speed = f"at {time_scale:.0f} times real time" if round(time_scale) > 1 else "in real time"
    pace = f"; the mission plays {speed} between searches" if time_scale else ""
    say(f"Starting the announcer, the planner and the simulated fleet{pace}")
    plans: list[Dispatch] = []  # the first and the latest

    def show(dispatch: Dispatch, front: str) -> None:
        plans[1:] = [dispatch]
        if len(plans) == 1:
            print(front, "", routes_table(dispatch.plan, policy), "", sep="\n", flush=True)
        elif time_scale:
            summary = plan_in_brief(dispatch, " to go")
            print(
                f"{max(0.0, dispatch.stamp - plans[0].stamp):6.0f} s  {dispatch.reason} "
                f"({summary})",
                flush=True,
            )
        left_out = {s.task for s in left_out_by(dispatch)}  # `changes` tells of these
        others = (s.reason for s in dispatch.shortfalls if s.task not in left_out)
        for warning in filter(None, [dispatch.warning, *others, *dispatch.changes]):
            say(f"warning: {warning}")

    with stop_on_ctrl_c() as stop:
        outcome = run_demo(
            scenario,
            policy,
            _SEARCH_SECONDS,
            time_scale,
            lambda dispatch, front: show(dispatch, front_table(front, dispatch.plan)),
            stop.is_set,
            console if options.console else None,
        )
    if outcome.verdict and not options.console:
        if time_scale:
            print()
        print(verdict_line(outcome.verdict, by_damage=scenario.by_damage), flush=True)
    chosen = Policy("robots", plans[0].robots_used).choose(every_plan(outcome.front))
    if (driven := plans[0].plan).traffic:
        traffic = replace(driven.traffic, basis=basis_of(outcome.front, driven))
        chosen = scored(outcome.scenario, replace(driven, floor=0.0, traffic=traffic))
    folder = options.out or Path(tempfile.mkdtemp(prefix="mompda-demo-"))
    if len(plans) > 1 and time_scale:
        say("The files show the mission's first plan, and not what came of it")
    write_folder(outcome.scenario, outcome.front, chosen, policy, folder)
    return 0 if (not outcome.verdict or outcome.verdict.ok) and not plans[0].warning else 1
