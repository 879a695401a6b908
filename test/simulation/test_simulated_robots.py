"""The agent's follower on simulated drivers, with times worked by hand."""

import math

import pytest
from builders import base

from mompda_planner import Station, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.simulation.simulator import Simulator
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import RouteOrder, StationReport, TaskReport, Visit, VisitKind

EAST, WEST = Task("east", (10, 0), 4, 0), Task("west", (-10, 0), 4, 0)
MILL = Task("mill", (10, 0), 1000, 0)


class Site:
    def __init__(self, tasks, depot, stations=(), start=0.0):
        self.announcements, self.revision = Announcements(), 0
        self.simulator = Simulator(self.announcements, start, Conditions(energy_margin=1))
        self.robots, self.run = self.simulator.robots, self.simulator.run
        for station in stations:
            self.announcements.station_tracker.hear(StationReport(station))
        self.simulator.hear_tasks([TaskReport(task) for task in tasks])
        self.simulator.set_fleet(dict.fromkeys(depot.names, depot))

    def send(self, robot, *places):
        self.revision += 1
        kinds = {Task: VisitKind.TASK, Station: VisitKind.STATION}
        visits = [Visit(place.id, place.position, kind=kinds[type(place)]) for place in places]
        self.simulator.take(RouteOrder(robot, self.revision, visits))

    def reports(self, time):
        self.run(time)
        return {report.robot: report for report in self.simulator.statuses()}


def test_a_robot_turns_round_in_mid_leg_and_leaves_work_half_done_while_it_is_out():
    site = Site([EAST, WEST], base(["r"]))
    site.send("r", EAST)
    site.run(4)
    site.send("r", WEST, EAST)  # 14 m back
    site.run(19)
    site.simulator.set_failed("r", failed=True)  # after one second of work
    assert (site.reports(30), site.simulator.site.open["west"][1].at(30)) == ({}, 3)
    site.simulator.set_failed("r", failed=False)
    site.run(1000)
    assert site.simulator.site.last_completion == pytest.approx(57)


@pytest.mark.parametrize("start", [0.0, 1.8e9])
@pytest.mark.parametrize("step", [0.3, 7, 1000])
def test_a_relay_takes_the_same_time_at_any_pace_and_time_of_day(step, start):
    """Three loads of 4 s each fit the task exactly, with two trips of 5 + 2 + 5 s between."""
    lake = Station("lake", (15, 0), service_time=2)
    task = Task("mill", (10, 0), 24, 0)
    site = Site([task], base(["r"], ability=2, capacity=8), [lake], start)
    site.send("r", task)
    for number in range(1, math.ceil(100 / step) + 1):
        site.reports(start + number * step)
    assert site.simulator.site.last_completion - start == pytest.approx(10 + 12 + 24, abs=1e-3)


def test_a_withdrawn_charger_sends_the_robot_home_instead():
    pad = Station("pad", (15, 0), service_time=2)
    site = Site([MILL], base(["r"], endurance=30), [pad])
    site.send("r", MILL)
    site.run(12)
    site.announcements.station_tracker.hear(StationReport(pad, withdrawn=True))
    site.reports(12)
    report = site.reports(100)["r"]
    assert (report.position, report.state, site.robots["r"].flat) == (
        (0, 0, 0),
        RobotState.IDLE,
        False,
    )


@pytest.mark.parametrize(("bays", "served"), [(1, "a b c"), (2, "ab c -"), (None, "abc - -")])
def test_robots_that_arrive_together_take_turns_at_the_bays(bays, served):
    pad = Station("pad", (5, 0), service_time=10, bays=bays)
    site = Site([], base(["a", "b", "c"], capacity=5), [pad])
    for robot in "abc":
        site.send(robot, pad)
    in_bays = [
        "".join(r.robot for r in site.reports(time).values() if r.state == RobotState.REFILLING)
        for time in (10, 20, 30)
    ]
    assert " ".join(names or "-" for names in in_bays) == served


def test_a_battery_that_is_spent_stops_the_robot_where_it_is():
    site = Site([Task("far", (40, 0), 1, 0)], base(["r"], endurance=100))
    site.robots["r"].drain = 100
    site.send("r", Task("far", (40, 0), 1, 0))
    report = site.reports(50)["r"]
    assert (report.state, report.energy, report.position[0]) == (
        RobotState.FAILED,
        0,
        pytest.approx(1),
    )
