"""A robot's real name, and the namespace that its topics have."""

import pytest
from builders import ROOT, base

from mompda_planner import InputError, Scenario, load_scenario, save_scenario, solve
from mompda_planner.model.namespaces import usual_namespace


@pytest.mark.parametrize(
    ("name", "namespace"),
    [("r1", "r1"), ("AGV-01", "AGV_01"), ("7", "robot_7"), ("../a b", "a_b"), ("A-机", "A_u673a")],
)
def test_a_name_becomes_a_namespace_that_a_topic_can_have(name, namespace):
    assert usual_namespace(name) == namespace


def test_two_robots_cannot_share_a_namespace_even_across_depots():
    with pytest.raises(InputError, match="'AGV-1' and 'AGV 1' would share the namespace 'AGV_1'"):
        Scenario([], [base(["AGV-1"]), base(["AGV 1"], name="other")])


def test_a_stored_scenario_with_names_opens_whole_and_is_saved_again(tmp_path):
    scenario = load_scenario(ROOT / "test/stored/scenario-1-names.yaml")
    (depot,) = scenario.depots
    assert [depot.namespace_of(name) for name in depot.names] == ["AGV_01", "mir_17"]
    assert [route.robot for route in solve(scenario, evaluations=100)[-1].routes] == [
        "AGV-01",
        "AGV-02",
    ]
    save_scenario(scenario, tmp_path / "again.yaml")
    assert load_scenario(tmp_path / "again.yaml") == scenario


def test_a_namespace_that_no_topic_can_have_is_refused_with_its_place(tmp_path):
    text = (ROOT / "test/stored/scenario-1-names.yaml").read_text()
    (path := tmp_path / "bad.yaml").write_text(text.replace("mir_17", "mir-17"))
    with pytest.raises(InputError, match=r"bad.yaml.*namespace 'mir-17' cannot be part of a topic"):
        load_scenario(path)
