import pytest
from builders import ROOT

from mompda_planner import InputError, load_scenario, save_scenario
from mompda_planner.agent.defaults import agent_defaults, agent_drivers
from mompda_planner.agent.settings import AgentSettings

MIXED = """
depots:
  - {id: dock, position: [0, 0], robots: [tb1], ability: 1, speed: 1, driver: cmd_vel}
  - {id: shed, position: [0, 5], robots: 1, ability: 1, speed: 1}
  - id: bay
    position: [5, 0]
    robots: [agv1, AGV-2]
    ability: 1
    speed: 1
    driver:
      name: vda5050
      manufacturer: Acme
      serial_numbers: {agv1: 0001}
      work_action: spray target={id}
      work_ends_task: no
tasks: []
"""


def load(folder, text):
    (folder / "site.yaml").write_text(text)
    return load_scenario(folder / "site.yaml")


def test_each_depots_driver_becomes_its_agents_parameters(tmp_path):
    scenario = load(tmp_path, MIXED)
    vehicle = {
        "driver": "vda5050",
        "manufacturer": "Acme",
        "work_action": "spray target={id}",
        "work_ends_task": False,
    }
    assert agent_drivers(scenario) == {
        "tb1": {"driver": "cmd_vel"},
        "agv1": vehicle | {"serial_number": "0001"},
        "AGV_2": vehicle,
    }
    assert agent_defaults(scenario)["AGV_2"] == {"robot_id": "AGV-2"}
    assert AgentSettings(**agent_drivers(scenario)["agv1"]).serial_number == "0001"


@pytest.mark.parametrize("name", ["again.yaml", "again.json"])
def test_a_stored_scenario_opens_whole_and_is_saved_again(tmp_path, name):
    scenario = load_scenario(ROOT / "test/stored/scenario-1-drivers.yaml")
    assert AgentSettings(**agent_drivers(scenario)["agv1"]) == AgentSettings(
        driver="vda5050",
        manufacturer="Acme",
        serial_number="0001",
        interface_name="plant",
        map_id="hall",
        work_action="spray target={id}",
        work_ends_task=True,
        refill_action="fill",
    )
    save_scenario(scenario, tmp_path / name)
    assert load_scenario(tmp_path / name) == scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("driver: cmd_vel", "driver: vda", "line 3: unknown driver 'vda': did you mean 'vda5050'"),
        ("driver: cmd_vel", "driver: [nav2]", "driver must be text"),
        ("name: vda5050", "name: nav2", "manufacturer is for the driver vda5050"),
        ("name: vda5050", "nmae: vda5050", "unknown key 'nmae': did you mean 'name'"),
        ("{agv1: 0001}", "{AGV1: 1}", "the depot has no robot 'AGV1': did you mean 'agv1'"),
        ("{agv1: 0001}", "[1, 2]", "serial_numbers must map robots to their numbers"),
        ("{agv1: 0001}", "{agv1: AGV-2}", "'agv1' and 'AGV-2' have the same manufacturer and"),
        ("manufacturer: Acme", "password: hunter2", "password has no place in a scenario"),
    ],
)
def test_a_bad_driver_is_named_with_its_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"site.yaml: .*{message}") as refusal:
        load(tmp_path, MIXED.replace(old, new))
    assert "hunter2" not in str(refusal.value)
