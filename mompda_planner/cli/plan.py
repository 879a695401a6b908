"""Find the front of makespan or damage against robots used, and choose a plan."""

import argparse
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from ..model.errors import InfeasibleError, InputError
from ..model.policy import Policy
from .options import flight_options, objective_options, policy_options, scenario_options
from .terminal import say, stop_on_ctrl_c, write_folder

if TYPE_CHECKING:
    from ..model.front import Front
    from ..model.plan import Plan
    from ..model.scenario import Scenario
    from ..search.search import Progress

EXAMPLES = (
    "mompda plan wildfire --time 2 --choose deadline:900 --out result",
    "mompda plan spots.csv --depot 0,0 --ability 0.7 --speed 14 --robots 12",
    "mompda plan too_many_fires --objective damage --horizon 3600 --out result",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser, with_robots=False)
    objective_options.add_arguments(parser)
    parser.add_argument(
        "--time",
        type=float,
        metavar="S",
        help="seconds; by default it stops when the front does, within 30 s",
    )
    parser.add_argument(
        "--evaluations",
        type=int,
        metavar="N",
        help="a limit under which a seed always gives the same front",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--threads", type=int, metavar="N", help="by default all cores")
    parser.add_argument(
        "--algorithm",
        default="dmoea-ec-ls",
        metavar="NAME",
        help=(
            "dmoea-ec-ls (default), dmoea-ec, dmoea-ec-tr, nsga2, moead-dra, moead-m2m or moead-vlp"
        ),
    )
    parser.add_argument(
        "--robots",
        type=_fleet_sizes,
        metavar="K|MIN:MAX",
        help="fleet sizes to plan for; with a table, K is the whole fleet",
    )
    parser.add_argument(
        "--choose",
        default="knee",
        metavar="POLICY",
        help=(
            "knee (default), fastest, fewest, robots:K or deadline:T, in seconds or as a moment; "
            "for damage, knee is the fewest robots within 2%% of the least, and fastest is "
            "the least"
        ),
    )
    parser.add_argument(
        "--even",
        action="store_true",
        help="search all fleet sizes alike; by default the chosen one gets most of the effort",
    )
    parser.add_argument(
        "--margin",
        type=float,
        default=0.0,
        metavar="SHARE",
        help="plan for growth rates higher by this share",
    )
    parser.add_argument(
        "--reserve",
        type=float,
        default=0.0,
        metavar="SHARE",
        help="of each battery, that no plan counts on",
    )
    parser.add_argument(
        "--warm-start", type=Path, metavar="FRONT.json", help="start from an earlier front"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write front.json, report.html, schedule.csv, damage.csv and plan.png",
    )
    parser.add_argument(
        "--figures",
        choices=["png", "svg"],
        help="with --out, also write each panel of plan.png apart",
    )
    flight_options.add_arguments(parser)


def run(options: argparse.Namespace) -> int:
    from ..formats.text.files import check_writable
    from ..model.chosen import forbidden_to_leave
    from ..model.feasibility import refusal as refusal_of
    from ..replay.verification import verify_the_rest
    from ..report.batteries import low_battery_warning
    from ..report.brief import Brief, needs_brief
    from ..report.tables import front_table, left_table, verdict_line
    from .traffic import choose

    scenario = objective_options.apply(options, scenario_options.load(options))
    policy = policy_options.read(options.choose, scenario.start)
    Policy.parse(policy).check(scenario.objective)
    heights = flight_options.read(options, scenario)
    if options.out:
        check_writable(options.out)
    elif heights:
        raise InputError("--altitude needs --out DIR to write the missions to")
    with stop_on_ctrl_c() as stop:
        front = _search(options, scenario, policy, stop)
        front, chosen, refusal = choose(scenario, front, policy, stop)
        for note in front.notes:
            say(f"warning: {note}")
        if options.out:  # even after a refusal, the front is worth having
            write_folder(scenario, front, chosen, policy, options.out, options.figures, heights)
    planned = scenario.with_margin(options.margin).with_reserve(options.reserve)
    if needs_brief(chosen) and not refusal:
        print(*Brief(planned, front, chosen).sentences(), "", sep="\n")
    print(front_table(front, None if refusal and not chosen.traffic else chosen))
    if front.left:
        print("", left_table(front), sep="\n")
    if refusal:
        raise refusal
    if low := low_battery_warning(scenario.with_margin(options.margin), chosen):
        say(f"warning: {low}")
    verdict = verify_the_rest(planned, chosen)
    verdict_in_words = verdict_line(verdict, by_damage=scenario.by_damage)
    print("", _plan_in_words(planned, chosen, policy), "", verdict_in_words, sep="\n")
    if shortfalls := forbidden_to_leave(scenario, front.left):
        sentences = [str(refusal_of(scenario, shortfalls))]
        if chosen.robots_used:
            sentences.append("The plan is for the other tasks")
        sentences += objective_options.advice(scenario, shortfalls)
        raise InfeasibleError(". ".join(sentences))
    return 0 if verdict.ok and not front.late else 1


def _plan_in_words(scenario: "Scenario", plan: "Plan", policy: str) -> str:
    """Return the routes, and on the clock also the deadlines if the mission has a start."""
    from ..replay.plans import timed
    from ..report.clock import Clock
    from ..report.deadlines import deadlines_table
    from ..report.tables import deadlines_in_words, routes_table

    if not (clock := Clock.of(scenario)):
        return routes_table(plan, policy)
    plan = replace(plan, routes=timed(scenario, plan.routes))
    routes, deadlines = routes_table(plan, policy, clock), deadlines_table(scenario, plan, clock)
    return f"{routes}\n\n{deadlines_in_words(deadlines)}" if deadlines.rows else routes


def _search(options: argparse.Namespace, scenario: "Scenario", policy: str, stop: Event) -> "Front":
    """Return the front, which plans the rest if some tasks cannot be finished."""
    from ..formats.results.front_file import load_front
    from ..search.solver import solve

    whole_fleet = scenario_options.has_fleet_flags(options) and isinstance(options.robots, int)
    earlier = load_front(options.warm_start) if options.warm_start else ()
    try:
        with _progress_bar(scenario) as show:
            front = solve(
                scenario,
                time_limit=options.time,
                evaluations=options.evaluations,
                seed=options.seed,
                threads=options.threads,
                algorithm=options.algorithm,
                robots=None if whole_fleet else options.robots,
                choose=None if options.even else policy,
                margin=options.margin,
                reserve=options.reserve,
                warm_start=earlier,
                stop=stop,
                on_progress=show,
            )
    except InfeasibleError as error:
        if error.front is None:
            raise
        front = error.front
    if front.run.evaluations:
        say(
            f"Searched for {front.run.seconds:.2f} s and {front.run.evaluations:,} "
            f"evaluations; stopped by {front.run.stopped_by}"
        )
    return front


def _fleet_sizes(text: str) -> int | tuple[int, int]:
    least, colon, most = text.partition(":")
    try:
        return (int(least), int(most)) if colon else int(least)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a number or a range, such as 8 or 2:12"
        ) from None


@contextmanager
def _progress_bar(scenario: "Scenario") -> Iterator[Callable[["Progress"], None]]:
    from tqdm import tqdm

    from ..report.amounts import amount
    from ..report.durations import spoken

    layout = "Searching {percentage:3.0f}% |{bar:16}| {desc}"
    columns, rows = shutil.get_terminal_size()  # tqdm alone shows nothing if a terminal has no size
    with tqdm(
        total=1.0, disable=None, leave=False, bar_format=layout, ncols=columns, nrows=rows
    ) as bar:

        def show(progress: "Progress") -> None:
            if progress.points:
                value = progress.points[-1][1]
                best = (
                    f"least damage {amount(value)}"
                    if scenario.by_damage
                    else f"fastest {spoken(value)}"
                )
                bar.set_description_str(
                    f"{len(progress.points)} plans, {best} (Ctrl-C keeps these)",
                    refresh=False,
                )
            bar.update(progress.share - bar.n)

        yield show
