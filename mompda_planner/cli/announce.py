"""Send a file's tasks and depots to a running planner."""

import argparse

from ..installation import path_or_example
from ..model import checks
from ..model.errors import counted
from ..model.objective import Aim
from .options import ros_options, scenario_options
from .terminal import require_ros, say, stop_on_ctrl_c

EXAMPLES = ("mompda announce wildfire", "mompda announce new_spots.csv --namespace /fleet")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser)

    parser.add_argument(
        "--frame-id", default="map", metavar="FRAME", help="the planner's (default map)"
    )
    ros_options.add_planner(parser)


def run(options: argparse.Namespace) -> int:
    require_ros()
    from ..formats.scenarios.scenario_file import is_table
    from ..formats.times.deadlines import note_on_announcing
    from ..nodes.bringup.remote import announce

    of_a_table = is_table(path_or_example(options.scenario))
    if of_a_table and options.start is None:
        options.start = "now"
    scenario = scenario_options.load(options, fleet_is_optional=True)
    with_depots = scenario_options.has_fleet_flags(options) or not of_a_table
    for note in note_on_announcing(scenario.start, scenario.tasks):
        say(f"warning: {note}")
    with stop_on_ctrl_c() as stop:
        announce(
            scenario,
            with_depots,
            options.namespace,
            options.frame_id,
            checks.positive("--timeout", options.timeout),
            stop.is_set,
        )
    print(
        f"Announced {counted(len(scenario.tasks), 'task')} and "
        f"{counted(len(scenario.depots) * with_depots, 'depot')}"
    )
    if zones := scenario.travel.zones:
        print(f"Announced {counted(len(zones), 'no-fly zone')}")
    if (aim := Aim(scenario.objective, scenario.horizon)) != Aim():
        print(f"The objective is now {aim}")
    return 0
