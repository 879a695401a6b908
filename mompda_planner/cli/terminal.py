"""What the commands share in talking to a person."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..formats.results.qgroundcontrol import Heights
    from ..model.front import Front
    from ..model.plan import Plan
    from ..model.scenario import Scenario


def say(text: str) -> None:
    """Print progress or a warning, apart from the results."""
    print(text, file=sys.stderr, flush=True)


@contextmanager
def stop_on_ctrl_c() -> Iterator[Event]:
    """Yield an event that Ctrl-C and SIGTERM set, in place of ending the program."""
    stop = Event()
    before = {
        number: signal.signal(number, lambda *_: stop.set())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def write_folder(
    scenario: "Scenario",
    front: "Front",
    chosen: "Plan",
    policy: str,
    folder: Path,
    figures: str | None = None,
    heights: "Heights | None" = None,
) -> None:
    """Write the front and its views. If `chosen` does not meet `policy`, it is the fastest."""
    from ..formats.results.front_file import save_choice
    from ..model.policy import Policy
    from ..report.folder import save_views

    is_met = Policy.parse(policy).is_met_by(chosen)
    how = {"policy": policy} if is_met else {"policy": "fastest", "asked": policy}
    save_choice(scenario, front, folder / "front.json", chosen, how)
    names = [
        "front.json",
        *(
            path.name
            for path in save_views(scenario, front, chosen, policy, folder, figures, heights)
        ),
    ]
    say(f"Wrote to {folder}: {', '.join(names)}")


def require_ros() -> None:
    from ..installation import require

    require("rclpy", "ros")
