"""DDS orders nothing across topics, so a plan may be heard long before what it was made from."""

import itertools
from dataclasses import replace

import pytest
from builders import base, two_fires
from closed_loop import Desk

from mompda_planner.simulation.conditions import Conditions
from mompda_planner.simulation.dry_run import DryRun
from mompda_planner.simulation.live_fleet import LiveFleet
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import DepotReport, TaskReport

TASKS = [TaskReport(task) for task in two_fires().tasks]


@pytest.fixture(scope="module")
def dispatch():
    desk = Desk()
    desk.mission.hear_depot(DepotReport(base(3)))
    desk.mission.hear_tasks(TASKS)
    while not desk.plans:
        desk.step()
    return desk.plans[0]


class DryRunner:
    def __init__(self):
        self.announcements = Announcements()
        self.dry_run = DryRun(self.announcements, time_scale=0)

    def announce(self):
        self.announcements.depot_tracker.hear(DepotReport(base(3)), 0)
        self.announcements.hear_tasks(TASKS, 0)
        self.dry_run.hear_news()

    def verdicts(self, *times):
        told = (self.dry_run.step(time)[1] for time in times)
        return [verdict and verdict[1].ok for verdict in told]


def test_a_dry_run_waits_for_announcers_that_it_has_yet_to_discover(dispatch):
    run = DryRunner()
    run.dry_run.take(dispatch, 3, steady=0)
    assert run.verdicts(0, 3.5) == [None, None]
    run.announce()
    assert run.verdicts(3.6, 60) == [True, None]
    run.dry_run.take(replace(dispatch, makespan=1), 3, steady=60)
    assert run.verdicts(60.5, 61.5) == [None, False]  # it knows the announcers now


def test_a_failure_is_told_once_and_mended_by_announcements_that_come_later(dispatch):
    run = DryRunner()
    run.dry_run.take(dispatch, 3, steady=0)
    assert run.verdicts(10, 11) == [False, None]
    run.dry_run.hear_news()  # which changes nothing
    assert run.verdicts(12) == [None]
    run.announce()
    assert run.verdicts(13, 14) == [True, None]


@pytest.mark.parametrize("order", list(itertools.permutations(["depot", "tasks", "plan"])), ids=str)
def test_a_live_fleet_does_the_mission_whatever_it_hears_first(dispatch, order):
    fleet = LiveFleet(Announcements(), 0.0, Conditions(), (), standstill_limit=60)
    news = {
        "depot": lambda: fleet.hear_depot(DepotReport(base(3))),  # only the plan names its robots
        "tasks": lambda: fleet.hear_tasks(TASKS),
        "plan": lambda: fleet.hear_plan(dispatch),
    }
    for name in order:
        news[name]()
    for robot in dispatch.stops:
        fleet.hear_route(dispatch.order(robot))
    _, (_, verdict) = fleet.advance(1000)
    assert (verdict.ok, verdict.replayed_makespan) == (True, pytest.approx(41.6))
