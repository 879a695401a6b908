"""Generated worlds on the real Gazebo Harmonic."""

import math
import subprocess
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from builders import EXAMPLES, base
from driven_tracks import LEEWAY, Pilot, off_path, promised_seconds, winding_path
from gazebo_mission import run_on_gazebo
from gazebo_server import Gazebo, environment, require_gazebo

from mompda_planner import Scenario, Task, load_scenario
from mompda_planner.agent.cmd_vel_driver import CONTROL_PERIOD
from mompda_planner.agent.ports import Outcome
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.simulation.gazebo.world import save_gazebo_files

WAREHOUSE = load_scenario(EXAMPLES / "warehouse.yaml")
RADIUS, BODY_RADIUS = 0.2, 0.16


@pytest.fixture(autouse=True)
def _needs_gazebo():
    require_gazebo()


def complaints_of_gz_sim(world):
    """Return what the `gz sim` command prints in ten steps, at the level of warnings."""
    done = subprocess.run(
        ["gz", "sim", "-s", "-r", "-v", "2", "--iterations", "10", world],
        capture_output=True,
        text=True,
        timeout=120,
        env=environment(world.parent),
    )
    return done.stdout + done.stderr + (f"status {done.returncode}" if done.returncode else "")


def test_gz_sim_loads_the_world_without_a_warning_whatever_the_ids(tmp_path):
    hostile = replace(
        WAREHOUSE, name="-->", tasks=[replace(WAREHOUSE.tasks[0], id="</model>::__x__")]
    )
    world, *_ = save_gazebo_files(hostile, tmp_path / "first")
    moved = world.parent.rename(tmp_path / "moved & renamed") / world.name
    assert complaints_of_gz_sim(moved) == ""


@pytest.mark.parametrize(
    ("sound", "broken"),
    [
        ("<child>left_wheel", "<child>nothing"),
        ("walls.stl", "nothing.stl"),
        ("diff-drive", "nothing"),
    ],
    ids=["joint", "mesh", "plugin"],
)
def test_gz_sim_complains_of_a_broken_world(tmp_path, sound, broken):
    world, *_ = save_gazebo_files(WAREHOUSE, tmp_path)
    world.write_text(world.read_text().replace(sound, broken))
    assert "nothing" in complaints_of_gz_sim(world)


def divided_room(folder, door, origin=(0, 0, 0)):
    """Write a world with a wall one cell thick, 2 m ahead of the robot. Return its grid."""
    free = np.ones((100, 300), dtype=bool)  # 2 m by 6 m
    free[:, 150] = False
    half = round(door / 2 / 0.02)
    free[50 - half : 50 + half, 150] = True
    free[:22, 150] = True  # a way round, so that the task can be reached
    grid = Occupancy(free, 0.02, origin)
    scenario = Scenario(
        [Task("beyond", grid.point(50, 250), 1, 0)],
        [base(1, position=grid.point(50, 50))],
        travel=MapTravel(grid, RADIUS),
    )
    save_gazebo_files(scenario, folder)
    return grid


def metres_along(grid, gazebo):
    return grid.coordinates(gazebo.odometry["r1/odom"].position)[1] * grid.resolution


@pytest.mark.parametrize(("speed", "origin"), [(0.5, (0, 0, 0)), (2, (-40, 300, 2.0))])
def test_a_thin_wall_stops_a_robot(tmp_path, speed, origin):
    grid = divided_room(tmp_path, door=0, origin=origin)
    with Gazebo(tmp_path) as gazebo:
        gazebo.drive("r1/cmd_vel", speed, 0)
        way = []
        while gazebo.time < 2 / speed + 3:
            gazebo.advance(0.1)
            way.append(metres_along(grid, gazebo))
    assert max(way) == pytest.approx(3 - BODY_RADIUS, abs=0.03)
    assert gazebo.collisions == {("mompda-walls", "r1")}


def test_a_robot_passes_a_door_just_as_wide_as_the_planner_takes_it_to_be(tmp_path):
    grid = divided_room(tmp_path, door=2 * RADIUS)
    with Gazebo(tmp_path) as gazebo:
        gazebo.drive("r1/cmd_vel", 1, 0)
        gazebo.advance(4)
    assert metres_along(grid, gazebo) == pytest.approx(1 + 4, abs=0.15)
    assert (gazebo.collisions, gazebo.complaints) == (set(), "")


def test_a_robot_turns_as_told_and_reports_in_the_planners_frame(tmp_path):
    scenario = Scenario([Task("east", (30, 5), 1, 0)], [base(1, position=(20, 5))])
    save_gazebo_files(scenario, tmp_path, frame="site")
    with Gazebo(tmp_path) as gazebo:
        gazebo.drive("r1/cmd_vel", 0.5, 0.5)  # half of a circle of radius 1 m, to the left
        gazebo.advance(math.tau)
    odometry = gazebo.odometry["r1/odom"]
    assert odometry.frame == "site"
    assert odometry.position[:2] == pytest.approx([20, 7], abs=0.1)


def test_the_cmd_vel_driver_keeps_to_a_winding_track_and_to_the_promised_time(tmp_path):
    floor = MapTravel(Occupancy(np.ones((40, 40), dtype=bool), 1, (-20, -20, 0)), 0.3)
    save_gazebo_files(Scenario([Task("east", (9, 0), 1, 0)], [base(1)], travel=floor), tmp_path)
    with Gazebo(tmp_path) as gazebo:
        gazebo.advance(0.5)
        start, started = gazebo.pose("r1"), gazebo.time
        pilot, path = Pilot(partial(gazebo.drive, "r1/cmd_vel")), winding_path(0, start[:2])
        pilot.driver.follow(path, 0, started), pilot.driver.release(path.length, started)
        while pilot.driver.poll(gazebo.time) != Outcome.ARRIVED:
            gazebo.advance(CONTROL_PERIOD)
            pilot.locator.hear_odometry(gazebo.pose("r1"), gazebo.time, in_planner_frame=True)
            assert off_path(path, gazebo.pose("r1")) < LEEWAY
            assert gazebo.time - started < 1.03 * promised_seconds(path, start.yaw)
        gazebo.advance(0.5)
    assert math.dist(gazebo.pose("r1")[:2], path.corners[-1]) < 0.03


def test_with_no_map_robots_that_are_sent_at_each_other_pass_and_finish(tmp_path):
    depots = [
        base(2, position=(x, 0), name=skill, skills=[skill])
        for skill, x in (("wet", 0), ("dry", 6))
    ]
    tasks = [Task(skill, (x, 0), 2, 1.1, needs=[skill]) for skill, x in (("wet", 6), ("dry", 0))]
    result = run_on_gazebo(Scenario(tasks, depots), tmp_path, evaluations=2000)
    assert (result.ended, result.contacts, result.troubles) == (True, set(), set())
    assert result.gap_between_robots > 0


def test_robots_that_meet_head_on_collide(tmp_path):
    depots = [base(1, position=(-1, 0)), replace(base(1, position=(1, 0)), id="other")]
    save_gazebo_files(Scenario([Task("between", (0, 0), 1, 0)], depots), tmp_path)
    with Gazebo(tmp_path) as gazebo:
        for robot in ("r1", "r2"):
            gazebo.drive(f"{robot}/cmd_vel", 0.5, 0)
        gazebo.advance(1)
        assert gazebo.collisions == set()
        gazebo.advance(1)
    assert gazebo.collisions == {("r1", "r2")}
