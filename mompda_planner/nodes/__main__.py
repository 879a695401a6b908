"""The executables: python -m mompda_planner.nodes NAME [--ros-args ...]."""

import atexit
import signal
import sys
from collections.abc import Callable
from importlib import import_module

NODES = {
    "announcer": "Announcer",
    "console": "Console",
    "planner": "Planner",
    "robot_agent": "RobotAgent",
    "sim_fleet": "SimFleet",
    "sim_tasks": "SimTasks",
}

_ENDINGS = (signal.SIGINT, signal.SIGTERM)


def catch_signals() -> Callable[[], bool]:
    """Return a test of whether SIGINT or SIGTERM has come. `ros2 launch` can send Ctrl-C twice."""
    caught: list[int] = []
    for number in _ENDINGS:
        signal.signal(number, lambda number, _: caught.append(number))
    atexit.register(_ignore_signals)
    return lambda: bool(caught)


def _ignore_signals() -> None:
    """Python restores the default action of a handled signal as it exits, unless it is ignored."""
    for number in _ENDINGS:
        signal.signal(number, signal.SIG_IGN)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in NODES:
        sys.exit(f"usage: python -m mompda_planner.nodes {{{','.join(NODES)}}} [--ros-args ...]")
    interrupted = catch_signals()  # before the imports, which take a while
    name = sys.argv.pop(1)
    module = import_module(f".{name}", __package__)
    make = getattr(module, "make_nodes", lambda: [getattr(module, NODES[name])()])
    sys.exit(import_module(".support.running", __package__).run_nodes(make, interrupted))
