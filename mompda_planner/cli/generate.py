"""Write a random scenario of one of the paper's families."""

import argparse
from pathlib import Path

from .terminal import say

EXAMPLES = ("mompda generate --tasks 30 --layout clustered --ratio 1.86 --out mission.yaml",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tasks", type=int, required=True, metavar="N")
    parser.add_argument("--robots", type=int, metavar="K", help="by default as many as are useful")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--layout", choices=["random", "clustered", "mixed"], default="random")
    parser.add_argument("--depot", choices=["central", "eccentric"], default="central")
    parser.add_argument(
        "--ratio",
        type=float,
        metavar="R",
        help="mean growth rate over a robot's ability; by default 1, or less for a small fleet",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="YAML, or JSON if it ends in .json"
    )


def run(options: argparse.Namespace) -> int:
    from ..formats.scenarios.scenario_file import save_scenario
    from ..study.generator import generate

    scenario = generate(
        options.tasks,
        robots=options.robots,
        seed=options.seed,
        layout=options.layout,
        depot=options.depot,
        ratio=options.ratio,
    )
    save_scenario(scenario, options.out)
    say(f"Wrote {options.out}")
    return 0
