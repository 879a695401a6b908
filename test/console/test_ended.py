"""Tasks that have ended stay in view, and can be put back."""

from dataclasses import replace
from itertools import permutations

import pytest
from closed_loop import Desk
from console_watch import Watch

from mompda_planner import Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.errors import InputError
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import RobotReport, TaskReport, TaskStatus, Visit
from mompda_planner.tracking.status import MissionStatus, Mode

BARN = Task("barn", (1, 2), 10, 0.5, deadline=60, needs=["foam"], max_crew=2, weight=3)
ID_ONLY = Task("barn", (0, 0), 0, 0)
PLAN = Dispatch(7, 100, "", {"r1": [Visit("barn", (1, 2), first_revision=7)]}, tasks=[BARN])
CANCEL, UNDO = {"id": "barn", "status": "cancelled"}, {"id": "barn", "status": "open"}


@pytest.fixture
def watch():
    watch = Watch()
    watch.view.take_tasks([TaskReport(BARN, by_operator=True)])
    watch.view.take_plan(PLAN, 0)
    return watch


def measure(watch, demand):
    task = Task("barn", (1, 2), demand, 0.25)
    report = TaskReport(task, stamp=watch.time, sent=10**19, source="camera", has_weight=False)
    watch.view.take_tasks([report])


def finish(watch, task=ID_ONLY):
    watch.view.take_tasks([TaskReport(task, TaskStatus.DONE, watch.time, source="camera")])


def work(watch, robot):
    watch.view.take_robot(RobotReport(robot, (1, 2, 0), RobotState.WORKING, "barn"))


def test_a_cancelled_task_is_listed_as_it_last_was(watch):
    work(watch, "r10"), work(watch, "r2")
    watch.wait(4)
    watch.post(CANCEL)
    watch.wait(30)
    assert watch.ids() == []
    assert watch["ended"] == [
        {
            "id": "barn",
            "position": [1, 2, 0],
            "demand": 12,
            "growth_rate": 0.5,
            "deadline": 56,
            "needs": ["foam"],
            "max_crew": 2,
            "weight": 3,
            "status": "cancelled",
            "at": 104,
            "by_operator": True,
            "late": False,
            "served_by": ["r2", "r10"],
        }
    ]


@pytest.mark.parametrize(("seconds", "late"), [(59, False), (61, True)])
def test_a_task_that_robots_finish_is_late_after_its_deadline(watch, seconds, late):
    watch.wait(seconds)
    finish(watch)
    work(watch, "r1")  # robots' reports are taken only now and then
    (row,) = watch["ended"]
    assert (row["status"], row["by_operator"], row["late"]) == ("done", False, late)
    assert (row["at"], row["served_by"]) == (100 + seconds, ["r1"])
    watch.wait(1)
    measure(watch, 5)
    assert (watch.ids(), watch["ended"]) == (["barn"], [])


def test_the_latest_500_are_kept_and_encoded_once():
    watch = Watch()
    for number in range(520):
        task = replace(BARN, id=f"t{number}")
        watch.view.take_tasks([TaskReport(task)])
        watch.wait(1)
        finish(watch, task)
    assert watch.ids("ended") == [f"t{number}" for number in range(519, 19, -1)]
    text = watch.service.sections()["ended"]
    watch.wait(1)
    assert watch.service.sections()["ended"] is text


@pytest.mark.parametrize("status", ["cancelled", "done"])
def test_undo_restores_the_task_as_if_it_had_stayed_open(watch, status):
    work(watch, "r1")
    watch.wait(4)
    watch.post(CANCEL | {"status": status})
    watch.wait(6)
    assert watch.post(UNDO) == {"announced": 1}
    whole = replace(BARN, demand=15, deadline=50)
    assert watch.announced[-1] == TaskReport(whole, by_operator=True)
    assert (watch.ids(), watch["ended"]) == (["barn"], [])
    finish(watch)
    assert watch["ended"][0]["served_by"] == ["r1"]


def test_undo_takes_a_sensors_latest_figures_and_an_older_status_does_not_hide_it(watch):
    watch.post(CANCEL)
    watch.wait(6)
    measure(watch, 40)
    overruled = MissionStatus(Mode.RUNNING, overruled=[TaskReport(BARN, TaskStatus.CANCELLED)])
    watch.view.take_status(overruled)
    watch.wait(4)
    watch.post(UNDO)
    assert watch.announced[-1].task == replace(BARN, demand=41, growth_rate=0.25, deadline=50)
    watch.view.take_status(overruled)
    assert (watch.ids(), watch["ended"], watch["overruled"]) == (["barn"], [], [])


def test_a_deadline_that_passed_meanwhile_is_still_overdue_after_undo(watch):
    watch.post(CANCEL)
    watch.wait(90)
    watch.post(UNDO)
    assert 0 < watch.announced[-1].task.deadline < 1e-6


def test_a_console_that_missed_the_ending_can_reopen_what_is_still_measured():
    watch = Watch()
    watch.view.take_status(MissionStatus(Mode.RUNNING, overruled=[TaskReport(BARN)]))
    watch.post(UNDO)
    assert watch.announced == [TaskReport(BARN, by_operator=True)]


def test_the_planner_keeps_an_overruled_tasks_terms_for_such_a_console(tmp_path):
    desk = Desk(folder=tmp_path)
    desk.mission.hear_tasks([TaskReport(BARN, by_operator=True)])
    desk.step(4)
    desk.mission.hear_tasks([TaskReport(ID_ONLY, TaskStatus.CANCELLED, by_operator=True)])
    desk.restart()
    desk.step(6)
    seen = Task("barn", (1, 2), 40, 0.5)
    desk.mission.hear_tasks([TaskReport(seen, stamp=1010, source="camera", has_weight=False)])
    assert desk.status.overruled[0].task == replace(BARN, demand=40, deadline=50)
    desk.mission.close()


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (UNDO, "task 'barn' has not ended"),
        (UNDO | {"id": "bran"}, "task 'bran' is unknown"),
        ({"id": "barn"}, "position"),
        (UNDO | {"weight": 2}, "position"),
    ],
)
def test_only_what_has_ended_is_opened_by_its_id_alone(watch, task, reason):
    with pytest.raises(InputError, match=reason):
        watch.post(task)
    assert watch.announced == []


@pytest.mark.parametrize("order", list(permutations(["plan", "cancellation", "measurement"])))
def test_an_abort_cancels_the_task_whatever_is_heard_first(watch, order):
    watch.wait(4)
    aborted = Dispatch(8, 104, "aborted", held=True, tasks_cleared=True)
    cancellation = TaskReport(ID_ONLY, TaskStatus.CANCELLED, 104, by_operator=True)
    measurement = TaskReport(
        Task("barn", (1, 2), 12, 0.5), stamp=104, sent=5, source="camera", has_weight=False
    )
    news = {
        "plan": lambda: watch.view.take_plan(aborted, 4),
        "cancellation": lambda: watch.view.take_tasks([cancellation]),
        "measurement": lambda: watch.view.take_tasks([measurement]),
    }
    for name in order:
        news[name]()
    (row,) = watch["ended"]
    assert (watch.ids(), row["status"], row["by_operator"]) == ([], "cancelled", True)
    watch.post(UNDO)
    assert watch.announced[-1].task == replace(BARN, demand=12, deadline=56)


def test_an_abort_that_is_told_again_ends_no_later_task(watch):
    aborted = Dispatch(8, 100, "aborted", held=True, tasks_cleared=True)
    watch.view.take_plan(aborted, 10)
    watch.view.take_tasks([TaskReport(replace(BARN, id="shed"), sent=20)])
    watch.view.take_plan(aborted, 30)
    assert (watch.ids(), watch.ids("ended")) == (["shed"], ["barn"])


def test_an_abort_from_before_the_console_lists_no_latched_task_as_cancelled():
    watch = Watch()
    watch.view.take_tasks([TaskReport(BARN, sent=1, replayed=True)])
    watch.view.take_plan(Dispatch(8, 100, "aborted", held=True, tasks_cleared=True), 10)
    assert (watch["tasks"], watch["ended"]) == ([], [])


def test_a_plan_that_crosses_a_cancellation_does_not_lose_the_ending():
    watch = Watch()
    watch.view.take_tasks([TaskReport(BARN, by_operator=True)])
    watch.post(CANCEL)
    watch.view.take_plan(PLAN, 10**19)
    assert not set(watch.ids()) & set(watch.ids("ended"))
    watch.view.take_plan(Dispatch(8, 100, "task 'barn' is cancelled"), 2 * 10**19)
    assert (watch.ids(), watch.ids("ended")) == ([], ["barn"])
