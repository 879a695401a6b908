"""Late plans are ordinary plans with a worse score, and each fleet size keeps its best."""

import math
from dataclasses import replace
from threading import Event

import pytest
from builders import base, one_task_due, points

from mompda_planner import Front, InfeasibleError, Plan, Scenario, Task, solve, verify
from mompda_planner.model.front import Run
from mompda_planner.model.score import Score
from mompda_planner.search import focus
from mompda_planner.search.solver import begin


def solved(scenario, **options):
    return solve(scenario, evaluations=3000, threads=1, **options)


def approximately(points):
    return [(robots, pytest.approx(makespan)) for robots, makespan in points]


@pytest.mark.parametrize("algorithm", ["dmoea-ec-ls", "dmoea-ec"])
def test_the_front_is_on_time_and_smaller_fleets_are_kept_beside_it(algorithm):
    front = solved(one_task_due(31), algorithm=algorithm)
    assert points(front) == approximately([(3, 30), (4, 25)])
    assert [plan.score[:3] for plan in front.late_plans] == [
        pytest.approx((0, 39, 70)),
        pytest.approx((0, 9, 40)),
    ]
    assert front.notes == ("no plan with fewer than 3 robots was found that meets every deadline",)
    assert not front.late
    picks = [front.choose(p).robots_used for p in ("knee", "fewest", "fastest", "deadline:100")]
    assert picks == [3, 3, 4, 3]


def test_a_cap_is_not_passed_for_a_deadline_and_the_notes_are_of_the_plan_within_it():
    front = solved(one_task_due(31), choose="robots:2")
    plan = front.choose("robots:2")
    assert (plan.robots_used, plan.late_tasks, [s.task for s in front.late]) == (
        2,
        ("mill",),
        ["mill"],
    )
    assert "'mill' is late: it is done at 40 s, after its deadline of 31 s" in front.notes[-1]
    assert verify(one_task_due(None), plan).ok


def test_one_overdue_task_leaves_a_plan_for_every_fleet_size():
    """Robot-seconds are 70, 80, 90 and 100, and 70 s is within three times the fastest."""
    front = solved(one_task_due(5))
    assert points(front) == approximately([(1, 70), (2, 40), (3, 30), (4, 25)])
    assert [plan.lateness for plan in front] == pytest.approx([65, 35, 25, 20])
    policies = "knee", "fewest", "robots:2", "deadline:35", "fastest"
    assert [front.choose(policy).robots_used for policy in policies] == [1, 1, 2, 3, 4]
    assert front.notes[0] == "no plan was found that meets every deadline"
    assert ("done at 70 s" in front.notes[1], front.late_plans) == (True, ())


def test_no_task_is_made_late_to_save_robots_unless_they_are_capped():
    """The shed is on the way and takes no time, and no robot is there before its deadline."""
    mill = one_task_due(31)
    front = solved(replace(mill, tasks=[*mill.tasks, Task("shed", (5, 0), 0, 0, deadline=1)]))
    assert [len(plan.late_tasks) for plan in front] == [2, 2, 1, 1]
    policies = "knee", "fewest", "deadline:100", "robots:2"
    assert [front.choose(policy).robots_used for policy in policies] == [3, 3, 3, 2]
    assert [shortfall.task for shortfall in front.late] == ["shed"]


def test_policies_do_not_take_the_least_late_plan_for_the_quickest():
    rows = [(1, 100, 50), (2, 20, 40), (3, 400, 30)]
    front = Front([Plan(robots, span, (), 0, late, ("a",)) for robots, span, late in rows])
    policies = "knee", "deadline:30", "fastest"
    assert [front.choose(policy).robots_used for policy in policies] == [2, 2, 3]
    with pytest.raises(InfeasibleError, match="the fastest plan takes 20 s with 2 robots"):
        front.choose("deadline:10")


def test_an_algorithm_gets_the_score_as_one_number():
    """One robot is done at 70 s, which is 39 s late."""
    search = begin(one_task_due(31), Run(evaluation_limit=10), threads=1)
    (individual,) = search.evaluate([search.random_matrix(1)])
    assert individual.makespan == pytest.approx(70 + 100 * 39)
    assert Score(1, 0, 5).penalised_makespan == math.inf


@pytest.mark.parametrize(
    ("deadline", "policy", "sizes"),
    [(31, "robots:2", [2]), (5, "robots:2", [2]), (31, "fewest", [2, 3]), (5, "fewest", [4, 1])],
)
def test_the_effort_goes_to_the_cap_or_tries_the_largest_late_fleet(
    deadline, policy, sizes, monkeypatch
):
    improved = []
    monkeypatch.setattr(
        focus, "_improve", lambda _, target, *__, **___: improved.append(target.bound)
    )
    solved(one_task_due(deadline), choose=policy)
    assert improved[: len(sizes)] == sizes


@pytest.mark.parametrize("algorithm", ["dmoea-ec-ls", "dmoea-ec"])
def test_the_first_warm_start_is_kept_with_no_time_left(algorithm):
    scenario, stop = one_task_due(31), Event()
    stop.set()
    earlier = solved(scenario).choose("robots:2")
    front = solve(scenario, warm_start=[earlier], stop=stop, algorithm=algorithm)
    assert front.choose("robots:2").makespan == pytest.approx(40)


def test_a_fleet_that_leaves_a_task_is_no_late_plan():
    """One load of 8 does one task of 6, and there is no station."""
    tasks = [Task("a", (1, 0), 6, 0, deadline=1), Task("b", (2, 0), 6, 0)]
    front = solved(Scenario(tasks, [base(2, capacity=8)]))
    assert ([plan.robots_used for plan in front], front.late_plans) == ([2], ())
