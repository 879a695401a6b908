import math

import pytest
from builders import base, two_fires

from mompda_planner import Plan, Route, Scenario, Task, solve, stress, verify

BOTH = [Route("r1", ["a", "b"], [10, 60], [50, 124 / 1.5]), Route("r2", ["a", "b"])]


def test_a_plan_worked_by_hand_passes():
    verdict = verify(two_fires(), Plan(2, 124 / 1.5, BOTH))
    assert (verdict.ok, verdict.replayed_makespan) == (True, pytest.approx(124 / 1.5))


@pytest.mark.parametrize(
    ("plan", "reason"),
    [
        (Plan(2, 80, BOTH), "false time: the makespan is 82.66"),
        (Plan(2, math.nan, BOTH), "false time"),
        (
            Plan(2, 124 / 1.5, [Route("r1", "ab", [9, 60], [50, 124 / 1.5]), BOTH[1]]),
            "false time: 'r1' reaches 'a' at 10 s",
        ),
        (
            Plan(2, 124 / 1.5, [Route("r1", "ab", [10, 60], [49, 124 / 1.5]), BOTH[1]]),
            "false time: task 'a' is done at 50 s",
        ),
        (Plan(2, 50, [Route("r1", "a"), Route("r2", "a")]), "task 'b' is left out"),
        (Plan(2, 50, [Route("r1", "ab"), Route("r2", "b")]), "deadlock: task 'a' grows at 1.5/s"),
        (Plan(2, 124 / 1.5, [BOTH[0], Route("r2", "abc")]), "unknown task 'c'"),
        (Plan(2, 124 / 1.5, [BOTH[0], Route("r9", "ab")]), "unknown robot 'r9'"),
        (Plan(2, 124 / 1.5, [*BOTH, BOTH[1]]), "'r2' has two routes"),
        (Plan(2, 124 / 1.5, [BOTH[0], Route("r2", "aba")]), "a task twice"),
        (Plan(1, 124 / 1.5, BOTH), "false count"),
    ],
)
def test_a_wrong_plan_fails_with_the_reason(plan, reason):
    verdict = verify(two_fires(), plan)
    assert not verdict.ok
    assert reason in verdict.detail


TIGHT = Scenario([Task("tight", (10, 0), 5, 1 / 1.05), Task("easy", (11, 0), 1, 0.01)], [base(2)])


def test_stress_finds_the_share_of_runs_that_a_tight_crew_never_finishes():
    """One robot fails where the rate is over 5% higher, which is a quarter of -10% to +10%."""
    result = stress(TIGHT, solve(TIGHT)[0], 0.1, runs=2000)
    assert result.never_finished == pytest.approx(0.25, abs=0.03)
    assert result.at_fault == {"tight": result.never_finished}
    assert result.median < result.percentile_95 == math.inf


def test_a_margin_buys_safety_and_no_error_changes_nothing():
    assert stress(TIGHT, solve(TIGHT, margin=0.1)[0], 0.1).never_finished == 0
    plan = solve(TIGHT)[0]
    assert stress(TIGHT, plan, 0, runs=3).percentile_95 == pytest.approx(plan.makespan)
