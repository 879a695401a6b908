"""Skills match in any letter case, and keep their spelling."""

from dataclasses import replace

import pytest

from mompda_planner import (
    Depot,
    InfeasibleError,
    Scenario,
    Task,
    decode,
    load_scenario,
    save_scenario,
    solve,
    verify,
)


def mission(need, skill):
    """The robot with the skill is 30 s from the task, and the other 1 s. The work takes 10 s."""
    near = Depot("near", (29, 0), robots=["plain"], ability=1, speed=1)
    far = Depot("far", (0, 0), robots=["skilled"], ability=1, speed=1, skills=[skill])
    return Scenario([Task("fire", (30, 0), 10, 0, needs=[need])], [near, far])


@pytest.mark.parametrize(("need", "skill"), [("Foam", "foam"), ("foam", "FOAM"), ("Maß", "MASS")])
def test_a_need_is_met_in_another_case(need, skill):
    scenario = mission(need, skill)
    (plan,) = solve(scenario, evaluations=50)
    assert (plan.makespan, [route.robot for route in plan.routes]) == (40, ["skilled"])
    assert plan.floor == pytest.approx(40)
    assert verify(scenario, plan).ok
    assert decode(scenario, [[0], [0]]).makespan == 40


def test_another_skill_does_not_meet_it():
    with pytest.raises(InfeasibleError, match="needs 'Foam', and no robot has"):
        solve(mission("Foam", "water"), evaluations=50)


def test_what_is_lacking_is_named_as_the_task_spells_it():
    scenario = mission("Foam", "foam")
    task = replace(scenario.tasks[0], needs=["FOAM", "Winch"])
    assert scenario.depots[1].lacks(task) == ("Winch",)


def test_the_spelling_is_saved_as_typed(tmp_path):
    save_scenario(mission("Foam", "fOAM"), tmp_path / "mission.yaml")
    scenario = load_scenario(tmp_path / "mission.yaml")
    assert (scenario.tasks[0].needs, scenario.depots[1].skills) == (("Foam",), ("fOAM",))


def test_two_spellings_are_one_skill():
    assert Task("t", (0, 0), 1, 0, needs=["Foam", "foam", "Winch"]).needs == ("Winch", "foam")
