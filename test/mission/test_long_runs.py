"""What the planner keeps over days: its log, its summaries, and no more than it needs."""

from dataclasses import replace

import pytest
from builders import base, two_fires
from closed_loop import Desk, Loop, order

from mompda_planner import Scenario, Task
from mompda_planner.mission.trails import Trails
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.log import PLANS_KEPT, Log
from mompda_planner.tracking.messages import RobotReport, TaskReport, TaskStatus

HOUR = 3600
SPILL = Task("spill", (10, 0), 5, 0)


def last_log(loop):
    return next(output for output in reversed(loop.sent) if isinstance(output, Log))


def test_a_mission_ends_with_a_summary_which_counts_what_came_before_a_restart(tmp_path):
    """`a` is done at 50 s and `b` at 48 s, each a second later for the first plan."""
    scenario = two_fires()
    tasks = [scenario.tasks[0], replace(scenario.tasks[1], deadline=20)]
    loop = Loop(replace(scenario, tasks=tasks), folder=tmp_path)
    loop.publish(order(SPILL), order(SPILL, TaskStatus.CANCELLED))
    loop.wait(30)
    assert last_log(loop).summary is None
    loop.restart()
    loop.run()
    loop.wait(2)
    summary = last_log(loop).summary
    assert (summary.done, summary.cancelled, summary.late, summary.robot_failures) == (2, 1, 1, 0)
    assert summary.duration == pytest.approx(loop.site.last_completion - summary.start, abs=1)
    assert summary.longest_wait == pytest.approx(summary.duration, abs=1)


def test_the_log_is_bounded_and_outlasts_a_restart(tmp_path):
    desk = Desk(folder=tmp_path)
    for _ in range(PLANS_KEPT):
        desk.mission.pause(), desk.mission.reset()
    desk.step()
    before = last_log(desk).plans
    assert [plan.revision for plan in before] == list(range(PLANS_KEPT + 1, 2 * PLANS_KEPT + 1))
    desk.restart()
    desk.sent.clear()
    desk.step()
    assert [plan[:3] for plan in last_log(desk).plans] == [plan[:3] for plan in before]


def finish(desk, name, sent=0):
    report = TaskReport(replace(SPILL, id=name), stamp=desk.clock.now, source="camera", sent=sent)
    desk.mission.hear_tasks([report])
    desk.step(1)
    desk.mission.hear_tasks(
        [replace(report, status=TaskStatus.DONE, stamp=desk.clock.now, source="r1")]
    )
    return report


def test_ended_tasks_are_forgotten_after_half_a_day_but_not_while_they_are_still_named(tmp_path):
    desk = Desk(folder=tmp_path)
    desk.announce(Scenario([], [base(1)]))
    stale = finish(desk, "named")
    for hour in range(30):
        finish(desk, f"t{hour}")
        desk.mission.hear_tasks([stale])
        desk.step(HOUR)
    desk.restart()
    remembered = set(desk.mission.observations.task_tracker.closed)
    assert (remembered, desk.open_tasks) == ({"named", *(f"t{n}" for n in range(18, 30))}, {})


def test_a_latched_announcement_does_not_reopen_a_forgotten_task_after_a_restart(tmp_path):
    desk = Desk(folder=tmp_path)
    desk.announce(Scenario([], [base(1)]))
    latched = finish(desk, "old", sent=5)
    desk.step(13 * HOUR)
    finish(desk, "new", sent=6)
    desk.restart()
    assert list(desk.mission.observations.task_tracker.closed) == ["new"]
    desk.mission.hear_tasks([replace(latched, replayed=True)])
    assert desk.open_tasks == {}


def test_a_history_keeps_only_the_corners_of_a_way():
    trails, kept = Trails(), []
    places = [*((x, 0, 0) for x in range(10)), *((9, y, 0) for y in range(1, 10))]
    for time, place in enumerate(places):
        kept += trails.hear(RobotReport("r1", place, RobotState.MOVING, "spill"), time)
    kept += trails.end_all()
    assert [(time, report.position[:2]) for time, report in kept] == [
        (0, (0, 0)),
        (9, (9, 0)),
        (18, (9, 9)),
    ]
