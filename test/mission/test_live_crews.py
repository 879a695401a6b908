"""Live missions whose tasks have a max_crew."""

from dataclasses import replace

import pytest
from builders import base
from closed_loop import Loop, order

from mompda_planner import Route, Scenario, Task
from mompda_planner.mission.decision import keep_at_work
from mompda_planner.replay.plans import replay

MILL = Task("mill", (10, 0), 300, 0)


@pytest.mark.parametrize("supplies", [{}, {"capacity": 1000}])
def test_a_crew_shrinks_when_its_max_crew_is_lowered(supplies):
    loop = Loop(Scenario([MILL], [base(4, **supplies)]))
    loop.wait(30)
    assert sum("mill" in tasks for tasks in loop.routes().values()) == 4
    loop.publish(order(replace(loop.open_tasks["mill"], max_crew=2)))
    loop.wait(10)
    assert sum("mill" in tasks for tasks in loop.routes().values()) == 2
    before = loop.open_tasks["mill"].demand
    loop.wait(10)
    assert before - loop.open_tasks["mill"].demand == pytest.approx(20)


def test_a_robot_that_is_kept_at_work_takes_the_place_of_the_last_to_come():
    """With the one that is there, the nearer of the others is done at (300 + 10) / 2."""
    depots = [base([f"at{x}"], position=(x, 0), name=f"d{x}") for x in (10, 20, 30)]
    scenario = Scenario([replace(MILL, max_crew=2)], depots)
    plan = replay(scenario, [Route("at30", ["mill"]), Route("at20", ["mill"])])
    kept = keep_at_work(scenario, plan, {"at10": "mill"}, 3)
    assert {route.robot for route in kept.routes} == {"at10", "at20"}
    assert kept.makespan == 155
