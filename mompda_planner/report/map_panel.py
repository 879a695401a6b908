"""The routes, on the map if there is one."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D

from ..model.errors import counted
from ..model.plan import Traffic
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel.map_paths import MapTravel
from ..model.travel.occupancy import Occupancy
from ..replay.timetable import Timetable
from ..replay.waits import Wait
from .bounds import bounds_of
from .map_shades import FREE, shades_of
from .style import BLUE, GREEN, GREY, MOST_LABELS, PURPLE, RED, SKY, legend_below
from .zone_patches import draw_zones, zone_labels

_LARGEST_IMAGE = 600  # pixels a side, which is about what a panel has


def draw_routes(
    axes: Axes,
    scenario: Scenario,
    timetable: Timetable,
    traffic: Traffic | None,
    waits: Sequence[Wait],
) -> Iterable[tuple[str, Any]]:
    """Return the labels to add once the layout is final."""
    travel = scenario.travel
    if isinstance(travel, MapTravel):
        draw_walls(axes, travel.grid)
    few = len(scenario.tasks) <= MOST_LABELS
    if traffic and isinstance(travel, MapTravel):
        _draw_tracks(axes, traffic, waits, travel.robot_radius, few)
    else:
        _draw_legs(axes, scenario, timetable, few)
    labels = []
    left = {name for name, done in timetable.completions.items() if done == math.inf}
    for places, marker, colour, label in (
        ([task for task in scenario.tasks if task.id not in left], "o", RED, "task"),
        ([task for task in scenario.tasks if task.id in left], "X", GREY, "task left"),
        (scenario.depots, "s", "black", "depot"),
        (scenario.stations, "P", GREEN, "station"),
    ):
        if not places:
            continue
        count = len(scenario.tasks if isinstance(places[0], Task) else places)
        axes.scatter(
            [p.position[0] for p in places],
            [p.position[1] for p in places],
            s=36 if count <= MOST_LABELS else min(8, 3000 / count),
            marker=marker,
            color=colour,
            label=label,
            zorder=3,
        )
        if count <= MOST_LABELS:
            labels += [(item.id, tuple(item.position[:2])) for item in places]
    if travel.zones:
        draw_zones(axes, travel.zones)
        axes.update_datalim(bounds_of(axes.dataLim.get_points().tolist(), travel.zones))
    axes.set_aspect("equal", adjustable="box" if isinstance(travel, MapTravel) else "datalim")
    axes.margins(0.1)
    sent = counted(sum(bool(stays) for stays in timetable.stays.values()), "robot")
    title = f"Routes of {sent}, with traffic" if traffic else f"Routes of {sent}"
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    legend_below(axes)
    return itertools.chain(labels, zone_labels(axes, travel.zones))


def draw_walls(axes: Axes, grid: Occupancy) -> None:
    place = Affine2D().scale(grid.resolution).rotate(grid.origin[2]).translate(*grid.origin[:2])
    rows, columns = grid.free.shape
    axes.imshow(
        shades_of(grid, _LARGEST_IMAGE),
        cmap="gray",
        vmin=0,
        vmax=FREE,
        origin="lower",
        extent=(0, columns, 0, rows),
        transform=place + axes.transData,
    )
    xs, ys = np.array(grid.corners).T
    axes.set(xlim=(xs.min(), xs.max()), ylim=(ys.min(), ys.max()))


def _draw_legs(axes: Axes, scenario: Scenario, timetable: Timetable, few: bool) -> None:
    crews = Counter(
        (stay.origin, stay.place) for stays in timetable.stays.values() for stay in stays
    )
    paths = [np.array(scenario.travel.path(*ends))[:, :2] for ends in crews]
    thickest = 3.5 if len(scenario.tasks) <= 100 else 1.0
    busiest = max(crews.values(), default=1)
    widths = [0.5 + thickest * robots / busiest for robots in crews.values()] or [1.0]
    axes.add_collection(
        LineCollection(paths, linewidths=widths, colors=SKY, label="routes (wider: more robots)")
    )
    for path in paths if len(paths) <= 2 * MOST_LABELS and few else ():
        longest = int(np.linalg.norm(np.diff(path, axis=0), axis=1).argmax())
        start, end = path[longest], path[longest + 1]
        axes.annotate(
            "",
            tuple(0.45 * start + 0.55 * end),
            tuple(0.46 * start + 0.54 * end),
            arrowprops={"arrowstyle": "-|>", "color": BLUE, "shrinkA": 0, "shrinkB": 0},
        )


def _draw_tracks(
    axes: Axes, traffic: Traffic, waits: Sequence[Wait], robot_radius: float, few: bool
) -> None:
    """Draw every robot's track, its body where it starts, and where robots wait."""
    paths = [np.array(track.path.corners) for track in traffic.tracks.values()]
    axes.add_collection(
        LineCollection(paths, linewidths=1.0 if few else 0.5, colors=SKY, label="tracks")
    )
    for path in paths:
        axes.add_artist(Circle(tuple(path[0]), robot_radius, color=BLUE, linewidth=0, zorder=2))
    axes.plot([], [], "o", color=BLUE, label="robot at the start")  # a legend has no circles
    if waits:
        axes.scatter(
            [wait.position[0] for wait in waits],
            [wait.position[1] for wait in waits],
            s=30 if few else 8,
            marker="D",
            facecolors="none",
            edgecolors=PURPLE,
            linewidths=1.2 if few else 0.6,
            label="a wait",
            zorder=4,
        )
