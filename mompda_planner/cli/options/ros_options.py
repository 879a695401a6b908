"""How a command finds a running planner."""

import argparse


def add_planner(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="/", metavar="NAME", help="the planner's")
    parser.add_argument(
        "--timeout",
        type=float,
        default=10.0,
        metavar="S",
        help="seconds to wait for it (default 10)",
    )
