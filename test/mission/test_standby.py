"""What robots do between tasks, and how the work is shared."""

import math
from collections import Counter
from dataclasses import replace

import pytest
from builders import base
from closed_loop import QUICK, Loop, order
from random_floors import floor_of

from mompda_planner import InputError, Scenario, Station, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import TaskAppears

# A robot gains 10 s of its 1,000 in each second here.
PAD = Station("pad", (0, 10), service_time=100, bays=1, gives=["energy"])
SPILL = Task("spill", (30, 0), 5, 0)
# A hall, and an aisle off it in which no two robots can pass.
AISLE = floor_of(24, 9, (0.2, 0.2, 9, 8.8), (8.9, 4, 23.8, 4.9))


def standing(*energies, tasks=(), stations=(PAD,), **settings):
    """Return robots r1, r2 and so on at the origin, with these seconds in their batteries."""
    depots = [
        base(1, name=f"dock{n}", endurance=1000, energy=energy) for n, energy in enumerate(energies)
    ]
    return Loop(Scenario(tasks, depots, stations=stations), replace(QUICK, **settings))


def place(loop, robot="r1"):
    return loop.robots[robot].driver.position[:2]


def is_served(loop, robot):
    return loop.robots[robot].report.state == RobotState.REFILLING


def test_an_idle_robot_tops_up_for_as_long_as_it_needs_and_parks():
    """It comes with 390 s, so that it takes 61 s, and the way home takes 10 s."""
    loop = standing(400)
    loop.until(lambda: is_served(loop, "r1"), 20)
    began = loop.clock.now
    loop.until(lambda: not is_served(loop, "r1"), 100)
    assert loop.clock.now - began == pytest.approx(61, abs=1)
    loop.wait(600)
    assert (place(loop), loop.robots["r1"].energy) == ((0, 0), pytest.approx(990))
    assert {plan.robots_used for plan in loop.plans} == {0}


def test_a_robot_that_is_nearly_full_makes_no_trip():
    loop = standing(900)
    loop.wait(100)
    assert (place(loop), loop.robots["r1"].energy) == ((0, 0), 900)


def test_an_idle_robot_fills_its_tank():
    tap = replace(PAD, gives=["payload"])
    loop = Loop(Scenario([], [base(1, capacity=50, payload=10)], stations=[tap]))
    loop.wait(150)
    assert (place(loop), loop.robots["r1"].report.payload) == ((0, 0), 50)


def test_a_robot_is_called_away_at_once_with_what_it_has_gained():
    loop = standing(400)
    loop.until(lambda: loop.robots["r1"].energy >= 590, 60)
    loop.publish(order(Task("spill", (0, 20), 5, 0)))
    loop.until(lambda: not is_served(loop, "r1"), 3)
    assert loop.robots["r1"].energy == pytest.approx(605, abs=20)
    assert loop.plans[-1].makespan == pytest.approx(10 + 5)
    loop.until(lambda: not loop.site.open, 16)


def test_the_emptiest_robots_get_the_bay_first_and_none_queues():
    loop, served = standing(600, 200, 400), {}
    for _ in range(400):
        loop.step()
        served |= dict.fromkeys(robot for robot in loop.robots if is_served(loop, robot))
        assert sum(is_served(loop, robot) for robot in loop.robots) <= 1
    assert list(served) == ["r2", "r3", "r1"]
    assert min(robot.energy for robot in loop.robots.values()) > 880


def test_a_robot_waits_for_the_charger_next_door_sooner_than_cross_the_site():
    """From the far one r2 would come home with 850 s, and then need the near one too."""
    far = replace(PAD, id="far", position=(150, 0))
    loop = standing(300, 700, stations=[PAD, far])
    loop.wait(200)
    assert (loop.robots["r2"].energy, place(loop, "r2")) == (pytest.approx(990), (0, 0))
    assert "far" not in {s.task for p in loop.plans for stops in p.stops.values() for s in stops}


def test_a_robot_that_returns_charges_on_its_way_if_it_could_not_from_home():
    """Straight home it would come with 15 s, and the pad is 50 s from there."""
    pad, job = replace(PAD, position=(50, 0), service_time=10), Task("job", (40, 0), 5, 0)
    loop = Loop(Scenario([job], [base(1, endurance=200, energy=100, returns=True)], stations=[pad]))
    assert loop.run().ok
    assert (place(loop), loop.robots["r1"].energy) == ((0, 0), pytest.approx(150, abs=2))


def test_robots_that_cannot_get_to_a_charger_are_named_as_the_cause():
    loop = standing(5, tasks=[SPILL])
    loop.wait(5)
    assert "too low to get to it or to a charger" in loop.plans[-1].shortfalls[0].reason


def test_a_robot_leaves_its_bay_to_one_that_needs_it_more():
    slow = replace(PAD, service_time=2000)
    depots = [
        base(1, endurance=1000, energy=700),
        base(1, name="other", endurance=1000, energy=400, skills=["mop"]),
    ]
    loop = Loop(Scenario([replace(SPILL, demand=100, needs=["mop"])], depots, stations=[slow]))
    loop.until(lambda: is_served(loop, "r1"), 20)
    loop.until(lambda: is_served(loop, "r2"), 200)
    loop.wait(20)
    assert (place(loop), is_served(loop, "r2")) == ((0, 0), True)
    assert loop.robots["r1"].energy < 800


def test_a_top_up_does_not_delay_a_stop_that_a_plan_needs():
    """r2 cannot finish on its battery. r1 could stay in the only bay for ten minutes."""
    slow = replace(PAD, service_time=1000)
    depots = [
        base(1, endurance=1000, energy=400),
        base(1, name="other", endurance=1000, energy=200, skills=["mop"]),
    ]
    long = replace(SPILL, demand=300, needs=["mop"])
    loop = Loop(Scenario([long], depots, stations=[slow]))
    while loop.verdict is None:
        loop.step()
        assert not loop.robots["r2"].report.queueing
    assert loop.verdict.ok


@pytest.mark.parametrize(
    ("idle", "rests_at", "energy"), [("stay", 30, 535), ("park", 0, 535), ("charge", 0, 990)]
)
def test_each_policy_leaves_a_robot_where_it_says(idle, rests_at, energy):
    loop = standing(600, tasks=[SPILL], idle=idle)
    loop.wait(200 if idle != "stay" else 66)
    assert place(loop) == pytest.approx((rests_at, 0), abs=1)
    assert loop.robots["r1"].energy == pytest.approx(energy, abs=5)


def test_a_fleet_with_no_map_and_no_limits_stays_where_it_finished():
    loop = Loop(Scenario([SPILL], [base(1)]))
    loop.wait(200)
    assert place(loop) == pytest.approx((30, 0), abs=1)
    assert not any(stop.standby for p in loop.plans for stops in p.stops.values() for stop in stops)


def test_an_unknown_policy_is_refused_with_a_hint():
    with pytest.raises(InputError, match=r"idle.*'park'"):
        replace(QUICK, idle="prak")


@pytest.mark.parametrize(("idle", "in_the_aisle"), [("auto", 0), ("park", 0), ("stay", 2)])
def test_on_a_floor_idle_robots_leave_the_aisle_unless_they_are_to_stay(idle, in_the_aisle):
    tasks = [Task(f"t{x}", (x, 4.45), 30, 0, max_crew=1) for x in (15, 22)]
    loop = Loop(
        Scenario(tasks, [base(2, position=(4, 4))], travel=AISLE), replace(QUICK, idle=idle)
    )
    assert loop.run(200).ok
    loop.wait(60)
    assert sum(place(loop, robot)[0] > 9 for robot in loop.robots) == in_the_aisle
    assert loop.verdict.ok


def test_on_a_floor_robots_take_turns_at_a_charger_and_park():
    pad = replace(PAD, position=(2, 7.5))
    fleet = base(3, position=(5, 2), endurance=1000, energy=500)
    loop = Loop(Scenario([Task("t", (20, 4.45), 5, 0)], [fleet], stations=[pad], travel=AISLE))
    loop.wait(400)
    assert loop.verdict.ok
    for name, robot in loop.robots.items():
        assert robot.energy > 880 and math.dist(place(loop, name), (5, 2)) <= 6


def tasks_by_robot(loop):
    worked = set()
    while not loop.fleet.is_over:
        loop.step()
        reports = (robot.report for robot in loop.robots.values())
        worked |= {(r.robot, r.task) for r in reports if r.state == RobotState.WORKING}
    return Counter(robot for robot, _ in worked)


@pytest.mark.parametrize("travel", [{}, {"travel": AISLE}], ids=["open ground", "a floor"])
def test_robots_that_would_do_equally_well_take_turns(travel):
    def spill(number):
        return Task(f"t{number}", (12, 4.45), 5, 0, max_crew=1)

    events = [TaskAppears(50 * number, spill(number)) for number in range(1, 6)]
    scenario = Scenario([spill(0)], [base(3, position=(4, 4))], events=events, **travel)
    loop = Loop(scenario, replace(QUICK, idle="park"))
    assert tasks_by_robot(loop) == {"r1": 2, "r2": 2, "r3": 2}


def test_a_robot_that_is_nearer_is_sent_however_much_it_has_done():
    events = [TaskAppears(50 * n, replace(SPILL, id=f"t{n}", max_crew=1)) for n in range(1, 4)]
    loop = Loop(Scenario([replace(SPILL, max_crew=1)], [base(3)], events=events))
    assert list(tasks_by_robot(loop).values()) == [4]


def test_who_has_worked_is_known_after_a_restart(tmp_path):
    scenario = Scenario([replace(SPILL, max_crew=1)], [base(2)])
    loop = Loop(scenario, replace(QUICK, idle="park"), folder=tmp_path)
    (first,) = tasks_by_robot(loop)
    loop.wait(40)
    loop.restart()
    loop.wait(3)
    loop.publish(order(replace(SPILL, id="next", max_crew=1)))
    loop.wait(3)
    assert loop.routes().keys() == loop.robots.keys() - {first}
