"""What the operator says takes effect, on the planner and on the robots, and it lasts."""

from dataclasses import replace

import pytest
from builders import EXAMPLES, base, two_fires
from closed_loop import Desk, Loop, order

from mompda_planner import Scenario, Task, load_scenario
from mompda_planner.console.mission_view import MissionView
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import TaskReport, TaskStatus

A, B = two_fires().tasks
SPILL = Task("spill", (10, 0), 10, 0)  # 10 s away, and 10 s of work
ENDINGS = {
    "cancelled": lambda loop, task: loop.publish(order(task, TaskStatus.CANCELLED)),
    "done": lambda loop, task: loop.publish(order(task, TaskStatus.DONE)),
    "aborted": lambda loop, _: (loop.mission.abort(), loop.mission.resume()),
}
SENSORS = {
    "named": lambda task, now: TaskReport(task, stamp=now, source="camera"),
    "nameless": lambda task, now: TaskReport(task, stamp=now),
    "unstamped": lambda task, now: TaskReport(task, sent=int(now * 1e9)),
}


@pytest.fixture
def desk(tmp_path):
    desk = Desk(folder=tmp_path)
    desk.publish = lambda *reports: desk.mission.hear_tasks(reports)
    desk.announce(two_fires())
    desk.step()
    return desk


def measure(desk, sensor, times=3):
    for _ in range(times):
        desk.step()
        desk.publish(sensor(replace(B, demand=desk.clock.now - 990), desk.clock.now))


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_task_that_appeared_in_mid_mission_stays_ended(ending):
    loop = Loop(load_scenario(EXAMPLES / "wildfire_live.yaml"))
    loop.until(lambda: "barn" in loop.open_tasks)
    ENDINGS[ending](loop, loop.open_tasks["barn"])
    for _ in range(20):
        loop.step()
        assert "barn" not in {*loop.open_tasks, *loop.site.open}


@pytest.mark.parametrize("sensor", SENSORS)
@pytest.mark.parametrize("ending", ENDINGS)
def test_an_order_holds_against_a_sensor_and_a_restart_until_the_task_is_announced_anew(
    desk, ending, sensor
):
    measure(desk, SENSORS[sensor])
    ENDINGS[ending](desk, B)
    measure(desk, SENSORS[sensor])
    desk.restart()
    measure(desk, SENSORS[sensor])
    assert "b" not in desk.open_tasks
    assert [report.task for report in desk.status.overruled] == [replace(B, demand=20)]
    assert (desk.finding("orders").level == Level.WARN) == (ending == "done")
    desk.publish(order(B))
    measure(desk, SENSORS[sensor])
    assert (desk.open_tasks["b"].demand, desk.status.overruled) == (23, [])


def test_a_reset_lifts_every_order(desk):
    desk.publish(order(B, TaskStatus.CANCELLED))
    desk.mission.reset()
    measure(desk, SENSORS["named"], 1)
    assert list(desk.open_tasks) == ["b"]


def test_a_cancellation_holds_against_others_but_not_against_its_own_sender(desk):
    desk.publish(TaskReport(B, TaskStatus.CANCELLED, desk.clock.now, source="dispatch"))
    measure(desk, SENSORS["named"])
    assert "b" not in desk.open_tasks
    desk.publish(TaskReport(B, stamp=desk.clock.now, source="dispatch"))
    assert "b" in desk.open_tasks


def test_a_task_that_a_robot_took_for_done_is_opened_by_a_sensor_that_still_sees_it(desk):
    desk.publish(TaskReport(B, TaskStatus.DONE, source="r1"))
    measure(desk, SENSORS["named"], 1)
    assert "b" in desk.open_tasks


@pytest.mark.parametrize("stamped", [False, True])
def test_a_program_that_knows_nothing_of_orders_can_announce_again_after_an_abort(desk, stamped):
    for _ in range(2):
        desk.step()
        desk.publish(TaskReport(SPILL, stamp=desk.clock.now if stamped else None))
        assert "spill" in desk.open_tasks
        desk.mission.abort()


def test_a_correction_takes_effect_though_it_repeats_an_earlier_figure(desk):
    for _ in range(2):
        desk.publish(order(B))
        assert desk.open_tasks["b"].demand == B.demand
        measure(desk, SENSORS["named"])


def test_a_latched_order_that_is_heard_again_after_a_restart_does_not_undo_what_followed(desk):
    added = replace(order(SPILL), sent=5)
    desk.publish(added, TaskReport(SPILL, TaskStatus.DONE, desk.clock.now, source="camera"))
    desk.restart()
    desk.publish(replace(added, replayed=True))
    assert "spill" not in desk.open_tasks


def test_what_was_latched_before_a_reset_stays_forgotten_after_a_restart(desk):
    desk.publish(replace(order(SPILL), sent=5))
    desk.mission.reset()
    desk.restart()
    desk.publish(
        replace(order(SPILL), sent=5, replayed=True), replace(order(B), sent=6, replayed=True)
    )
    assert list(desk.open_tasks) == ["b"]


@pytest.mark.parametrize("sensor", SENSORS)
def test_a_deadline_and_needs_from_the_operator_outlast_measurements_that_have_none(desk, sensor):
    desk.publish(order(replace(B, deadline=600, needs=["foam"])))
    desk.restart()
    measure(desk, SENSORS[sensor])
    assert desk.open_tasks["b"] == replace(B, demand=14, deadline=597, needs=["foam"])
    desk.publish(order(B))
    measure(desk, SENSORS[sensor])
    assert desk.open_tasks["b"] == replace(B, demand=17)


@pytest.mark.parametrize("sensor", SENSORS)
def test_a_max_crew_from_the_operator_outlasts_measurements_that_have_none(desk, sensor):
    desk.publish(order(replace(B, max_crew=2)))
    desk.restart()
    measure(desk, SENSORS[sensor])
    assert desk.open_tasks["b"] == replace(B, demand=14, max_crew=2)
    desk.publish(order(B))
    measure(desk, SENSORS[sensor])
    assert desk.open_tasks["b"].max_crew is None


def finished_once():
    loop = Loop(Scenario([], [base(1)]))
    loop.publish(TaskReport(SPILL, sent=1))
    assert loop.run().ok
    loop.verdict = None
    loop.wait(3)
    return loop


def test_a_finished_task_that_the_operator_adds_again_is_done_again():
    loop = finished_once()
    loop.publish(order(SPILL))
    assert loop.run().detail.startswith("1 task done in 10.0 s")


def test_a_measurement_that_a_reset_overtook_does_not_open_its_task_for_good(desk):
    now = desk.clock.now
    ending = TaskReport(SPILL, TaskStatus.DONE, now, source="camera")
    desk.mission.hear_tasks([ending])
    desk.mission.reset()
    desk.step()
    desk.mission.hear_tasks([TaskReport(SPILL, stamp=now - 1, source="camera")])
    desk.mission.hear_tasks([ending])
    assert not desk.open_tasks


def test_an_ending_that_is_told_again_after_a_reset_does_not_end_the_new_task(desk):
    done = TaskReport(B, TaskStatus.DONE, desk.clock.now, source="camera")
    desk.publish(done)
    desk.step(30)
    desk.mission.reset()
    desk.publish(TaskReport(B), done)
    assert "b" in desk.open_tasks


@pytest.mark.parametrize("then", ["nothing", "reset", "restart"])
def test_a_cancellation_that_is_told_again_does_not_undo_a_reset(desk, then):
    echo = TaskReport(B, TaskStatus.CANCELLED, desk.clock.now, source="fleet")
    desk.publish(order(B, TaskStatus.CANCELLED), echo)
    desk.step(30)
    desk.mission.reset()
    {"nothing": desk.step, "reset": desk.mission.reset, "restart": desk.restart}[then]()
    for _ in range(2):
        desk.publish(echo)
        measure(desk, SENSORS["named"], 1)
        assert "b" in desk.open_tasks


@pytest.mark.parametrize("needs", [(), ("foam",)], ids=["planned", "left out"])
def test_the_console_shows_a_task_that_a_reset_has_opened_again(desk, needs):
    view = MissionView(desk.clock.mission)

    def tell_both(report):
        desk.publish(report)
        view.take_tasks([report])
        for output in [*desk.step(), *desk.step()]:
            if isinstance(output, Dispatch):
                view.take_plan(output, 0)
        return "b" in [task.id for task in view.tasks()]

    task = replace(B, needs=needs)
    assert tell_both(SENSORS["named"](task, desk.clock.now))
    assert not tell_both(order(task, TaskStatus.CANCELLED))
    assert not tell_both(SENSORS["named"](task, desk.clock.now))
    desk.mission.reset()
    assert tell_both(SENSORS["named"](task, desk.clock.now))


@pytest.mark.parametrize("how", ["reset", "restart"])
def test_a_task_that_is_repeated_to_a_planner_that_has_forgotten_it_is_done_again(how):
    loop = finished_once()
    loop.wait(30)
    loop.publish(TaskReport(SPILL, sent=2))
    assert (loop.open_tasks, loop.site.open) == ({}, {})  # a plain repeat is harmless
    if how == "reset":
        loop.mission.reset()
    else:
        loop.restart(revision=100)
        loop.announce(loop.scenario)
    loop.publish(TaskReport(SPILL, sent=3))
    assert (loop.run(60).ok, loop.site.finished) == (True, 2)
