"""A live mission sends no more robots than its policy calls for."""

from dataclasses import replace

import pytest
from builders import base
from closed_loop import QUICK, Loop, order

from mompda_planner import Scenario, Task

FAR = Task("far", (-60, 0), 300, 0)


def test_robots_that_are_on_their_way_home_do_not_swell_the_fleet():
    loop = Loop(Scenario([FAR], [base(4, returns=True)]))
    loop.wait(40)
    loop.mission.select("fewest")
    loop.wait(2)
    loop.publish(order(Task("next", (-70, 0), 300, 0)))
    loop.wait(5)
    selected = next(n for n, plan in enumerate(loop.plans) if "selected" in plan.reason)
    assert {plan.robots_used for plan in loop.plans[selected:]} == {1}
    assert (loop.plans[-1].routed_tasks, len(loop.plans[-1].stops)) == ({"far", "next"}, 4)


@pytest.mark.parametrize("algorithm", ["dmoea-ec-ls", "dmoea-ec"])
def test_a_cap_holds_when_a_search_is_too_short_to_find_the_running_plan(algorithm):
    loop = Loop(Scenario([FAR], [base(4, returns=True)]))
    loop.wait(40)
    loop.mission.select("robots:1")
    loop.mission.configure(replace(QUICK, time_limit=1e-9, algorithm=algorithm))
    loop.wait(2)
    loop.publish(order(Task("next", (-70, 0), 300, 0)))
    loop.wait(5)
    plan = loop.plans[-1]
    assert (plan.robots_used, plan.routed_tasks, plan.warning) == (1, {"far", "next"}, "")
