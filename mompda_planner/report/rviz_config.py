"""RViz's configuration, with a first view that shows the whole of a scenario."""

from pathlib import Path

import numpy as np
import yaml

from ..formats.text.files import write_text
from ..installation import bundled
from ..model.scenario import Scenario
from ..model.travel.base import Point
from ..model.travel.map_paths import MapTravel
from .bounds import bounds_of

# Pixels that the site may fill. That leaves room for labels, the panels and a laptop's screen.
_WIDTH, _HEIGHT = 760, 560
_LEAST_SPAN = 10.0  # metres; markers are drawn for a site of at least this size
_MOST_WAYS = 30


def save_rviz_config(scenario: Scenario, path: Path) -> None:
    """Write mission.rviz with the scenario's view as the current one, and as a saved one."""
    config = yaml.safe_load(bundled("mission.rviz").read_text())
    low, high = np.array(bounds_of(_points(scenario), scenario.travel.zones))
    x, y = ((low + high) / 2).tolist()
    width, height = np.maximum(high - low, _LEAST_SPAN).tolist()
    views = config["Visualization Manager"]["Views"]
    views["Current"] |= {"Scale": min(_WIDTH / width, _HEIGHT / height), "X": x, "Y": y}
    views["Saved"].insert(0, views["Current"] | {"Name": "Whole site"})
    write_text(path, yaml.safe_dump(config, sort_keys=False))


def _points(scenario: Scenario) -> list[Point]:
    """Return every place, and the corners of what is known of the map, or else of the detours."""
    depots = (place for depot in scenario.depots for place in (depot, depot.base))
    places = (*scenario.eventual_tasks, *scenario.stations, *depots)
    points: list[Point] = [place.position for place in places]
    if isinstance(scenario.travel, MapTravel):
        grid = scenario.travel.grid
        # SLAM leaves a wide border of unknown cells.
        known = (grid.free.any(axis=axis) | grid.occupied.any(axis=axis) for axis in (1, 0))
        rows, columns = (np.flatnonzero(lines).tolist() for lines in known)
        if rows:
            points += [
                grid.point(row, column)
                for row in (rows[0], rows[-1] + 1)
                for column in (columns[0], columns[-1] + 1)
            ]
    elif scenario.travel.zones:
        # There is no plan yet, so the ways from one depot stand for its detours.
        tasks = list(scenario.eventual_tasks)
        for depot in scenario.depots[:1]:
            for task in tasks[:: 1 + len(tasks) // _MOST_WAYS]:
                points += scenario.travel.path(depot, task)
    return points
