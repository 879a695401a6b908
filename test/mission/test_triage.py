"""Live missions with too few robots: damage, the horizon, and what is given up."""

import os
import random
from dataclasses import replace

import pytest
from builders import EXAMPLES, base, inferno, school_and_shed, with_weights
from closed_loop import QUICK, Desk, Loop, order
from random_floors import random_floor
from random_missions import random_mission, supplied

from mompda_planner import InputError, Scenario, Task, load_scenario
from mompda_planner.lockstep.planner import START
from mompda_planner.mission.giving_up import clearly_beats
from mompda_planner.mission.plan_words import WEIGHTS_IGNORED
from mompda_planner.model.objective import Aim
from mompda_planner.model.plan import Plan
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.messages import TaskReport

SEEDS = int(os.environ.get("MOMPDA_MISSIONS", "8"))


def for_damage(horizon=0, **more):
    return replace(QUICK, objective="damage", horizon=horizon, **more)


def planned(scenario, settings, **options):
    desk = Desk(settings, **options)
    desk.announce(scenario)
    desk.step()
    return desk


def changes(desk):
    return [change for plan in desk.plans for change in plan.changes]


def test_the_operators_objective_replans_and_outlives_a_restart_but_not_a_reset(tmp_path):
    desk = planned(school_and_shed(), QUICK, folder=tmp_path)
    assert (desk.routes(), desk.plans[-1].damage) == ({"r1": ["shed", "school"]}, 5650)
    assert WEIGHTS_IGNORED in [alert.text for alert in desk.status.alerts]
    desk.mission.set_aim(Aim("damage", 40))
    desk.step()
    plan = desk.plans[-1]
    assert (desk.routes(), plan.damage, plan.left_out) == ({"r1": ["school"]}, 2900, ["shed"])
    assert changes(desk) == [f"given up: {plan.shortfalls[0].reason}"]
    desk.restart()
    assert desk.mission.state.dispatch == plan
    desk.step(), desk.step()
    assert (desk.status.aim, desk.plans[-1].left_out) == (Aim("damage", 40), ["shed"])
    desk.mission.set_aim(Aim("damage"))
    desk.step()
    assert changes(desk)[-1].startswith("taken up again: task 'shed' will be done in 70 s")
    desk.mission.reset()
    assert desk.status.aim == Aim()


def test_the_log_says_that_weights_were_not_used_also_beside_a_shortfall():
    scenario = school_and_shed()
    desk = planned(replace(scenario, tasks=[*scenario.tasks, *inferno().tasks]), QUICK)
    assert desk.finding("mission").message.endswith(f"; {WEIGHTS_IGNORED}")


def test_a_changed_parameter_wins_over_the_operators_objective(tmp_path):
    desk = planned(school_and_shed(), QUICK, folder=tmp_path)
    desk.mission.set_aim(Aim("damage", 40))
    desk.mission.configure(replace(QUICK, choose="fewest"))
    assert (desk.status.aim, desk.status.policy) == (Aim("damage", 40), "fewest")
    desk.settings = for_damage(500)
    desk.restart()
    assert desk.status.aim == Aim("damage", 500)


def test_an_algorithm_that_cannot_serve_the_objective_takes_it_away_and_says_so(tmp_path):
    desk = planned(school_and_shed(), QUICK, folder=tmp_path)
    desk.mission.set_aim(Aim("damage", 40))
    desk.step()
    desk.settings = replace(QUICK, algorithm="dmoea-ec")
    desk.restart()
    desk.step()
    assert "from the least damage over the next 40 s to the soonest finish" in desk.plans[-1].reason
    assert changes(desk)[-1].endswith("the objective no longer lets a task be given up")


def test_a_robot_that_is_done_goes_on_to_hold_back_what_is_given_up():
    """It can save far less than the margin of what the forest does."""
    tasks = [Task("shed", (10, 0), 10, 0, weight=50), Task("forest", (30, 0), 1e5, 5)]
    loop = Loop(Scenario(tasks, [base(1)]), for_damage(25))
    loop.until(lambda: "shed" not in loop.site.open)
    loop.wait(60)
    assert all(plan.robots_used for plan in loop.plans)
    assert loop.site.open["forest"][1].crew


def test_what_cannot_go_together_is_refused_by_name():
    with pytest.raises(InputError, match="'deadline:90' picks by makespan"):
        for_damage(choose="deadline:90")
    with pytest.raises(InputError, match="algorithm 'moead-dra'"):
        for_damage(60, algorithm="moead-dra")
    desk = planned(school_and_shed(), QUICK)
    desk.mission.select("deadline:90")
    with pytest.raises(InputError, match="'deadline:90' picks by makespan"):
        desk.mission.set_aim(Aim("damage"))


def test_a_report_with_no_weight_keeps_the_one_that_the_task_has():
    desk = planned(school_and_shed(), for_damage())
    school = replace(desk.open_tasks["school"], demand=12, weight=1)
    desk.mission.hear_tasks([TaskReport(school, stamp=desk.clock.now, has_weight=False)])
    assert (desk.open_tasks["school"].demand, desk.open_tasks["school"].weight) == (12, 10)
    desk.mission.hear_tasks([order(school)])
    desk.step()
    assert desk.routes() == {"r1": ["shed", "school"]}


def test_a_task_is_held_back_past_the_first_horizon_and_judged_there():
    loop = Loop(inferno(), for_damage(110))
    verdict = loop.run()
    assert verdict.ok
    assert verdict.replayed_damage == pytest.approx(18_100, rel=0.01)
    assert verdict.planned_damage == pytest.approx(18_100, rel=0.02)
    loop.wait(200)
    assert loop.site.open["inferno"][1].crew
    assert (len(changes(loop)), loop.verdict) == (1, verdict)
    assert "look again at what was given up" in loop.plans[-1].reason


def test_a_task_that_was_given_up_is_taken_up_once_a_robot_is_free():
    loop = Loop(school_and_shed(), for_damage(45))
    loop.until(lambda: not loop.site.open)
    first, second = changes(loop)
    assert first.startswith("given up: task 'shed'")
    assert second.startswith("taken up again: task 'shed'")


def test_a_new_task_is_served_though_a_hopeless_one_does_nearly_all_the_damage():
    far = Task("far", (1e6, 0), 1e6, 0)
    scenario = Scenario([far, Task("a", (10, 0), 50, 0)], [base(1)])
    loop = Loop(scenario, for_damage(300))
    loop.wait(20)
    loop.publish(order(Task("b", (12, 0), 1, 0, weight=0.01)))
    loop.wait(3)
    assert (loop.plans[-1].left_out, len(changes(loop))) == (["far"], 1)


def test_giving_up_takes_a_larger_gain_than_other_routes():
    def plan(damage, *left):
        shares = {"far": 9000}
        return Plan(1, 1, (), objective="damage", damage=damage, task_damage=shares, left=left)

    current = plan(10_000, "far")
    assert [clearly_beats(plan(d, "far"), current, 0.05) for d in (9960, 9940)] == [False, True]
    dropping = [clearly_beats(plan(d, "far", "b"), current, 0.05) for d in (9810, 9790)]
    assert dropping == [False, True]


@pytest.mark.parametrize("settings", [QUICK, for_damage(200)], ids=["makespan", "damage"])
def test_of_two_tasks_the_one_that_is_given_up_changes_only_for_a_clear_gain(settings):
    """The tank has enough for one of them, and at 100 m/s the ways hardly count."""
    a, b = Task("a", (500, 0), 10, 0, weight=1.01), Task("b", (500, 1), 10, 0)
    depot = base(1, speed=100, capacity=10, ready_time=50)
    loop = Loop(Scenario([a, b], [depot]), settings)
    loop.wait(3)
    loop.publish(order(replace(b, weight=1.04)))
    loop.wait(3)
    assert (loop.plans[-1].left_out, len(changes(loop))) == (["b"], 1)
    loop.publish(order(replace(b, weight=2)))
    loop.wait(3)
    given_up, taken_up = changes(loop)[1:]
    assert given_up.startswith("given up: task 'a'")
    assert taken_up.startswith("taken up again: task 'b'")


def test_the_example_does_the_damage_that_its_first_plan_said():
    scenario = load_scenario(EXAMPLES / "too_many_fires.yaml")
    settings = for_damage(scenario.horizon, evaluations=5000)
    loop = Loop(scenario, settings, Conditions(status_period=3, measure_period=20))
    while not loop.verdict:
        assert loop.clock.now < START + 2500
        loop.step(3)
    assert loop.verdict.ok
    assert loop.verdict.replayed_damage < 1.05 * loop.plans[0].damage
    assert not [change for change in changes(loop) if "clinic" in change or "village" in change]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_mission_for_damage_ends_with_all_done_that_can_be(seed, tmp_path):
    """The horizon moves on, so what is given up at first is done in the end."""
    rng = random.Random(seed)
    scenario, _ = random_mission(rng)
    tasks = [replace(t, growth_rate=t.growth_rate / 4) for t in scenario.tasks if t.id != "inferno"]
    scenario = replace(scenario, tasks=tasks)
    scenario = with_weights(supplied(scenario, rng) if seed % 2 else scenario, rng, None)
    settings = for_damage(rng.choice([0, 150, 400]), evaluations=500, reserve=0.1)
    conditions = Conditions(seed, 0.1, 0.1, 0.2, 2, 1, 3, drain_noise=0.1)
    loop = Loop(scenario, settings, conditions, folder=tmp_path, latency=1)
    loop.wait(rng.randint(5, 60))
    loop.restart()
    loop.until(lambda: loop.clock.now > START + 100 and not loop.site.open, 3000)
    assert not [name for name, robot in loop.robots.items() if robot.flat]
    assert not loop.mission.failure


@pytest.mark.parametrize("seed", range(max(2, SEEDS // 4)))
def test_robots_on_a_floor_hold_a_task_back_and_never_touch(seed):
    rng = random.Random(seed)
    scenario = with_weights(random_floor(rng), rng, None)
    first, *others = scenario.tasks
    scenario = replace(scenario, tasks=[replace(first, growth_rate=9, weight=0.1), *others])
    loop = Loop(scenario, for_damage(120), Conditions(status_period=0.25), latency=0.25)
    while not loop.verdict:
        assert loop.clock.now < START + 200
        loop.step(0.25)
    assert loop.verdict.ok, loop.verdict.detail
    assert first.id in loop.plans[-1].given_up
    assert loop.verdict.replayed_damage == pytest.approx(loop.verdict.planned_damage, rel=0.1)
