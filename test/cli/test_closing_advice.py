"""Another objective is advised only for tasks that a robot can work at."""

import pytest

from mompda_planner.cli.main import main


@pytest.mark.parametrize(
    ("growth_rate", "more", "helps"),
    [
        (5, "", True),
        (0, "keepout: {position: [0, 0], radius: 20}", False),
        (5, "keepout: {position: [1000, 0], radius: 20}", False),
        (0, "travel_times: [[0, null], [null, 0]]", False),
    ],
)
def test_the_damage_objective_is_advised_where_it_helps(tmp_path, capsys, growth_rate, more, helps):
    (path := tmp_path / "mission.yaml").write_text(
        "depots: [{id: base, position: [0, 0], robots: 1, ability: 2, speed: 10}]\n"
        f"tasks: [{{id: a, position: [1000, 0], demand: 2, growth_rate: {growth_rate}}}]\n{more}"
    )
    assert main(["plan", str(path), "--evaluations", "20"]) == 1
    assert ("--objective damage" in capsys.readouterr().err) == helps
