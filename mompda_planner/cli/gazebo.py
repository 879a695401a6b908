"""Write a Gazebo Harmonic world for a scenario, and the file for ros_gz_bridge."""

import argparse
from pathlib import Path

from .options import scenario_options
from .terminal import say

EXAMPLES = ("mompda gazebo warehouse --out world",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")


def run(options: argparse.Namespace) -> int:
    from ..simulation.gazebo.world import save_gazebo_files

    paths = save_gazebo_files(scenario_options.load(options), options.out)
    say(f"Wrote to {options.out}: {', '.join(path.name for path in paths)}")
    return 0
