"""The operator's orders to robots: what each does and costs, and what is refused."""

import math
import os
import random
from contextlib import suppress
from dataclasses import replace

import pytest
from builders import EXAMPLES, base
from closed_loop import QUICK, Loop, order
from random_floors import floor_of

from mompda_planner import InfeasibleError, InputError, Scenario, Station, Task, load_scenario
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import TaskStatus
from mompda_planner.tracking.robot_orders import RobotOrder

# One robot a task is done at 10 + 60 s. One for both takes 70 + 20 + 60 s.
EAST, WEST = Task("east", (10, 0), 60, 0), Task("west", (-10, 0), 60, 0)
OPEN_GROUND = Scenario([EAST, WEST], [base(2)])
# A hall with an aisle to each side, in which no two robots can pass.
FLOOR = Scenario(
    [replace(EAST, position=(27, 4.45)), replace(WEST, position=(3, 4.45))],
    [base(2, position=(15, 2))],
    travel=floor_of(30, 9, (11, 0.2, 19, 8.8), (0.2, 4, 29.8, 4.9)),
)
PAD = Station("pad", (0, 5), service_time=10, gives=["energy"])
everywhere = pytest.mark.parametrize("scenario", [OPEN_GROUND, FLOOR], ids=["open", "a floor"])


def give(loop, *words):
    return loop.mission.order(RobotOrder.parse(*words))


def cost(loop, *words):
    return loop.mission.preview(RobotOrder.parse(*words)).run()


def place(loop, robot):
    return loop.robots[robot].driver.position[:2]


def at_work(loop, task):
    reports = (robot.report for robot in loop.robots.values())
    return [r.robot for r in reports if r.state == RobotState.WORKING and r.task == task]


def under_way(scenario, settings=QUICK, **options):
    """Return the loop and the robot at `east`, once that has begun."""
    loop = Loop(scenario, settings, **options)
    loop.until(lambda: at_work(loop, "east"), 60)
    return loop, at_work(loop, "east")[0]


def standing(loop):
    return [str(order) for order in loop.status.orders]


@everywhere
def test_a_pinned_robot_serves_its_task_until_that_ends_and_is_then_released(scenario):
    loop, robot = under_way(scenario)
    give(loop, robot, "pin", "west")
    assert standing(loop) == [f"robot {robot} is pinned to task 'west'"]
    loop.until(lambda: robot in at_work(loop, "west"), 40)
    while "west" in loop.site.open:
        assert robot in at_work(loop, "west")
        loop.step()
    loop.wait(3)
    assert standing(loop) == []
    assert loop.run().ok


def test_a_pinned_robot_joins_although_the_policy_would_do_without_it():
    loop, first = under_way(Scenario([EAST], [base(2)]), replace(QUICK, choose="fewest"))
    (spare,) = loop.robots.keys() - {first}
    give(loop, spare, "pin", "east")
    loop.until(lambda: spare in at_work(loop, "east"), 15)
    assert loop.run().ok


@everywhere
def test_a_recalled_robot_goes_home_and_the_other_does_its_work(scenario):
    loop, robot = under_way(scenario)
    give(loop, robot, "recall")
    loop.wait(30)
    home = place(loop, robot)
    assert math.dist(home, scenario.depots[0].position[:2]) <= (6 if scenario is FLOOR else 1)
    assert loop.run().ok
    assert (place(loop, robot), standing(loop)) == (home, [f"robot {robot} is recalled"])


def test_a_held_robot_stays_where_it_is_until_it_is_released():
    loop = Loop(OPEN_GROUND, replace(QUICK, idle="park"))
    loop.wait(6)
    give(loop, "r1", "hold")
    loop.wait(3)
    spot = place(loop, "r1")
    assert 4 <= abs(spot[0]) <= 8
    assert loop.run().ok
    loop.wait(30)
    assert place(loop, "r1") == spot
    give(loop, "r1", "release")
    loop.wait(15)
    assert (place(loop, "r1"), standing(loop)) == ((0, 0), [])


def test_a_robot_that_is_held_in_an_aisle_is_named_as_why_a_task_waits():
    loop = Loop(FLOOR)
    loop.until(lambda: any(place(loop, robot)[0] > 20 for robot in loop.robots), 30)
    robot = max(loop.robots, key=lambda robot: place(loop, robot))
    give(loop, robot, "hold")
    loop.wait(10)
    spot = place(loop, robot)
    loop.wait(100)
    (shortfall,) = loop.plans[-1].shortfalls
    assert (shortfall.task, place(loop, robot)) == ("east", spot)
    assert robot in shortfall.reason and "held" in shortfall.reason
    give(loop, robot, "release")
    assert loop.run().ok


@everywhere
def test_a_robot_out_of_service_gets_no_task_and_may_be_switched_off(scenario):
    loop = Loop(scenario)
    give(loop, "r2", "out_of_service")
    loop.wait(20)
    loop.fleet.simulator.set_failed("r2", failed=True)
    loop.wait(20)
    assert loop.status.alerts == []
    assert loop.run().ok
    assert not any(s.is_work for plan in loop.plans for s in plan.stops.get("r2", ()))


@pytest.mark.parametrize("aim", [{}, {"objective": "damage", "horizon": 500}])
def test_with_every_robot_under_an_order_the_shortfall_says_so(aim):
    loop, _ = under_way(OPEN_GROUND, replace(QUICK, **aim))
    give(loop, "r1", "recall"), give(loop, "r2", "out_of_service")
    loop.wait(3)
    assert loop.plans[-1].shortfalls[0].reason == (
        "task 'east' has no robot, as r1 is recalled and r2 is out of service"
    )
    assert cost(loop, "r1", "hold").text == "no robot would work, with this order or without it"


def test_a_preview_tells_a_late_task_from_one_that_is_left():
    tasks = [replace(task, deadline=100) for task in (EAST, WEST)]
    answer = cost(Loop(Scenario(tasks, [base(2)])), "r2", "recall")
    assert "' would be late; the work would end 80 s later" in answer.text
    assert (len(answer.tasks_lost), answer.after.makespan) == (1, pytest.approx(150))


@everywhere
def test_orders_outlast_replans_a_reset_and_a_restart(scenario, tmp_path):
    loop, robot = under_way(scenario, folder=tmp_path)
    give(loop, robot, "recall")
    loop.mission.reset()
    loop.restart()
    loop.announce(scenario)
    loop.publish(order(replace(scenario.tasks[0], id="more")))
    loop.wait(40)
    assert standing(loop) == [f"robot {robot} is recalled"]
    assert loop.robots[robot].report.state == RobotState.IDLE
    assert loop.run().detail.startswith("3 tasks done")


def test_an_order_in_a_pause_takes_effect_when_the_mission_is_resumed():
    loop, robot = under_way(OPEN_GROUND)
    loop.mission.pause()
    give(loop, robot, "recall")
    loop.wait(20)
    assert place(loop, robot) == pytest.approx((10, 0), abs=1)
    loop.mission.resume()
    loop.wait(20)
    assert place(loop, robot) == (0, 0)


def test_a_pin_is_lifted_when_its_task_is_cancelled():
    loop, robot = under_way(OPEN_GROUND)
    give(loop, robot, "pin", "east")
    loop.publish(order(EAST, TaskStatus.CANCELLED))
    loop.wait(3)
    assert (standing(loop), loop.routes()[robot]) == ([], ["west"])


def test_a_preview_gives_the_cost_and_changes_nothing():
    loop = Loop(OPEN_GROUND)
    answer = cost(loop, "r2", "out_of_service")
    assert (answer.before.makespan, answer.after.makespan) == pytest.approx((70, 150))
    assert answer.text == ("the work would end 80 s later, in 2.5 min, with 1 robot in place of 2")
    assert standing(loop) == []
    assert loop.run().replayed_makespan == pytest.approx(70, abs=3)


def test_a_preview_names_the_tasks_that_would_be_lost_and_a_release_wins_them_back():
    loop = Loop(Scenario([replace(EAST, growth_rate=1.5), WEST], [base(2)]))
    assert cost(loop, "r2", "recall").tasks_lost == ["east"]
    answer = cost(loop, "r2", "recall")
    assert answer.text.startswith("'east' would not be finished; the rest would end in 70 s")
    assert (answer.after.makespan, answer.after.damage) == (math.inf, math.inf)
    assert answer.before.makespan < math.inf
    give(loop, "r2", "recall")
    loop.wait(3)
    assert loop.plans[-1].shortfalls[0].reason.endswith("; by order, r2 is recalled")
    assert "'east' would then be finished" in cost(loop, "r2", "release").text


def low(energy, stations=(PAD,), tasks=(EAST,)):
    loop = Loop(Scenario(tasks, [base(1, endurance=200, energy=energy)], stations=stations))
    loop.mission.pause()
    loop.wait(2)
    return loop


def test_a_pin_that_would_flatten_a_battery_is_refused_with_the_reason():
    loop = low(200, tasks=[Task("far", (150, 5), 1, 0)])
    for ask in (cost, give):
        with pytest.raises(InfeasibleError, match="r1 would run flat on its way to 'far' and on"):
            ask(loop, "r1", "pin", "far")
    assert standing(loop) == []


def test_a_pin_is_bent_by_way_of_a_charger_if_that_helps():
    loop = low(20)
    assert (
        give(loop, "r1", "pin", "east") == "it first goes to 'pad', as its battery would not last"
    )
    loop.mission.resume()
    assert loop.run().ok


@everywhere
def test_a_hold_is_bent_only_once_the_battery_needs_it(scenario):
    depot = replace(scenario.depots[0], robots=1, endurance=200)
    x, y, _ = depot.position
    pad = replace(PAD, position=(x, y + 5))
    loop, robot = under_way(replace(scenario, depots=[depot], stations=[pad]))
    assert "then it goes to 'pad'" in give(loop, robot, "hold")
    loop.wait(3)
    spot = place(loop, robot)
    loop.until(lambda: place(loop, robot) != spot, 200)
    assert loop.robots[robot].energy < 60
    loop.wait(80)
    assert loop.robots[robot].least_energy > 0 and loop.robots[robot].energy > 150
    assert loop.robots[robot].report.state == RobotState.IDLE
    ((level, text, _, robots),) = loop.status.alerts
    assert robots == [robot]
    assert (level, text.startswith("robot r1 is sent to charge and wait at its depot")) == (
        Level.WARN,
        True,
    )


def one_bay(*energies, tasks=FLOOR.tasks, **settings):
    """Return the floor with a slow charger in the hall, 5 m from the dock."""
    depots = [
        base(1, name=f"dock{n}", position=(14 + n, 2), endurance=400, energy=energy)
        for n, energy in enumerate(energies)
    ]
    pad = replace(PAD, position=(15, 7), service_time=120, bays=1)
    scenario = replace(FLOOR, tasks=tasks, depots=depots, stations=[pad])
    return Loop(scenario, replace(QUICK, **settings))


def test_held_robots_that_run_low_together_share_one_bay():
    loop = one_bay(400, 400)
    loop.until(lambda: at_work(loop, "east") and at_work(loop, "west"), 60)
    give(loop, "r1", "hold"), give(loop, "r2", "hold")
    loop.wait(700)
    assert min(robot.energy for robot in loop.robots.values()) > 360


def test_a_pinned_robot_that_cannot_charge_in_time_does_not_drive_itself_flat():
    """The other robot is done long before a charge of 120 s would be."""
    loop = one_bay(30, 400, tasks=[replace(FLOOR.tasks[0], demand=40)], idle="park")
    give(loop, "r1", "pin", "east")
    assert loop.run().ok
    assert loop.robots["r1"].least_energy > 20


def test_a_robot_that_charges_for_its_task_causes_no_replans():
    loop = one_bay(20, tasks=FLOOR.tasks[:1], idle="park")
    loop.until(lambda: loop.robots["r1"].report.state == RobotState.REFILLING, 30)
    give(loop, "r1", "pin", "east")
    before = len(loop.plans)
    loop.wait(100)
    assert len(loop.plans) == before + 1


def test_a_robot_that_is_held_in_the_only_bay_is_warned_of_and_named():
    loop = one_bay(100, 380, tasks=[])
    loop.until(lambda: loop.robots["r1"].report.state == RobotState.REFILLING, 30)
    assert "stays in its bay at 'pad', which no other" in give(loop, "r1", "hold")
    loop.publish(order(replace(FLOOR.tasks[0], demand=700)))
    loop.wait(5)
    reason = loop.plans[-1].shortfalls[0].reason
    assert reason.endswith("by order, r1 is held, and a robot that cannot move blocks 'pad'")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("R1", "hold"), "there is no robot 'R1': did you mean 'r1'?"),
        (("r1", "recal"), "unknown order 'recal': did you mean 'recall'?"),
        (("r1", "pin"), "pin needs the task"),
        (("r1", "hold", "east"), "hold takes no task"),
        (("r1", "pin", "eats"), "there is no open task 'eats': did you mean 'east'?"),
        (("r1", "pin", "wiring"), "lacks the skills for it: electrics"),
        (("r1", "pin", "narrow"), "takes 1 robot at most, and as many are pinned to it"),
    ],
)
def test_an_order_that_cannot_be_followed_is_refused_and_the_old_one_stands(words, message):
    tasks = [EAST, replace(WEST, id="wiring", needs=["electrics"])]
    loop = Loop(Scenario([*tasks, replace(WEST, id="narrow", max_crew=1)], [base(2)]))
    give(loop, "r1", "recall"), give(loop, "r2", "pin", "narrow")
    with pytest.raises((InputError, InfeasibleError)) as refusal:
        give(loop, *words)
    assert message in str(refusal.value)
    assert standing(loop)[0] == "robot r1 is recalled"


@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_MISSIONS", 40)) // 20))
def test_random_orders_on_a_floor_with_one_bay_flatten_no_battery_and_lose_no_task(seed):
    rng, scenario = random.Random(seed), load_scenario(EXAMPLES / "night_shift.yaml")
    conditions = Conditions(seed, 0.1, 0.1, 0.2, status_period=1)
    loop = Loop(scenario, replace(QUICK, evaluations=500, objective="damage"), conditions)
    while loop.fleet.script_start is None or loop.clock.now < loop.fleet.script_start + 1150:
        loop.wait(rng.randint(1, 80))
        kind = rng.choice(["pin", "recall", "hold", "out_of_service", "release", "release"])
        task = rng.choice([*loop.open_tasks, "none"]) if kind == "pin" else ""
        with suppress(InputError, InfeasibleError):
            give(loop, rng.choice(list(loop.robots)), kind, task)
    for robot in loop.robots:
        give(loop, robot, "release")
    loop.until(lambda: not loop.site.open, 3000)
    loop.wait(5)
    assert loop.verdict.detail.startswith("8 tasks done"), loop.verdict.detail
    assert min(robot.least_energy for robot in loop.robots.values()) > 0
