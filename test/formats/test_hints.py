"""A hint on a mistake in a scenario names its real cause, or there is none."""

import pytest

from mompda_planner import InputError, load_scenario

SOUND = """name: Ridge
depots:
  - id: base
    position: [0, 0]
    ability: 0.7
    speed: 14
tasks:
  - {id: south, position: [8, 1], demand: 15, growth_rate: 0.1}
"""
LATE_TASK = """events:
  - {at: 1, growth_changes: {task: souths, growth_rate: 1}}
  - {at: 5, task_appears: {id: souths, position: [0, 0], demand: 1, growth_rate: 0}}"""
INDENTED = "is it indented as far as the lines that it belongs with?"


@pytest.mark.parametrize(
    ("right", "wrong", "ending"),
    [
        ("speed: 14", "speed:14", "put a space after the colon on line 6"),
        ("demand: 15", "demand:15", "put a space after the colon"),
        ("- id: base", "-id: base", "put a space after the '-' on line 3"),
        ("- id: base", "  id: base", "start each depot with '- '"),
        ("    speed", "  speed", INDENTED),
        ("    speed", "     speed", INDENTED),
        ("    speed", "\tspeed", "indent with spaces, not tabs"),
        ("[0, 0]", "[0,\t0", "the '[' on line 4 lacks a comma, or is not closed"),
        ("[0, 0]", "(0, 0)", "write it in square brackets"),
        ("[0, 0]", "{x: 0, y: 0}", "position must be a list, not a mapping"),
        ("Ridge", "Ridge: day 2", "in quotes, and each key on a line of its own"),
        ("Ridge", '"Ridge', "the quote on line 1 is not closed"),
        ("Ridge", "@ridge", "put text that starts with a symbol in quotes"),
        ("Ridge", r'"C:\Users"', "put text with a backslash in single quotes"),
        ("demand: 15", "demand: 1,500", "and no separator of thousands"),
        ("0.1}", "0.1, needs: foam, water}", "unless that is in square brackets or quotes"),
        ("speed: 14", "speed: 1e-200", "speed must be at least 1e-100, and is 1e-200"),
        ("name: Ridge", "format: 0", "format must be at least 1, and is 0"),
        ("name: Ridge", LATE_TASK, "task 'souths' appears only later"),
    ],
)
def test_the_hint_names_the_cause(right, wrong, ending, tmp_path):
    (tmp_path / "mission.yaml").write_text(SOUND.replace(right, wrong))
    with pytest.raises(InputError) as refusal:
        load_scenario(tmp_path / "mission.yaml")
    assert str(refusal.value).endswith(ending)


def test_a_real_word_is_not_taken_for_a_typo(tmp_path):
    (tmp_path / "mission.yaml").write_text(SOUND.replace("0.1}", "0.1, altitude: 60}"))
    with pytest.raises(InputError, match="unknown key 'altitude': expected one of id, demand"):
        load_scenario(tmp_path / "mission.yaml")


def test_yaml_in_braces_is_not_blamed_for_being_no_json(tmp_path):
    (tmp_path / "mission.yaml").write_text("{depots: [, tasks: []}")
    with pytest.raises(InputError, match="not YAML"):
        load_scenario(tmp_path / "mission.yaml")


@pytest.mark.parametrize("name", ["wildfire.yaml", "Wildfire"])
def test_a_name_like_an_examples_is_pointed_to_it(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="For the bundled example, give just 'wildfire'"):
        load_scenario(name)
