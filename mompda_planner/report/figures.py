"""The front, the routes, the timeline and the demands, drawn with matplotlib."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..formats.text.files import PathLike, replacing
from ..model.errors import InputError, quoted, suggestion
from ..model.front import Front, plans_to_show
from ..model.outcome import as_planned_for
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..replay.timetable import Timetable
from ..replay.waits import waits_of
from .front_panel import draw_front
from .map_panel import draw_routes
from .style import label_points
from .time_panels import draw_demands, draw_levels, draw_timeline
from .traffic import basis_of

PANELS = ("front", "routes", "timeline", "demand", "payload", "energy")
_STYLE: Any = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "hatch.linewidth": 0.5,
    "font.size": 9,
}


def save_figure(
    scenario: Scenario,
    front: Front,
    plan: Plan,
    path: PathLike,
    panels: Sequence[str] | None = None,
) -> None:
    """Draw some panels for one plan of a front, as PNG or SVG according to the name.

    By default there are the front, routes, timeline and demand, and payload and energy if limited.
    """
    panels = panels_for(scenario) if panels is None else panels
    for name in (name for name in panels or [""] if name not in PANELS):
        raise InputError(f"unknown panel {quoted(name)}: {suggestion(name, PANELS)}")
    scenario = as_planned_for(scenario.with_margin(front.run.margin), plan)
    timetable = Timetable.of(scenario, plan)
    basis, waits = basis_of(front, plan), waits_of(scenario, plan)
    painters: dict[str, Callable[[Axes], Iterable[tuple[str, Any]] | None]] = {
        "front": lambda axes: draw_front(axes, plans_to_show(front, basis), plan, basis),
        "routes": lambda axes: draw_routes(axes, scenario, timetable, plan.traffic, waits),
        "timeline": lambda axes: draw_timeline(axes, timetable, waits),
        "demand": lambda axes: draw_demands(axes, timetable),
        "payload": lambda axes: draw_levels(axes, timetable, "payload"),
        "energy": lambda axes: draw_levels(axes, timetable, "energy"),
    }
    columns, rows = min(2, len(panels)), math.ceil(len(panels) / 2)
    with drawing(path, (5.5 * columns, 4 * rows)) as figure:
        figure.suptitle(scenario.name, fontweight="bold")
        frames = [figure.add_subplot(rows, columns, index + 1) for index in range(len(panels))]
        labels = [painters[name](axes) for name, axes in zip(panels, frames, strict=True)]
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for axes, its in zip(frames, labels, strict=True):
            label_points(axes, its or [])


def panels_for(scenario: Scenario) -> list[str]:
    limits = {
        "payload": any(d.capacity for d in scenario.depots),
        "energy": any(d.endurance for d in scenario.depots),
    }
    return [name for name in PANELS if limits.get(name, True)]


@contextmanager
def drawing(path: PathLike, inches: tuple[float, float]) -> Iterator[Figure]:
    """Yield a figure in which users' text stays text, and save it when the block ends."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", "svg"):
        raise InputError(f"{path}: a figure's name must end in .png or .svg")
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        yield figure
        with replacing(path) as file:
            figure.savefig(file, format=kind, dpi=130)
