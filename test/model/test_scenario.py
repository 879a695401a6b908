import pytest
from builders import base

from mompda_planner import InputError, Scenario, Task
from mompda_planner.model.event import RobotFails
from mompda_planner.study.generator import generate

TASKS = [Task("a", (0, 0), 1, 2.0), Task("b", (1, 1), 1, 0.5)]


def test_unnamed_robots_are_numbered_through_the_file_around_the_named():
    scenario = Scenario(TASKS, [base(2), base(["r2", "scout"], name="hill"), base(1, name="lake")])
    assert [robot.id for robot in scenario.robots] == ["r1", "r3", "r2", "scout", "r4"]


def test_an_open_depot_has_a_least_crew_for_every_task_and_more_on_request():
    scenario = Scenario(TASKS, [base()])
    assert scenario.largest_fleet == 3 + 1
    assert scenario.roster(6)[-1].id == "r6"
    assert Scenario(TASKS, [base(5)]).roster(9)[-1].id == "r5"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Scenario(TASKS, []), "no depot"),
        (lambda: Scenario(TASKS * 2, [base()]), "duplicate task id 'a'"),
        (lambda: Scenario(TASKS, [base(), base()]), "duplicate depot id"),
        (lambda: Scenario(TASKS, [base(["x"]), base(["x"], name="b")]), "duplicate robot name 'x'"),
        (lambda: base(["drone 1 "]), "'drone 1 ' is empty, or begins or ends with a space"),
        (lambda: Scenario(TASKS, [base(["a-1", "a 1"])]), "would share the namespace 'a_1'"),
        (lambda: base(5001), "past the limit of 5,000"),
        (lambda: base(2.5), "whole number"),
        (lambda: base(speed=0), "speed must be greater than zero"),
        (lambda: Scenario(TASKS, [base(2)], events=[RobotFails(1, "r3")]), "no robot 'r3'"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_cause(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_generator_keeps_to_its_seed_ratio_and_depot():
    scenario = generate(40, seed=3, depot="eccentric", ratio=1.86)
    assert scenario == generate(40, seed=3, depot="eccentric", ratio=1.86) != generate(40, seed=4)
    assert sum(task.growth_rate for task in scenario.tasks) / 40 / 0.035 == pytest.approx(
        1.86, 1e-4
    )
    assert scenario.depots[0].position == (0, 0, 0)


def test_clustered_tasks_lie_closer_together_than_mixed_and_random_ones():
    def spacing(layout):
        scenario = generate(300, layout=layout)
        return scenario.travel.nearest_other(scenario.tasks).mean()

    assert spacing("clustered") < spacing("mixed") < spacing("random")
