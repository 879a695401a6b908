"""What the console makes of what it hears, in any order."""

from dataclasses import replace
from itertools import permutations

import pytest
from builders import base
from console_watch import Watch
from crossing import DISPATCH

from mompda_planner import Plan, Station, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.errors import Shortfall
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import (
    DepotReport,
    Release,
    RobotReport,
    StationReport,
    TaskReport,
    Visit,
)
from mompda_planner.tracking.status import Alert, MissionStatus, Mode, SimulationStatus

SECOND = 10**9
A, B, C = (Task(name, (1, 0), 10, 0.5) for name in "abc")
PLAN = Dispatch(
    7, 100, "task 'a' is new", {"r1": [Visit("a", (1, 0), 1, 9)]}, {"r1": "base"}, 9, tasks=[A]
)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_late_console_has_the_planned_and_the_new_tasks_and_not_those_long_done(order):
    watch = Watch()
    news = [
        lambda: watch.view.take_tasks([TaskReport(B, stamp=1, sent=1 * SECOND)]),
        lambda: watch.view.take_plan(PLAN, 50 * SECOND),
        lambda: watch.view.take_tasks([TaskReport(C, sent=51 * SECOND)]),
    ]
    for index in order:
        news[index]()
    assert watch.ids() == ["a", "c"]


@pytest.mark.parametrize("heard", list(permutations(["x2", "X9", "x10"])))
def test_every_list_is_in_order_of_name_whatever_was_heard_first(heard):
    watch = Watch()
    view = watch.view
    for name in heard:
        view.take_tasks([TaskReport(replace(A, id=name))])
        view.take_robot(RobotReport(name, (0, 0, 0)))
        view.depot_tracker.hear(DepotReport(base(0, name=name)), 100)
        view.station_tracker.hear(StationReport(Station(name, (0, 0))))
    for section in ("tasks", "robots", "depots", "stations"):
        assert [row["id"] for row in watch[section]] == ["x2", "X9", "x10"], section
    ended = [TaskReport(replace(A, id=name)) for name in heard]
    view.take_status(MissionStatus(Mode.RUNNING, overruled=ended))
    assert [row["id"] for row in watch["overruled"]] == ["x2", "X9", "x10"]


def test_a_pause_keeps_the_tasks_and_an_abort_ends_them():
    watch = Watch()
    watch.view.take_plan(PLAN, 50 * SECOND)
    watch.view.take_plan(Dispatch(8, 100, "paused", held=True), 60 * SECOND)
    assert watch.ids() == ["a"]
    watch.view.take_plan(Dispatch(9, 100, "aborted", held=True, tasks_cleared=True), 70 * SECOND)
    assert watch.ids() == []
    assert [plan["reason"] for plan in watch["replans"]] == [PLAN.reason, "paused", "aborted"]


def test_a_demand_grows_and_then_falls_under_its_crew():
    watch = Watch()
    watch.view.depot_tracker.hear(DepotReport(base(2, ability=2, capacity=50)), 100)
    watch.view.take_plan(PLAN, 0)
    watch.wait(4)
    watch.view.take_robot(RobotReport("r1", (1, 0, 0), RobotState.WORKING, "a", payload=25.0))
    watch.wait(2)
    assert watch["tasks"][0]["demand"] == 10 + 4 * 0.5 - 2 * 1.5
    assert [(r["id"], r["state"], r["payload"], r["capacity"]) for r in watch["robots"]] == [
        ("r1", "working", 25, 50)
    ]


def test_what_needs_attention_is_listed():
    watch = Watch()
    short = replace(
        PLAN, tasks=[replace(A, deadline=1)], shortfalls=[Shortfall("b", 1, "add 1 robot")]
    )
    watch.view.take_plan(short, 0)
    watch.view.take_robot(RobotReport("r1", (0, 0, 0)))
    silent = Alert(Level.WARN, "contact lost with r1", robots=["r1"])
    watch.view.take_status(MissionStatus(Mode.RUNNING, lost=["r1"], alerts=[silent]))
    watch.wait(2)
    overdue = "past the deadline: 'a'. Move the deadline, or cancel what no longer matters"
    assert watch["alerts"] == [
        {"level": "error", "text": "add 1 robot", "tasks": ["b"], "robots": []},
        {"level": "error", "text": overdue, "tasks": ["a"], "robots": []},
        {"level": "warn", "text": "contact lost with r1", "tasks": [], "robots": ["r1"]},
    ]
    assert watch["robots"][0]["state"] == "lost"
    watch.wait(9)
    assert (watch["status"]["mode"], watch["alerts"][0]["text"][:21]) == (
        "silent",
        "the planner is silent",
    )


def test_an_overdue_task_is_one_problem():
    watch = Watch()
    late = replace(PLAN, tasks=[replace(A, deadline=1)], shortfalls=[Shortfall("a", 0, "is late")])
    watch.view.take_plan(late, 0)
    watch.view.take_robot(RobotReport("r1", (0, 0, 0)))
    assert [alert["text"] for alert in watch["alerts"]] == ["is late"]
    watch.wait(2)
    assert [alert["text"][:22] for alert in watch["alerts"]] == ["past the deadline: 'a'"]


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("robots:1", "with the limit of 1 robot: 'a'. Send more robots"),
        ("robots:5", "as the fleet cannot do everything: 'a'. Add robots"),
    ],
)
def test_a_limit_that_binds_is_blamed_for_what_is_left(policy, words):
    watch = Watch()
    watch.view.take_plan(replace(PLAN, shortfalls=[Shortfall("a", 0, "", given_up=True)]), 0)
    watch.view.take_status(MissionStatus(Mode.RUNNING, policy=policy))
    assert words in watch["alerts"][0]["text"]


def test_a_failed_verification_stays_in_view_until_another_verdict():
    watch = Watch()
    watch.view.take_verdict("robot 'r1' ran flat")
    watch.view.take_plan(PLAN, 0)
    assert [alert["text"] for alert in watch["alerts"]] == [
        "the simulator's check failed: robot 'r1' ran flat"
    ]
    watch.view.take_verdict("")
    assert watch["alerts"] == []


def on_the_floor(*releases, **report):
    """Return r2's row, once it has reported from the end of its first metre."""
    watch = Watch()
    watch.view.traffic.hear_releases(releases)
    watch.view.take_plan(DISPATCH, 0)
    fields = {"state": RobotState.MOVING, "revision": DISPATCH.revision, "driven": 1.0} | report
    watch.view.take_robot(RobotReport("r2", (6, 4, 0), **fields))
    robot = watch["robots"][1]
    return robot["driven"], robot["released"], robot["waits_for"]


def test_a_robot_waits_only_at_the_end_of_its_stretch_and_with_nothing_to_do_there():
    held = Release("r2", 7, 0.5, 1.1, "r1")
    assert on_the_floor(held) == (1, 1.1, "r1")
    assert on_the_floor(replace(held, end=3)) == (1, 3, None)
    assert on_the_floor(held, state=RobotState.WORKING) == (1, 1.1, None)
    assert on_the_floor(held, state=RobotState.REFILLING) == (1, 1.1, None)
    assert on_the_floor(held, state=RobotState.REFILLING, queueing=True) == (1, 1.1, "r1")


def test_distances_along_another_revisions_track_do_not_count():
    held = Release("r2", 7, 0.5, 1.1, "r1")
    assert on_the_floor(replace(held, revision=8)) == (1, 1, None)
    assert on_the_floor(held, Release("r2", 6, 0, 9)) == (1, 1.1, "r1")
    assert on_the_floor(held, revision=6) == (0.5, 1.1, None)


def test_a_plan_with_traffic_has_its_tracks_and_waits_and_bodies_outlast_a_pause():
    watch = Watch()
    watch.view.take_plan(DISPATCH, 0)
    assert watch["plan"]["tracks"][2] == {"robot": "r3", "path": [[3, 2], [3, 1]]}
    assert watch["plan"]["waits"] == [{"robot": "r2", "start": 1, "end": 6, "waits_for": "r1"}]
    assert [robot["position"] for robot in watch["robots"]] == [[1, 5], [6, 3], [3, 2], [1, 1]]
    watch.view.take_plan(Dispatch(8, 100, "paused", held=True), 0)
    assert watch["status"]["robot_radius"] == 0.3
    watch.view.take_plan(replace(PLAN, revision=9, robot_radius=0.3), 0)
    assert watch["status"]["robot_radius"] == 0


def test_an_agent_that_has_learnt_its_name_is_not_listed_under_its_namespace_too():
    watch = Watch()
    watch.view.take_robot(RobotReport("AGV_1", (0, 0, 0)))
    watch.view.depot_tracker.hear(DepotReport(base(["AGV-1"])), watch.time)
    watch.view.take_robot(RobotReport("AGV-1", (0, 0, 0)))
    assert [robot["id"] for robot in watch["robots"]] == ["AGV-1"]


def test_late_tasks_are_told_from_those_that_are_left():
    watch = Watch()
    shortfalls = [
        Shortfall("a", 0, "late"),
        Shortfall("b", 0, "given up", given_up=True),
        Shortfall("c", 1, "add 1 robot"),
    ]
    watch.view.take_plan(replace(PLAN, tasks=[A, B], shortfalls=shortfalls), 0)
    assert (watch["plan"]["late"], watch["plan"]["left_out"]) == (["a"], ["b", "c"])
    watch.view.take_front(100, [Plan(1, 70, ()), Plan(2, 40, ())], {1: 3, 2: 0})
    assert [plan["late"] for plan in watch["front"]["plans"]] == [3, 0]


def test_a_simulated_fleet_tells_its_pace_for_as_long_as_it_runs():
    watch = Watch()
    assert watch["status"]["simulation"] is None
    watch.view.take_simulation(SimulationStatus(1.0, dry_run=False))
    watch.view.take_robot(RobotReport("r1", (0, 0, 0)))
    assert watch["status"]["simulation"] == {"pace": 1.0}
    watch.wait(6)
    assert watch["status"]["simulation"] is None


def test_a_dry_run_moves_no_robot_and_beside_real_ones_is_no_simulation():
    watch = Watch()
    watch.view.take_simulation(SimulationStatus(0.0, dry_run=True))
    assert watch["status"]["simulation"] == {"pace": 1.0, "moving": False}
    watch.view.take_robot(RobotReport("r1", (0, 0, 0)))
    assert watch["status"]["simulation"] is None


def test_the_pace_of_another_simulators_clock_is_measured_and_a_leap_is_no_pace():
    watch = Watch(simulated_clock=True)

    def pace_after(seconds, pace):
        for _ in range(seconds):
            watch.wait(1, pace)
            watch.view.read_clock()
        return watch["status"]["simulation"]["pace"]

    watch.time = 0.0
    assert pace_after(2, 0) == 0
    watch.time = 5000.0
    assert pace_after(2, 0.8123) == 0.81
    watch.time = 10.0
    assert pace_after(2, 3) == 3
    assert pace_after(5, 0) == 0
