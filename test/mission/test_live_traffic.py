"""Live missions on a floor, with the real planner and followers, and simulated bodies."""

import math
import os
from dataclasses import replace

import pytest
from builders import base
from closed_loop import QUICK, Desk, Loop, order
from random_floors import floor_of, live_through

from mompda_planner import Scenario, Station, Task
from mompda_planner.mission.release_sender import Releases
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.simulation.dry_run import DryRun
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import DepotReport, RobotReport, TaskReport, Tracking

WEST, EAST = (0.2, 0.2, 5, 6), (15, 0.2, 19.8, 6)
ONE_LANE = floor_of(20, 7, WEST, (4.9, 2.7, 15.1, 3.6), EAST)
TWO_LANES = floor_of(20, 7, WEST, (4.9, 2.7, 15.1, 3.6), (4.9, 5, 15.1, 5.9), EAST)
STEP = 0.25


def crossing(travel=ONE_LANE):
    """Each side's robot has its task on the other side."""
    depots = [
        base(1, position=(x, 3), name=name, skills=[name]) for x, name in ((2, "w"), (18, "e"))
    ]
    tasks = [Task(name * 2, (x, 1), 2, 0, needs=[name]) for x, name in ((18, "w"), (2, "e"))]
    return Scenario(tasks, depots, travel=travel)


def convoy(travel):
    return Scenario([Task("far", (18, 3), 30, 0)], [base(2, position=(2, 3))], travel=travel)


class Floor(Loop):
    def __init__(self, scenario, settings=QUICK, loss=0.0, delay=0.0, **options):
        conditions = Conditions(message_loss=loss, message_delay=delay, status_period=STEP)
        super().__init__(scenario, settings, conditions, **options)

    def step(self, seconds=STEP):
        super().step(seconds)

    def place(self, robot):
        return self.robots[robot].driver.position

    def release(self, robot):
        last = next(output for output in reversed(self.sent) if isinstance(output, Releases))
        return next(release for release in last if release.robot == robot)

    def fail_in_the_lane(self):
        self.until(lambda: any(self.place(robot)[0] > 9 for robot in self.robots), 60)
        leader = max(self.robots, key=self.place)
        self.fleet.simulator.set_failed(leader, failed=True)
        return leader


def test_one_robot_waits_for_the_other_to_clear_the_lane_however_slow_that_is():
    loop = Floor(crossing())
    loop.until(lambda: any(5.5 < loop.place(robot)[0] < 14.5 for robot in loop.robots), 60)
    first = min(loop.robots, key=lambda robot: abs(loop.place(robot)[0] - 10))
    (second,) = loop.robots.keys() - {first}
    loop.robots[first].driver._drive._factor = 0.9  # no drift, and no longer the plan's times
    loop.wait(20)
    assert loop.release(second).waits_for == first
    assert not 5 < loop.place(second)[0] < 15
    assert loop.run(200).ok


def test_the_tracks_stay_while_tasks_end_as_planned():
    loop = Floor(crossing(), replace(QUICK, idle="stay"))
    verdict = loop.run(200)
    assert len(loop.plans) == 1
    assert verdict.replayed_makespan == pytest.approx(verdict.planned_makespan, rel=0.1)


def test_the_fleet_fails_robots_that_are_released_into_each_other():
    loop = Floor(crossing())
    loop.until(lambda: loop.plans, 5)
    loop.planner_is_up = False
    loop.fleet.hear_releases([replace(loop.release(robot), end=99) for robot in loop.robots])
    assert "collision: robots 'r1' and 'r2'" in loop.run(60).detail


def test_robots_stop_at_their_releases_without_the_planner_and_the_fleet_names_them():
    loop = Floor(convoy(ONE_LANE))
    loop.wait(20)
    loop.planner_is_up = False
    loop.wait(40)
    for name, robot in loop.robots.items():
        assert robot.report.driven == loop.release(name).end < 9
    assert loop.run(400).detail.startswith("deadlock: 'r")


def test_a_failed_robot_keeps_all_that_it_was_released_until_it_says_where_it_stands():
    loop = Floor(convoy(TWO_LANES))
    leader = loop.fail_in_the_lane()
    release, observations = loop.release(leader), loop.mission.observations
    last = observations.heartbeats.contacts[leader].report
    failed = replace(last, state=RobotState.FAILED, tracking=Tracking.OFF_TRACK, stamp=None)

    def obstacle_after(report):
        loop.mission.hear_robot(report)
        loop.wait(8)
        starts = loop.mission.floor.control.starts(observations.heartbeats.contacts, loop.robots)
        assert starts[leader].stranded
        return starts[leader].released

    assert obstacle_after(replace(failed, position=None)).length >= release.end - last.driven > 1
    assert obstacle_after(failed).corners == [last.position[:2]]


def test_others_go_round_a_silent_robot():
    loop = Floor(convoy(TWO_LANES))
    (other,) = loop.robots.keys() - {loop.fail_in_the_lane()}
    assert loop.run(200).ok
    assert (
        max(
            y
            for _, _, y in loop.plans[-1].tracks[other].points + loop.plans[1].tracks[other].points
        )
        > 5
    )


def test_a_task_behind_a_silent_robot_is_named_and_done_once_that_is_carried_off():
    loop = Floor(convoy(ONE_LANE))
    dead = loop.fail_in_the_lane()
    loop.until(lambda: loop.plans[-1].shortfalls, 30)
    assert f"task 'far' lies behind '{dead}' at (" in loop.plans[-1].shortfalls[0].reason
    rest = DepotReport(
        replace(loop.scenario.depots[0], robots=list(loop.robots.keys() - {dead})), robot_radius=0.3
    )
    loop.mission.hear_depot(rest)
    loop.fleet.hear_depot(rest)
    assert loop.run(200).ok


def test_a_silent_robot_blocks_only_its_place_once_somebody_reports_that():
    """It dies 2 m before the lane, into which it has been released."""
    loop = Floor(convoy(ONE_LANE), replace(QUICK, release_ahead=4))
    loop.until(lambda: any(loop.release(r).end > 4 for r in loop.robots) if loop.plans else 0, 60)
    dead = max(loop.robots, key=lambda robot: loop.release(robot).end)
    loop.fleet.simulator.set_failed(dead, failed=True)
    loop.until(lambda: loop.plans[-1].shortfalls, 30)
    assert "report it as FAILED where it stands" in loop.plans[-1].shortfalls[0].reason
    loop.mission.hear_robot(RobotReport(dead, loop.place(dead), RobotState.FAILED))
    assert loop.run(200).ok


def test_a_failed_robot_that_is_pushed_aside_frees_the_lane():
    desk = Desk()
    desk.announce(convoy(ONE_LANE))
    failed = RobotReport("r1", (9, 3.15, 0), RobotState.FAILED, tracking=Tracking.OFF_TRACK)
    desk.mission.hear_robot(RobotReport("r2", (2, 3, 0), tracking=Tracking.OFF_TRACK))
    for place, routes, searches in [
        ((9, 3.15, 0), {}, 1),
        ((9.03, 3.15, 0), {}, 1),  # no more than localisation wanders
        ((1, 1, 0), {"r2": ["far", "base"]}, 2),
    ]:
        desk.mission.hear_robot(replace(failed, position=place))
        desk.step(0.5)
        assert (desk.routes(), desk.searches) == (routes, searches)


def test_a_new_track_begins_with_what_was_released():
    loop = Floor(convoy(ONE_LANE), latency=1.0)
    loop.wait(24)
    old = loop.plans[-1]
    loop.publish(order(Task("behind", (1, 1), 50, 0.5)))
    loop.until(lambda: loop.mission.job, 5)
    held = {robot: loop.release(robot).end for robot in loop.robots}
    loop.until(lambda: loop.plans[-1] is not old, 5)
    for robot, end in held.items():
        new, last_point = loop.plans[-1].tracks[robot].path, old.tracks[robot].path.point_at(end)
        assert new.locate(last_point, 0, new.length, 1e-6) is not None
    assert loop.run(400).ok


def test_a_pause_stops_the_robots_and_they_go_on_from_there():
    loop = Floor(crossing(), loss=0.3)
    loop.wait(30)
    loop.mission.pause()
    loop.until(
        lambda: all(r.report.tracking == Tracking.OFF_TRACK for r in loop.robots.values()), 30
    )
    places = [loop.place(robot) for robot in loop.robots]
    loop.wait(20)
    assert [loop.place(robot) for robot in loop.robots] == places
    loop.mission.resume()
    assert loop.run(200).ok


def test_a_paused_robot_is_taken_to_a_charger_before_it_runs_flat():
    depot = base(1, position=(2, 3), endurance=120)
    scenario = replace(convoy(ONE_LANE), depots=[depot], stations=[Station("pad", (1, 1))])
    loop = Floor(scenario)
    loop.until(lambda: loop.place("r1")[0] > 12, 60)
    loop.mission.pause()
    loop.wait(int(150 / STEP))
    assert (loop.plans[-1].held, loop.plans[-1].reason) == (True, "held, and r1 must charge")
    assert loop.robots["r1"].energy > 100


@pytest.mark.parametrize(("energy", "stops"), [(16.5, []), (25, ["pad"])])
def test_a_low_robot_leaves_its_depot_only_for_a_charger_that_it_will_reach(energy, stops):
    """The charger is 16 s away, before any turns and waits."""
    depot = base(1, position=(2, 3.15), endurance=100)
    pad = Station("pad", (18, 3.15), gives=["energy"])
    desk = Desk()
    desk.announce(Scenario([], [depot], stations=[pad], travel=ONE_LANE))
    report = RobotReport("r1", (2, 3.15, 0), energy=energy, tracking=Tracking.OFF_TRACK)
    desk.mission.hear_robot(replace(report, energy_margin=1.2))
    desk.step()
    assert desk.routes().get("r1", [])[:1] == stops


def test_a_low_robot_waits_at_its_depot_and_not_in_a_queue_that_it_would_not_outlast():
    depot = base(2, position=(2, 3), endurance=100)
    pad = Station("pad", (4, 1), service_time=20, bays=1, gives=["energy"])
    desk = Desk()
    desk.announce(Scenario([], [depot], stations=[pad], travel=ONE_LANE))
    for robot, place, energy in (("r1", (3.5, 1.2, 0), 3), ("r2", (3.5, 2.5, 0), 8)):
        report = RobotReport(robot, place, energy=energy, tracking=Tracking.OFF_TRACK)
        desk.mission.hear_robot(replace(report, energy_margin=1.2))
    desk.step()
    assert {robot: stops[0] for robot, stops in desk.routes().items()} == {"r1": "pad"}


def test_a_tank_that_will_not_finish_its_task_is_noticed_before_the_robot_gets_there():
    depot, tap = base(1, position=(2, 3), capacity=4), Station("tap", (3, 1))
    loop = Floor(Scenario([Task("far", (18, 3), 3, 0)], [depot], stations=[tap], travel=ONE_LANE))
    loop.wait(4)
    assert loop.routes() == {"r1": ["far"]}
    loop.robots["r1"]._follower.gauges.payload = 2.5  # it has sprung a leak
    loop.until(lambda: "tap" in loop.routes()["r1"], 5)
    assert "the crew of task 'far' would leave before it is done" in loop.plans[-1].reason
    assert loop.run(200).ok


def test_a_slow_radio_gets_longer_releases():
    depots = [base(1, position=(2, 4))]
    hall = Scenario(
        [Task("far", (98, 4), 1, 0)], depots, travel=floor_of(100, 8, (0.2, 0.2, 99.8, 7.8))
    )
    verdict = Floor(hall, delay=6).run(400)
    assert verdict.replayed_makespan < 1.25 * verdict.planned_makespan


def test_a_restarted_planner_knows_where_a_dead_robot_may_be(tmp_path):
    loop = Floor(convoy(TWO_LANES), folder=tmp_path)
    loop.fail_in_the_lane()
    loop.restart()
    loop.wait(8)
    assert (len(loop.plans), loop.status.activity[:19]) == (2, "waiting for the map")  # sent again
    loop.mission.hear_travel(TWO_LANES.grid)
    assert loop.run(200).ok


def test_with_no_journal_all_wait_for_a_robot_that_may_be_anywhere():
    loop = Floor(convoy(ONE_LANE))
    dead = loop.fail_in_the_lane()
    loop.restart(1000)
    loop.announce(loop.scenario)
    loop.wait(int(60 / STEP))
    assert loop.verdict is None
    assert loop.finding("fleet").message.split(";")[0].endswith(f"out of their depot: {dead}")
    loop.mission.hear_robot(RobotReport(dead, loop.place(dead), RobotState.FAILED))
    loop.until(lambda: loop.plans[-1].shortfalls, 30)
    assert loop.mission.floor.control.unplaced == []


def test_a_robot_that_is_not_where_it_was_assumed_gets_a_track_from_where_it_is():
    desk = Desk()
    desk.announce(crossing())
    desk.step()
    desk.mission.hear_robot(RobotReport("r1", (3, 5, 0), tracking=Tracking.OFF_TRACK))
    desk.step()
    assert desk.plans[-1].tracks["r1"].points[0] == pytest.approx((0, 3, 5))


def test_a_fleet_that_reads_no_tracks_gets_paths_and_spots_and_is_waited_for_by_nobody():
    desk = Desk()
    desk.announce(crossing())
    desk.step()
    plan = desk.plans[-1]
    for visit in (visits[0] for visits in plan.stops.values()):
        assert math.dist(visit.spot, visit.position) <= 1.5
        assert (visit.path[-1], len(visit.path) > 2) == (visit.spot, True)
    waiting = max(plan.stops, key=lambda robot: plan.stops[robot][0].arrival)
    (other,) = plan.stops.keys() - {waiting}
    for _ in range(12):
        driven = next(r for r in desk.mission.floor.control.releases() if r.robot == waiting).end
        own = RobotReport(waiting, None, RobotState.MOVING, "", plan.revision)
        desk.mission.hear_robot(replace(own, tracking=Tracking.ON_TRACK, driven=driven))
        desk.mission.hear_robot(replace(own, robot=other))
        desk.step(0.5)
    assert driven == plan.stops[waiting][0].along


def test_the_planners_parameter_turns_traffic_off():
    loop = Floor(crossing(), replace(QUICK, traffic=False))
    assert (loop.run(200).ok, loop.plans[0].tracks) == (True, {})


def test_a_dry_run_passes_sound_tracks_and_fails_ones_that_meet():
    scenario, desk, heard = crossing(), Desk(), Announcements()
    desk.announce(scenario)
    desk.step()
    heard.travel_tracker.hear(ONE_LANE.grid)
    heard.hear_tasks([TaskReport(task) for task in scenario.tasks], 0)
    for depot, robot in zip(scenario.depots, ("r1", "r2"), strict=True):
        heard.depot_tracker.hear(DepotReport(replace(depot, robots=[robot]), robot_radius=0.3), 0)
    sound = desk.plans[-1]
    heard.hear_plan(sound)
    parked = replace(sound.tracks["r2"], points=[(0, 14, 3.15)])
    blocked = replace(sound, tracks={**sound.tracks, "r2": parked}, stops={"r1": sound.stops["r1"]})
    for dispatch, said in ((sound, "touch no wall"), (blocked, "collision: robots 'r1' and 'r2'")):
        dry_run = DryRun(heard, 0)
        dry_run.take(dispatch, dispatch.robots_used, 0)
        assert said in dry_run.step(10)[1][1].detail


@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_FLOORS", 8))))
def test_no_random_floor_has_a_collision_or_leaves_a_task_that_can_be_reached(seed, tmp_path):
    outcome, told = live_through(seed, tmp_path)
    assert (outcome.collision, outcome.reachable, outcome.stuck) == ("", set(), [])
    assert outcome.left <= outcome.named
    assert (told.collision, told.truly_reachable, told.stuck) == ("", set(), [])


def test_a_robot_last_heard_on_an_earlier_planners_track_may_be_anywhere():
    desk = Desk()
    desk.announce(crossing())
    on_its_way = RobotReport("r1", (9, 3.15, 0), RobotState.MOVING, "ww", 7)
    desk.mission.hear_robot(replace(on_its_way, tracking=Tracking.ON_TRACK))
    desk.mission.hear_robot(RobotReport("r2", (18, 3, 0), tracking=Tracking.OFF_TRACK))
    desk.step()
    assert desk.mission.floor.control.unplaced == ["r1"]
