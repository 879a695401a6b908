import pytest

from mompda_planner import Front, InfeasibleError, InputError, Plan

FRONT = Front(
    [Plan(k, m, ()) for k, m in [(2, 1e6), (3, 1e4), (4, 1e3), (5, 800), (8, 500)]], floor=300
)


@pytest.mark.parametrize(
    ("policy", "robots"),
    [
        ("knee", 4),
        ("fastest", 8),
        ("fewest", 2),
        ("robots:7", 5),
        ("deadline:1e3", 4),
        ("Deadline: 999", 5),
    ],
)
def test_each_policy_picks_its_plan(policy, robots):
    assert FRONT.choose(policy).robots_used == robots


def test_a_missed_deadline_says_whether_it_is_proved():
    with pytest.raises(InfeasibleError, match="proved impossible"):
        FRONT.choose("deadline:299")
    with pytest.raises(InfeasibleError, match="not found, though one may exist"):
        FRONT.choose("deadline:301")


def test_too_few_robots_names_the_smallest_plan():
    with pytest.raises(InfeasibleError, match="the smallest uses 2"):
        FRONT.choose("robots:1")


@pytest.mark.parametrize(
    "policy", ["", "fastets", "robots", "robots:2.5", "deadline:nan", "deadline:-1", "knee:3"]
)
def test_a_malformed_policy_is_bad_input(policy):
    with pytest.raises(InputError, match="policy"):
        FRONT.choose(policy)


def knee(*points):
    return Front([Plan(k, m, ()) for k, m in points]).choose("knee").robots_used


def test_the_knee_saves_robots_only_where_that_is_cheap():
    assert knee((4, 900), (5, 300), (6, 290), (20, 280)) == 5  # 1,500 robot-seconds
    assert knee((4, 900), (5, 600), (6, 400)) == 6  # each robot still pays its way


def test_the_knee_is_never_over_three_times_the_fastest():
    assert (knee((1, 301), (10, 150), (30, 100)), knee((1, 300), (10, 150), (30, 100))) == (10, 1)


@pytest.mark.parametrize("slow", [[], [(3, 900)], [(1, 1e308), (2, 1e48), (3, 1e4)]])
def test_slow_plans_do_not_move_the_knee(slow):
    assert knee(*slow, (4, 500), (5, 300), (8, 290)) == 5


def test_the_knee_of_a_mission_that_takes_no_time():
    assert (knee((0, 0.0)), knee((1, 5.0), (2, 0.0))) == (0, 2)
