"""Files modelled on public feeds, each of which holds the same two fires."""

import re
import shlex

import pytest
from builders import SHARED, needs_shared
from processes import mompda

FLEET = "--depot lat=39.25,lon=-121 --ability 0.7 --speed 14 --robots 3"
START = "--start 2025-08-14T14:00:00Z"


def plan(arguments):
    flags = "" if ".yaml" in arguments else FLEET
    command = f"plan {arguments} {flags} --choose fastest --evaluations 300"
    return mompda(*shlex.split(command), cwd=SHARED / "inputs/feeds")


@needs_shared
@pytest.mark.parametrize(
    ("arguments", "makespan", "note"),
    [
        ("seen_twice.csv --column demand=frp --merge 500", 1280.17, "2 replaced by a later"),
        ("where_time_zone.csv --where updated>=2025-08-14T20:00:00Z", 1280.17, "1 left out"),
        ("where_epoch_ms.geojson --where found!=2025-08-01", 1280.17, "1 left out"),
        (f"deadline_epoch.csv {START}", 1357.2, "as moments"),
        (f"deadline_clock.csv {START}", 1357.2, "as moments"),
        ("due_column.csv", 1280.17, "--column deadline=DueDate"),
        ("rate_per_minute.csv", 1280.17, "gal per minute, converted"),
        ("first_page_only.geojson", 1280.17, "only one page"),
        ("missing_as_na.csv --column demand=gallons --demand 60", 1280.17, "1 row ('NA')"),
        ("size_in_words.geojson --demand 60", 1280.17, "1 row ('Small')"),
        ("longitude_0_360.csv", 1280.17, "in degrees"),
        ("esri.json", 1280.17, "EPSG:3857"),
        ("../clean.csv --keepout airfield.geojson", 1326.6, "zone"),
        ("osrm_response.yaml", 720, ""),
        ("map_yaw.yaml", 27.28, "yaw"),
    ],
)
def test_a_feed_is_read_as_it_was_meant(arguments, makespan, note):
    done = plan(arguments)
    assert float(re.search(r"replayed (\S+) s", done.stdout)[1]) == pytest.approx(
        makespan, rel=2e-4
    )
    assert note in done.stderr


@needs_shared
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("deadline_epoch.csv", "--start"),
        ("west_unsigned.csv", "minus sign"),
        ("none_within.csv --within 200km", "is 316 km away\n"),
        ("route_graph.yaml", "graph of lanes"),
        ("alias_bomb.yaml", "limit"),
        ("alias_deep.yaml", "limit"),
    ],
)
def test_a_refusal_names_the_real_cause(arguments, cause):
    done = plan(arguments)
    assert (done.returncode, cause in done.stderr, done.stderr.count("\n")) == (2, True, 1)
