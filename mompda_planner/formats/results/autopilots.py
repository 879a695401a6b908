"""What PX4 and ArduPilot's Copter take, by their sources, and what to say of more than that."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...model.errors import counted, listed

LONGEST_HOLD = 65_535  # seconds; ArduPilot keeps a waypoint's hold whole, in 16 bits
FENCE_VERTICES = 63  # in all; PX4 has 64 slots, and older releases keep the count in one
SMALL_FENCE_VERTICES = 34  # fit in ArduPilot's least storage, even as triangles
FENCE_MARGIN = 2.0  # metres; ArduPilot's default

_PX4_SPEED = 12.0  # m/s; the default of MPC_XY_VEL_MAX
_TOP_SPEED = 20.0  # the end of that parameter's range, and of ArduPilot's WPNAV_SPEED
_LEAST_SPEED = 0.2  # some releases of ArduPilot ignore a lower one


class _Storage(NamedTuple):
    autopilot: str
    items: int
    fence_bytes: int


# At 15 bytes an item, less the one that holds the home position.
_ARDUPILOTS = (
    _Storage("ArduPilot with under 16 kB of storage", 302, 304),
    _Storage("ArduPilot with 16 kB", 649, 560),
)
_PX4_ITEMS = 500
_MOST_NAMED = 3  # robots in a warning


def speed_warnings(speeds: Mapping[str, float]) -> Iterator[str]:
    """Yield a warning for each limit that some of the robots' speeds are beyond."""
    too_fast = (
        (_PX4_SPEED, _TOP_SPEED, f"raise it, or plan with a speed of {_PX4_SPEED:g}"),
        (
            _TOP_SPEED,
            math.inf,
            "plan with a lower speed, as neither it nor ArduPilot's WPNAV_SPEED is meant to go "
            f"over {_TOP_SPEED:g}",
        ),
    )
    for least, most, remedy in too_fast:
        if fast := {robot: speed for robot, speed in speeds.items() if least < speed <= most}:
            up_to = "up to " if len(set(fast.values())) > 1 else ""
            yield (
                f"{listed(list(fast), _MOST_NAMED)} would be late on PX4, which caps a speed of "
                f"{up_to}{max(fast.values()):g} m/s at MPC_XY_VEL_MAX, by default {_PX4_SPEED:g}: "
                f"{remedy}"
            )
    if slow := {robot: speed for robot, speed in speeds.items() if speed < _LEAST_SPEED}:
        yield (
            f"{listed(list(slow), _MOST_NAMED)} may fly at WPNAV_SPEED on ArduPilot, which can "
            f"ignore a speed of {min(slow.values()):g} m/s: plan with {_LEAST_SPEED:g} or more"
        )


def length_warnings(items: Mapping[str, int]) -> Iterator[str]:
    """Yield a warning if some of the robots' missions have too many items."""
    limits = {storage.autopilot: storage.items for storage in _ARDUPILOTS}
    limits["PX4 on many boards"] = _PX4_ITEMS
    if long := [robot for robot, count in items.items() if count > min(limits.values())]:
        most = max(items.values())
        passed = sorted((limit, name) for name, limit in limits.items() if most > limit)
        yield (
            f"{listed(long, _MOST_NAMED)} would get up to {most:,} mission items, too many for "
            f"{', and for '.join(f'{name} ({limit})' for limit, name in passed)}: "
            "plan with more robots or fewer tasks"
        )


def fence_warnings(vertices: Sequence[int], circles: int = 0) -> Iterator[str]:
    """Yield a warning if a fence is too large, given the vertices of each of its polygons."""
    size = 4 + sum(2 + 8 * count for count in vertices) + 13 * circles  # ArduPilot's bytes
    refusing = [
        f"{storage.autopilot} ({size:,} bytes, where {storage.fence_bytes} fit)"
        for storage in _ARDUPILOTS
        if size > storage.fence_bytes
    ]
    if sum(vertices) + circles > FENCE_VERTICES:
        refusing.append(f"PX4 ({FENCE_VERTICES} vertices and circles fit)")
    parts = [f"{sum(vertices):,} vertices"] if vertices else []
    parts += [counted(circles, "circle")] if circles else []
    if refusing:
        yield (
            f"the fence has {listed(parts)}, too many for "
            f"{', and for '.join(refusing)}: draw fewer or plainer keep-outs"
        )
