"""What heads a report: the bad news, and then what it recommends."""

import json
import math
import re
from dataclasses import replace

import pytest
from builders import one_task_due, school_and_shed, two_fires
from processes import mompda
from queueing import FRONT, MILL, NORTH, PLAN, SOUTH

from mompda_planner import Front, Plan, save_scenario, solve, verify
from mompda_planner.model.deadlines import why_late, without_deadlines
from mompda_planner.replay.timetable import Timetable
from mompda_planner.report.batteries import low_battery_warning, lows_of
from mompda_planner.report.front_range import range_of
from mompda_planner.report.recommendation import Recommendation, policy_of
from mompda_planner.report.style import short_names

PLANS = Front([Plan(2, 600, ()), Plan(3, 200, ()), Plan(9, 120, ())], floor=90)


def advice(policy, index):
    return Recommendation(two_fires(), PLANS, PLANS[index], policy_of(policy))


@pytest.mark.parametrize(
    ("policy", "index", "reason"),
    [
        ("knee", 1, "after 3.3 min. This is the best value"),
        ("fewest", 0, "The fastest plan found takes 2 min, with 9 robots."),
        ("fastest", 2, "This is the fastest plan that was found."),
        ("robots:8", 1, "the fastest plan found with at most 8 robots"),
        ("deadline:200", 1, "No smaller fleet was found that finishes within 3.3 min"),
        ("a label of the user's", 2, "The last task is done after 2 min."),
    ],
)
def test_a_plan_that_does_what_was_asked_is_recommended_with_the_reason(policy, index, reason):
    said = advice(policy, index)
    assert said.headline() == f"Recommended: send {PLANS[index].robots_used} robots"
    assert (said.problems(), said.warnings(), reason in said.reasons()) == ([], [], True)


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("deadline:60", "within 60 s is proved impossible: this fleet needs at least 90 s"),
        ("deadline:100", "though one may exist. The fastest plan found ends 20 s too late"),
        ("robots:1", "at most 1 robot, as was asked. The smallest plan needs 2 robots."),
    ],
)
def test_a_plan_that_does_not_is_not_recommended(policy, words):
    said = advice(policy, 2)
    (problem,) = said.problems()
    assert (said.headline(), words in problem) == ("This plan falls short. It sends 9 robots", True)


def test_an_impossible_deadline_heads_the_report_also_when_that_is_made_again(tmp_path):
    save_scenario(two_fires(), tmp_path / "s.yaml")
    flags = "--evaluations", 200, "--even", "--choose", "deadline:1", "--out", "out"
    assert mompda("plan", "s.yaml", *flags, cwd=tmp_path).returncode == 1
    chosen = json.loads((tmp_path / "out/front.json").read_text())["chosen"]
    assert chosen == {"policy": "fastest", "asked": "deadline:1", "robots_used": 3}
    mompda("report", "out", "--out", "again", cwd=tmp_path)
    mompda("report", "out", "--choose", "fastest", "--out", "fastest", cwd=tmp_path)

    def first_words(folder):
        page = (tmp_path / folder / "report.html").read_text().partition("</h1>")[2]
        return " ".join(re.sub("<.*?>", "", page).split())

    for folder in ("out", "again"):
        assert first_words(folder).startswith("Problem: Finishing within 1 s is proved impossible")
    assert first_words("fastest").startswith("Recommended: send 3 robots")


def test_a_late_task_and_a_low_battery_are_named():
    assert verify(without_deadlines(MILL, ["mill"]), replace(PLAN, lateness=0, late_tasks=())).ok
    said = Recommendation(MILL, FRONT, PLAN, policy_of("knee"))
    (problem,), (warning,) = said.problems(), said.warnings()
    assert problem.startswith("mill is 15 s late: it is due after 100 s, and done after 115 s.")
    assert warning.startswith(f"{SOUTH} reaches pad with 1 s of battery left (2%). A small delay")
    lows = [(low.robot, low.seconds) for low in lows_of(Timetable.of(MILL, PLAN))]
    assert lows == [(SOUTH, 1), (NORTH, 6)]
    roomy = replace(MILL, depots=[replace(MILL.depots[0], endurance=53)])
    assert low_battery_warning(roomy, PLAN) == ""  # 3 s are over 5%


def test_the_terminal_warns_of_a_low_battery_and_the_advice_mends_it(tmp_path):
    """Straight there and back takes 30 s of the 31, but there is a charger on the way."""
    (tmp_path / "s.yaml").write_text(
        "depots: [{id: base, position: [0, 0], robots: 1, ability: 1, speed: 1,"
        " endurance: 31, returns: true}]\n"
        "stations: [{id: pad, position: [5, 0], service_time: 9}]\n"
        "tasks: [{id: a, position: [10, 0], demand: 10, growth_rate: 0}]\n"
    )
    plain, careful = (
        mompda("plan", "s.yaml", "--evaluations", 200, *flags, cwd=tmp_path)
        for flags in ((), ("--reserve", 0.1))
    )
    assert "r1 reaches base with 1 s of battery left (3%)" in plain.stderr
    assert (plain.returncode, careful.returncode, "battery" in careful.stderr) == (0, 0, False)


def test_a_task_that_was_overdue_is_not_given_a_deadline_of_a_millisecond():
    scenario = one_task_due(0.001)
    front = solve(scenario, evaluations=100)
    (problem,) = Recommendation(scenario, front, front[-1], None).problems()
    assert problem == "mill was overdue before the start, and is done after 25 s."
    assert "which has passed" in why_late(scenario, scenario.tasks[0], 25).reason


def test_a_task_that_a_horizon_lets_go_is_a_warning_and_no_failure():
    scenario = school_and_shed(objective="damage", horizon=40)
    front = solve(scenario, evaluations=500)
    said = Recommendation(scenario, front, front[0], policy_of("fewest"))
    assert (said.is_sound, said.problems()) == (True, [])
    assert said.warnings()[0].endswith("gives up 1 task: shed.")
    assert "counted for 40 s, which is the horizon" in said.reasons()


def test_a_fronts_axis_leaves_out_plans_that_nobody_would_send():
    plans = [Plan(1, 1e48, (), 1e30), Plan(2, 3001, ()), Plan(3, 1000, ()), Plan(4, 100, (), 1e-3)]
    assert range_of(plans) == pytest.approx((1 - 0.12, 3 + 0.12))  # from a tenth of the best
    assert range_of(plans[2:3], [2000])[1] == pytest.approx(math.log10(2000) + 0.05)


def test_a_figures_names_are_shortened_only_as_far_as_they_stay_distinct():
    assert list(short_names([NORTH, SOUTH, "r1"], 12).values()) == [
        "fire…north_1",
        "fire…south_2",
        "r1",
    ]
    alike = ["sawmill_north_of_the_river", "sawmill_south_of_the_river"]
    assert list(short_names(alike, 12).values()) == alike
