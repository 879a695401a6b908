"""Holds, speeds and sizes, against the limits in the sources of PX4 and ArduPilot."""

import json
import math

import pytest
from builders import base

from mompda_planner import InputError, Plan, Route, Scenario, Task
from mompda_planner.formats.results.autopilots import fence_warnings, speed_warnings
from mompda_planner.formats.results.qgroundcontrol import Heights, save_missions
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.model.origin import LatLon

WAYPOINT = 16


def waypoints(folder, stays):
    """Return the parameters of the waypoints of a robot that stays so long at its tasks."""
    tasks = [Task(f"t{n}", (10 + n, 0), 1, 0) for n in range(len(stays))]
    route = Route("r1", [task.id for task in tasks], [0.0] * len(stays), stays)
    tracks = tracks_of(Scenario(tasks, [base(1)], origin=LatLon(0, 0)), Plan(1, 1.0, [route]))
    save_missions(tracks, Heights(30, 5), folder)
    items = json.loads((folder / "r1.plan").read_text())["mission"]["items"]
    return [item["params"] for item in items if item["command"] == WAYPOINT]


@pytest.mark.parametrize(
    ("stay", "holds"),
    [
        (0, [0]),
        (0.2, [1]),
        (10.01, [11]),
        (10 + 1e-9, [10]),
        (65_535, [65_535]),
        (65_535.5, [65_535, 1]),
        (140_000, [65_535, 65_535, 8930]),
    ],
)
def test_a_stay_is_rounded_up_to_holds_of_16_bits_at_one_place(tmp_path, stay, holds):
    found = waypoints(tmp_path, [stay])
    assert [hold for hold, *_ in found] == holds
    assert len({tuple(place) for _, *place in found}) == 1


def test_a_stay_without_end_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(InputError, match="'r1' stays at 't1' for over a year"):
        waypoints(tmp_path, [5, math.inf])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("items", "limits"),
    [(302, []), (303, [302]), (500, [302]), (501, [302, 500]), (650, [302, 500, 649])],
)
def test_a_long_mission_is_warned_of_with_each_limit_that_it_passes(
    tmp_path, caplog, items, limits
):
    waypoints(tmp_path, [1] * (items - 3))  # take-off, speed and landing are the others
    assert [limit for limit in (302, 500, 649) if f"({limit})" in caplog.text] == limits
    assert (f"r1 would get up to {items} mission items" in caplog.text) == bool(limits)


@pytest.mark.parametrize(
    ("speeds", "words"),
    [
        ([12, 0.2], []),
        ([12.5, 3], ["r1 would be late on PX4", "12.5 m/s", "raise it"]),
        ([3, 21], ["r2 would", "21 m/s", "plan with a lower speed"]),
        ([14, 15], ["r1 and r2 would", "up to 15 m/s"]),
        ([14] * 9, ["r1, r2 and 7 more would"]),
        ([5, 0.1], ["r2 may fly at WPNAV_SPEED", "0.1 m/s"]),
    ],
)
def test_a_speed_is_warned_of_once_for_the_fleet(speeds, words):
    warnings = list(speed_warnings({f"r{n}": speed for n, speed in enumerate(speeds, 1)}))
    assert len(warnings) == bool(words)
    assert [word for word in words if word not in warnings[0]] == []


@pytest.mark.parametrize(
    ("vertices", "refusing"),
    [
        ([37], []),  # 4 + 2 + 8 * 37 = 302 bytes
        ([38], ["under 16 kB"]),
        ([3] * 21, ["under 16 kB"]),  # 550 bytes
        ([64], ["under 16 kB", "PX4"]),
        ([70], ["under 16 kB", "PX4", "with 16 kB"]),  # 566 bytes
    ],
)
def test_a_large_fence_is_warned_of_with_whatever_refuses_it(vertices, refusing):
    text = "".join(fence_warnings(vertices))
    assert [name for name in ("under 16 kB", "PX4", "with 16 kB") if name in text] == refusing


def test_circles_fill_ardupilots_fence_sooner_than_vertices():
    assert "with 16 kB" not in "".join([*fence_warnings([69]), *fence_warnings([], 42)])
    (text,) = fence_warnings([], 43)
    assert "has 43 circles" in text and "with 16 kB (563 bytes, where 560 fit)" in text
