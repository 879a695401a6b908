import numpy as np
import pytest
from builders import read_table
from scipy.cluster.hierarchy import fclusterdata

from mompda_planner import InputError, Task, load_scenario

SPOTS = """name,x,y,demand,rate,day,confidence,deadline
a,0,0,1,0.1,2024-01-20 15:20,80,
a,300,0,3,0.2,2024-01-20 18:00,90,500
,9000,0,5,0,2024/01/20,20,
b,0,900,7,0,2024-01-21,95,
a (2),bad,0,1,0,2024-01-20,99,
"""


def ids(**options):
    return [task.id for task in read_table(SPOTS, skip_bad_rows=True, **options).tasks]


def test_ids_are_made_unique_and_do_not_change_when_the_table_is_narrowed():
    assert ids() == ["a", "a (3)", "t3", "b"]
    assert ids(where=["confidence>=90"]) == ["a (3)", "b"]


def test_conditions_combine():
    assert ids(where=["day=2024-01-20", "confidence > 50"]) == ["a", "a (3)"]
    assert ids(where=["confidence=20.0", "confidence=95"]) == ["t3", "b"]
    assert ids(where=["DAY>2024-01-20"]) == ids(where=["name!=A", "x<10"]) == ["b"]


def test_every_row_is_accounted_for():
    tasks, notes, *_ = read_table(
        SPOTS, where=["day=2024-01-20"], within=5000, merge=300, skip_bad_rows=True
    )
    assert tasks == [Task("a", (225, 0), 4, 0.1 + 0.2, deadline=500)]
    assert notes[0] == "skipped line 6: x must be a number, not 'bad'"
    assert notes[-1] == (
        "5 rows gave 1 task: 1 left out as not day=2024-01-20; 1 left out as over 5 km away; "
        "1 merged into others within 300 m; 1 skipped as bad"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": ["day=22/01/2024"]}, "no row has day=22/01/2024: .* such as '2024-01-20 15:20'"),
        ({"where": ["dya=1"]}, "did you mean 'day'"),
        ({"where": ["day"]}, "must be like"),
        ({"where": ["name>c"]}, "needs a number or a date"),
        ({"where": ["name=b"], "within": 200}, "no row is within 200 m"),
    ],
)
def test_a_condition_that_cannot_be_meant_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        read_table(SPOTS, **options)


@pytest.mark.parametrize("height", [0, 1000], ids=["on a line", "on a plane"])
def test_merging_is_single_linkage(height):
    points = (
        np.random.default_rng(1).uniform(0, (1000 if height else 9000, height), (300, 2)).round()
    )
    text = "x,y,demand,rate\n" + "".join(f"{x},{y},1,0\n" for x, y in points)
    sizes = np.bincount(fclusterdata(points, 45, "distance", method="single"))[1:]
    assert sorted(task.demand for task in read_table(text, merge=45).tasks) == sorted(sizes)


def test_a_scenario_narrows_a_list_that_is_past_the_limit(tmp_path, caplog):
    rows = "".join(f"{n * 10},0,1,{n % 2}\n" for n in range(12_000))
    (tmp_path / "spots.csv").write_text("x,y,frp,day\n" + rows)
    (tmp_path / "m.yaml").write_text(
        "depots: [{id: base, position: [60000, 0], ability: 1, speed: 1}]\n"
        "tasks: {file: spots.csv, columns: {demand: frp}, growth_rate: 0, where: day=0, "
        "within: 0.1 km}"
    )
    assert len(load_scenario(tmp_path / "m.yaml").tasks) == 11
    assert "12,000 rows gave 11 tasks" in caplog.text


def test_merged_rows_add_up_their_max_crew_unless_one_has_none():
    table = "id,x,y,demand,rate,Max crew\na,0,0,1,0,2\nb,1,0,1,0,3.0\nc,50,0,1,0,4\nd,51,0,1,0,\n"
    assert [task.max_crew for task in read_table(table).tasks] == [2, 3, 4, None]
    assert [task.max_crew for task in read_table(table, merge=2).tasks] == [5, None]
