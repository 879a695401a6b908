"""Live a scenario with its events as fast as possible, with no ROS, and say what happened."""

import argparse
import math
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model import checks
from ..model.errors import InputError, counted
from .options import objective_options, policy_options, scenario_options
from .terminal import say, stop_on_ctrl_c

if TYPE_CHECKING:
    from ..lockstep.recorded_run import RecordedRun
    from ..model.scenario import Scenario

EXAMPLES = (
    "mompda simulate night_shift --out result",
    "mompda simulate night_shift --robots 2 --speed-noise 0.1 --message-loss 0.2",
)
_DAY = 86_400.0  # seconds after the last event, at which a mission that drags on is cut short
# The planner's parameters and the simulated fleet's, each with its type and its help.
_Flags = dict[str, tuple[type, str, str]]
_PLANNER: _Flags = {
    "choose": (str, "POLICY", "as for mompda plan (default knee)"),
    "idle": (str, "POLICY", "what a robot with no task does: auto (default), stay, park or charge"),
    "evaluations": (int, "N", "for a search (default 20,000); a replan gets a quarter"),
    "margin": (float, "SHARE", "plan for growth rates that are higher by this"),
    "reserve": (float, "SHARE", "of each battery, that no plan counts on"),
}
_FLEET: _Flags = {
    "rate_noise": (float, "SHARE", "by which true growth rates may differ"),
    "speed_noise": (float, "SHARE", "by which true speeds may differ"),
    "drain_noise": (float, "SHARE", "by which batteries' true drain may differ"),
    "message_loss": (float, "SHARE", "of the messages that is lost, each way"),
    "message_delay": (float, "S", "seconds by which a message may be delayed"),
    "status_period": (float, "S", "seconds between reports, and so of a step (default 0.5)"),
    "measure_period": (float, "S", "seconds between measurements of the demands (default 5)"),
    "energy_margin": (float, "F", "times its way to a charger that a robot keeps (default 1.25)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scenario_options.add_scenario(parser, with_robots=False)
    objective_options.add_arguments(parser)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the searches, the noise and the loss"
    )
    parser.add_argument(
        "--robots",
        type=_fleet_sizes,
        metavar="K[,K…]",
        help="in the place of the scenario's: one number for each depot",
    )
    parser.add_argument(
        "--until", type=float, metavar="S", help="stop there; by default a day after the last event"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="for account.html, summary.json and the history; by default a temporary folder",
    )
    for title, flags in (("the planner", _PLANNER), ("the simulated fleet", _FLEET)):
        group = parser.add_argument_group(title)
        for name, (kind, metavar, about) in flags.items():
            group.add_argument(_flag(name), type=kind, metavar=metavar, help=about)


def run(options: argparse.Namespace) -> int:
    from ..formats.text.files import check_writable, read_bytes, replacing
    from ..lockstep.recorded_run import RecordedRun
    from ..mission.settings import Settings, scenario_parameters
    from ..simulation.conditions import Conditions
    from .account import write_account

    def given(names: _Flags) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(options, name)) is not None}

    scenario = _resized(
        objective_options.apply(options, scenario_options.load(options)), options.robots
    )
    if not scenario.eventual_tasks:
        raise InputError(f"{options.scenario} has no task, now or in its events: add one")
    if options.choose is not None:
        options.choose = policy_options.read(options.choose, scenario.start)
    if options.evaluations is not None:
        checks.whole("--evaluations", options.evaluations, 1)
    try:
        settings = Settings(seed=options.seed, **given(_PLANNER), **scenario_parameters(scenario))
        conditions = Conditions(options.seed, **given(_FLEET))
    except InputError as error:
        name, _, rest = str(error).partition(" ")
        if name not in ("seed", *_PLANNER, *_FLEET):
            raise
        raise InputError(f"{_flag(name)} {rest}") from None
    last_event = max((event.at for event in scenario.events), default=0.0)
    until = last_event + _DAY
    if options.until is not None:
        until = checks.limit("--until", options.until) or math.inf
    folder = options.out or Path(tempfile.mkdtemp(prefix="mompda-simulate-"))
    _check_is_no_state_dir(folder)
    check_writable(folder)

    flags = {"seed": options.seed} | given(_PLANNER) | given(_FLEET)
    terms = [
        f"the objective {settings.aim}",
        *(f"{n.replace('_', ' ')} {v}" for n, v in flags.items()),
    ]
    with tempfile.TemporaryDirectory(dir=folder, prefix=".part-") as scratch:
        simulation = RecordedRun(scenario, settings, conditions, Path(scratch))
        was_interrupted = _live_through(simulation, until, last_event)
        simulation.close(", ".join(terms))
        if trouble := simulation.mission.recorder.history.failure:
            raise InputError(trouble)
        with replacing(history := folder / "history-1.sqlite") as file:
            file.write(read_bytes(Path(scratch, history.name), limit=2**31))
    simulation.save_summary(folder / "summary.json")
    page = write_account(history, folder)
    say(f"Wrote to {folder}: {page.name}, summary.json, {history.name}")
    if was_interrupted:
        raise KeyboardInterrupt
    if not simulation.is_over and options.until is None:
        say("warning: a day after the last event, the mission had not ended: see --until")
    return 1 if simulation.failure or not (simulation.is_over or options.until) else 0


def _flag(parameter: str) -> str:
    return f"--{parameter.replace('_', '-')}"


def _fleet_sizes(text: str) -> int | list[int]:
    """One number stays a number, as a table's fleet takes it."""
    try:
        sizes = [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a number, or one a depot, as in 4,2"
        ) from None
    return sizes if len(sizes) > 1 else sizes[0]


def _resized(scenario: "Scenario", sizes: int | list[int] | None) -> "Scenario":
    """Return the scenario with so many robots in each depot. Those that have names keep them."""
    from ..model.event import RobotFails, RobotReturns
    from ..model.scenario import names_in_use, unused_names

    if sizes is None:
        return scenario
    sizes = sizes if isinstance(sizes, list) else [sizes]
    if len(sizes) != len(scenario.depots):
        ids = ",".join(depot.id for depot in scenario.depots[:10])
        raise InputError(
            f"--robots needs one number for each of {counted(len(scenario.depots), 'depot')}, "
            f"with commas between: {ids}"
        )
    checks.whole("--robots", sum(sizes), 1, checks.MAX_ROBOTS)
    taken = [*(robot.id for robot in scenario.robots), *names_in_use(scenario.depots)]
    depots, unused = [], unused_names(taken)
    for depot, size in zip(scenario.depots, sizes, strict=True):
        names = [r.id for r in scenario.robots if r.depot == depot][
            : checks.whole("--robots", size)
        ]
        names += [next(unused) for _ in range(size - len(names))]
        depots.append(replace(depot, robots=names))
    fleet = {name for depot in depots for name in depot.names}
    events = [
        event
        for event in scenario.events
        if not isinstance(event, RobotFails | RobotReturns) or event.robot in fleet
    ]
    return replace(scenario, depots=depots, events=events)


def _check_is_no_state_dir(folder: Path) -> None:
    if any(folder.glob("journal-*.sqlite")):
        raise InputError(
            f"{folder} is a planner's state_dir, whose history would be lost: give another --out"
        )


def _live_through(simulation: "RecordedRun", until: float, last_event: float) -> bool:
    """Return whether the run was interrupted."""
    from tqdm import tqdm

    from ..report.durations import spoken

    began = time.perf_counter()
    shape = "{desc} {bar} {elapsed}" if last_event else "{desc} {elapsed}"
    total = min(until, last_event) or 1
    with (
        stop_on_ctrl_c() as stop,
        tqdm(total=total, bar_format=shape, disable=None, leave=False) as bar,
    ):
        while simulation.elapsed < until and not stop.is_set() and simulation.advance():
            bar.set_description_str(f"Simulated {spoken(simulation.elapsed)}", refresh=False)
            bar.update(min(simulation.elapsed, total) - bar.n)
    seconds = time.perf_counter() - began
    pace = f"{simulation.elapsed / seconds:,.0f} times real time"
    say(f"Simulated {spoken(simulation.elapsed)} in {spoken(seconds)}, at {pace}")
    return stop.is_set()
