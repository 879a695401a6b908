"""Make the page of a stored front or of a planner's history, or compare two fronts."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..installation import path_or_example
from ..model.errors import InfeasibleError, InputError, counted
from .options import flight_options, policy_options
from .stored_front import with_current_times
from .terminal import say

if TYPE_CHECKING:
    from ..model.front import Front
    from ..model.plan import Plan
    from ..model.scenario import Scenario

EXAMPLES = (
    "mompda report result/front.json --choose fastest --figures svg",
    "mompda report with_second_lake --against result",
    "mompda report ~/.ros/mompda --out last_night",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        help="only for a front that does not hold its own",
    )
    parser.add_argument(
        "front",
        type=Path,
        metavar="FRONT.json",
        help="or a history-N.sqlite, or the folder that holds either",
    )
    parser.add_argument(
        "--against",
        type=Path,
        metavar="FRONT.json",
        help="set the two fronts side by side, in comparison.html",
    )
    parser.add_argument("--choose", metavar="POLICY", help="by default the plan that was chosen")
    parser.add_argument("--out", type=Path, metavar="DIR", help="by default the front's folder")
    parser.add_argument(
        "--figures", choices=["png", "svg"], help="also write each panel of plan.png apart"
    )
    flight_options.add_arguments(parser)


def run(options: argparse.Namespace) -> int:
    from ..formats.results.history_file import find_history
    from ..report.folder import save_views

    path = _file_of(options.front)
    holds_a_front = options.front.is_dir() and path.exists()
    if not holds_a_front and (history := find_history(options.front)):
        return _account(history, options)
    if options.front.is_dir() and not holds_a_front:
        raise InputError(f"{options.front} holds no front.json and no history-N.sqlite")
    if path.name == "summary.json" and (history := find_history(path.parent)):
        return _account(history, options)
    folder = options.out or path.parent
    if options.scenario and _is_front(Path(options.scenario)) and not options.against:
        options.against, options.scenario = Path(options.scenario), None
    if options.against:
        written = _compare(_file_of(options.against), path, options, folder)
    else:
        scenario, front, chosen, policy = _load(path, options.scenario, options.choose)
        heights = flight_options.read(options, scenario)
        written = list(
            save_views(scenario, front, chosen, policy, folder, options.figures, heights)
        )
        for late in front.late:
            say(f"warning: {late.reason}")
    say(f"Wrote to {folder}: {', '.join(file.name for file in written)}")
    return 0


def _account(history: Path, options: argparse.Namespace) -> int:
    from .account import write_account

    if any(
        getattr(options, name) for name in ("scenario", "against", "choose", "figures", "altitude")
    ):
        raise InputError(f"{history} is a history, which takes only --out: the rest is for fronts")
    page = write_account(history, options.out or history.parent)
    say(f"Wrote to {page.parent}: {page.name}")
    return 0


def _file_of(path: Path) -> Path:
    return path / "front.json" if path.is_dir() else path


def _is_front(path: Path) -> bool:
    """Return whether the first of two names is a front too, and so no scenario."""
    from ..formats.results.front_file import load_front

    if _file_of(path).suffix.lower() != ".json":
        return False
    try:
        return bool(load_front(_file_of(path)))
    except InputError:
        return False


def _compare(first: Path, second: Path, options: argparse.Namespace, folder: Path) -> list[Path]:
    from ..model.outcome import scored
    from ..replay.plans import timed
    from ..report.comparison import Comparison, Side

    loaded = [_load(first, None, options.choose), _load(second, options.scenario, options.choose)]
    paths = first.resolve(), second.resolve()
    namings = (
        [scenario.name for scenario, *_ in loaded],
        [path.parent.name for path in paths],
        [path.name for path in paths],
        ["the first", "the second"],
    )
    names = next(names for names in namings if all(names) and names[0] != names[1])
    sides = []
    for name, (scenario, front, chosen, _) in zip(names, loaded, strict=True):
        planned = scenario.with_margin(front.run.margin)
        chosen = scored(planned, replace(chosen, routes=timed(planned, chosen.routes)))
        sides.append(Side(name, scenario, front, chosen))
    comparison = Comparison(*sides)
    print(*comparison.sentences(), "", comparison.fleets_table().as_text(), sep="\n")
    return comparison.save(folder)


def _load(
    path: Path, scenario_name: str | None, wanted: str | None
) -> tuple["Scenario", "Front", "Plan", str]:
    """Return a stored front that has been verified, with its chosen plan and the policy."""
    from ..formats.results.front_file import load_stored_front
    from ..formats.scenarios.scenario_file import load_scenario
    from ..model.chosen import for_chosen
    from ..model.deadlines import without_deadlines
    from ..model.front import every_plan
    from ..model.outcome import as_planned_for
    from ..replay.verification import verify_the_rest
    from .traffic import NO_TRACKS, choose, has_traffic

    stored = load_stored_front(path)
    scenario = load_scenario(path_or_example(scenario_name)) if scenario_name else stored.scenario
    if scenario is None:
        raise InputError(
            f"{path} holds no scenario: name one, as in mompda report SCENARIO FRONT.json"
        )
    stored = with_current_times(stored, scenario)
    wanted = wanted and policy_options.read(wanted, scenario.start)
    front, policy = stored.front, wanted or stored.asked or stored.policy or "knee"
    scenario = as_planned_for(scenario, front[-1])
    planned = scenario.with_margin(front.run.margin)
    # A late plan is worth looking at too.
    planned = without_deadlines(planned, [task.id for task in planned.tasks])
    for plan in (*every_plan(front), *filter(None, [stored.driven])):
        if not (verdict := verify_the_rest(planned, plan)).ok:
            raise InfeasibleError(
                f"{path}: the plan with {counted(plan.robots_used, 'robot')} fails verification: "
                f"{verdict.detail}"
            )
    if wanted:
        front, chosen, refusal = choose(scenario, front, policy)
        if refusal:
            raise refusal
    else:
        chosen = stored.driven or stored.chosen or front.choose(policy)
        front = for_chosen(scenario, front, chosen)
    if has_traffic(scenario) and not chosen.traffic:
        front = replace(front, notes=[*front.notes, NO_TRACKS])
        say(f"warning: {NO_TRACKS}")
    return scenario, front, chosen, policy
