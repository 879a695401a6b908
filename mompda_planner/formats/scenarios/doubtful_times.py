"""Travel times that are legal, and can hardly be meant."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from ...model.errors import counted, listed, quoted
from ...model.scenario import Scenario
from ...model.travel.base import Floats, Place, points_of

Cells = NDArray[np.bool_]

_PLACEHOLDER = re.compile(r"9{4,}|10{5,}|32767|6553[56]|214748364[78]?|429496729[56]?")
_ELEVEN_DAYS, _THREE_YEARS = 1e6, 1e8  # seconds
_FAR_ABOVE = 20  # times every other time, and the straight line's
_FASTER_THAN_TRAFFIC = 45.0  # metres per second, in a straight line


def review(
    seconds: Floats, places: Sequence[Place], scenario: Scenario
) -> tuple[Floats, list[str]]:
    """Return the times with a router's numbers for no route made infinite, and the warnings."""
    speed = max(depot.speed for depot in scenario.depots)
    metres = cdist(points_of(places), points_of(places))
    legs = ~np.eye(len(places), dtype=bool)
    missing = _stands_for_no_route(seconds, legs, metres / speed)
    notes = []
    if (missing & legs).any():
        numbers = listed([f"{number:.11g}" for number in np.unique(seconds[missing])], 3)
        notes.append(
            f"{numbers} is taken for a router's number for no route, and read as null, on "
            f"{_legs(missing & legs, places)}: if it is a real time, write "
            "travel_times: {exact: true, seconds: ...}"
        )
    seconds = np.where(missing, np.where(legs, math.inf, 0.0), seconds)
    # Places that are near each other, for this mission, may share one point on a road.
    apart = metres > (np.median(metres[legs]) / 4 if legs.any() else 0)
    zeros = apart & (seconds == 0)
    unvisited = {depot.id for depot in scenario.depots if not depot.returns}
    zeros[:, [place.id in unvisited for place in places]] = False  # zeros are usual there
    if zeros.any() and not seconds.any():
        notes.append("every time is zero, so robots are planned as if they never had to travel")
    elif (zeros := zeros & (metres > speed)).any():
        notes.append(
            f"the time is zero between places that are far apart, on {_legs(zeros, places)}: "
            "where there is no route, write null"
        )
    if (lone := _stands_alone(seconds, legs, metres / speed)).any():
        notes.append(
            f"{seconds[lone][0]:.11g} is over {_FAR_ABOVE} times any other time, and is read as "
            f"seconds, on {_legs(lone, places)}: if it stands for no route, write null"
        )
    usable = apart & (seconds > 0) & (seconds < math.inf)
    return seconds, notes + _unit_notes(metres[usable], seconds[usable], speed)


def _legs(cells: Cells, places: Sequence[Place]) -> str:
    start, end = (quoted(places[index].id) for index in np.argwhere(cells)[0])
    return f"{counted(int(cells.sum()), 'leg')}, such as {start} to {end}"


def _stands_for_no_route(seconds: Floats, legs: Cells, straight: Floats) -> Cells:
    """Return the times that stand far above all the others, and above a straight line's.

    Twice is enough for a number that programs use as a placeholder. Any other must be a hundred
    times more, and many days. With no shorter time to go by, it must be years.
    """
    negatives = [v for v in np.unique(seconds[seconds < 0]) if v == -1 or _is_placeholder(-v)]
    missing = np.isin(seconds, negatives)
    times = np.unique(seconds[legs & (seconds > 0) & (seconds < math.inf)])
    shorter = np.append(0.0, times)[:-1]
    for index in np.flatnonzero(times >= 2 * shorter):
        factor = 2 if _is_placeholder(times[index]) else 100
        absurd = _ELEVEN_DAYS if index else _THREE_YEARS
        if times[index] >= factor * shorter[index] and all(
            time >= absurd or _is_placeholder(time) for time in times[index:]
        ):
            missing |= (seconds >= np.maximum(times[index], factor * straight)) & (
                seconds < math.inf
            )
            break
    return missing


def _stands_alone(seconds: Floats, legs: Cells, straight: Floats) -> Cells:
    """Return the legs with the longest time, if it is far above the rest. It may still be real."""
    times = np.unique(seconds[legs & (seconds > 0) & (seconds < math.inf)])
    if len(times) < 2:
        return np.zeros_like(legs)
    is_far_above = seconds > _FAR_ABOVE * np.maximum(times[-2], straight)
    return np.asarray(legs & (seconds == times[-1]) & is_far_above)


def _is_placeholder(time: float) -> bool:
    return math.isfinite(time) and bool(_PLACEHOLDER.fullmatch(str(int(time))))


def _unit_notes(metres: Floats, seconds: Floats, speed: float) -> list[str]:
    """Return a warning if the times follow the distances, at a speed that betrays another unit."""
    if len(metres) < 3 or np.median(metres) < 10:  # the positions may be only labels
        return []
    slowest, usual, fastest = np.percentile(metres / seconds, [10, 50, 90])
    if fastest > 3 * slowest:
        return []
    if usual > max(20 * speed, _FASTER_THAN_TRAFFIC):
        unit = "minutes, hours or kilometres"
    elif usual < speed / 300:
        unit = "milliseconds"
    elif 0.5 <= usual <= 1.01 and speed >= 5:
        unit = "metres"
    else:
        return []
    return [
        f"the times are read as seconds, and look like {unit}: they make {usual:.3g} m/s in a "
        f"straight line, where the fastest depot's speed is {speed:g}"
    ]
