"""Print what a running planner is doing."""

import argparse

from ..model import checks
from .options import ros_options
from .terminal import require_ros, stop_on_ctrl_c

EXAMPLES = ("mompda status",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    ros_options.add_planner(parser)


def run(options: argparse.Namespace) -> int:
    require_ros()
    from ..nodes.bringup.remote import status
    from ..report.tables import routes_table

    with stop_on_ctrl_c() as stop:
        findings, dispatch = status(
            options.namespace, checks.positive("--timeout", options.timeout), stop.is_set
        )
    for finding in findings:
        print(f"{finding.name:<8} {finding.level.name:<5}  {finding.message}")
        for key, value in finding.values.items():
            if value not in ("", "0"):
                print(f"{'':<17}{key}: {value}")
    if dispatch:
        print("", routes_table(dispatch.plan, f"revision {dispatch.revision}"), sep="\n")
    return 0
