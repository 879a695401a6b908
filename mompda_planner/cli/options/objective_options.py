"""The flags that take the place of a scenario's objective and horizon."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...model.errors import Shortfall, located
from ...model.objective import OBJECTIVES
from ...model.task import have_weights

if TYPE_CHECKING:
    from ...model.scenario import Scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective", choices=OBJECTIVES, help="by default the scenario's, or else makespan"
    )
    parser.add_argument(
        "--horizon",
        type=float,
        metavar="S",
        help="count damage up to so many seconds, and allow tasks to be left; inf for none",
    )


def apply(options: argparse.Namespace, scenario: "Scenario") -> "Scenario":
    with located("--horizon"):
        return scenario.with_objective(options.objective, options.horizon)


def advice(scenario: "Scenario", shortfalls: Sequence[Shortfall]) -> list[str]:
    """Return the sentence on planning for tasks that cannot be finished, if that would help.

    No objective brings a robot to a task that it cannot get to, or may not serve.
    """
    from ...model.feasibility import servable

    if scenario.horizon or servable(scenario).isdisjoint(each.task for each in shortfalls):
        return []
    weights = "" if have_weights(scenario.tasks) else "give the tasks weights, and "
    flags = "--horizon SECONDS" if scenario.by_damage else "--objective damage --horizon SECONDS"
    return [f"To save what matters most, {weights}plan with {flags}"]
