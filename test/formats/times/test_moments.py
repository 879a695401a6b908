from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings, strategies

from mompda_planner import InputError
from mompda_planner.formats.times.dates import settled_order
from mompda_planner.formats.times.durations import read_duration
from mompda_planner.formats.times.moments import read_moment, read_start, seconds_of, written

AFTERNOON = 1_755_180_200  # date -u -d '2025-08-14 14:03:20' +%s


@pytest.mark.parametrize(
    "text",
    [
        "2025-08-14T14:03:20Z",
        "2025-08-14t14:03:20z",
        "2025-08-14T14:03:20.000Z",
        "2025-08-14T07:03:20-07:00",
        "2025-08-14T07:03:20\N{MINUS SIGN}0700",
        "2025-08-14 19:33:20 +05:30",
        "2025/08/14 14:03:20+00",
        "2025-08-15 00:03:20 AEST",
        "2025-08-14 17:03:20 UTC+3",
        "2025-08-14 15:03:20 Europe/Lisbon",
        "2025-08-14T15:03:20+01:00[Europe/Lisbon]",
        "20250814T140320Z",
        "1755180200",
        "1755180200.0",
        "1755180200000",
        "1.7551802E+12",
        "1755180200000000000",
        "/Date(1755180200000)/",
        "Thu, 14 Aug 2025 14:03:20 GMT",
        "Thu Aug 14 07:03:20 PDT 2025",
        "Thu Aug 14 2025 07:03:20 GMT-0700 (Pacific Daylight Time)",
        "8/14/25 7:03:20 AM PDT",
    ],
)
def test_one_moment_as_servers_write_it(text):
    when = read_moment(text).when
    assert when.tzinfo and seconds_of(when) == AFTERNOON


@pytest.mark.parametrize(
    "text",
    [
        "2025-08-14 14:03",
        "2025-8-14 14:03:00",
        "2025-08-14 1403",
        "202508141403",
        "20250814140300",
        "14/08/2025 14:03",
        "14-08-2025 14h03",
        "8/14/25 2:03 p.m.",
        "14.08.2025, 14:03 Uhr",
        "14. 8. 2025 14:03",
        "14.8.2025 14.03",
        "August 14th, 2025 at 2:03PM",
        "14-Aug-25 14:03",
        "14:03 14 AUG 2025",
        "Thursday 14/08/2025 - 14:03",
    ],
)
def test_one_moment_as_people_write_it(text):
    assert read_moment(text).when == datetime(2025, 8, 14, 14, 3)


@pytest.mark.parametrize(
    ("text", "hours"), [("9:30", 9.5), ("12:15 am", 0.25), ("12 PM", 12), ("24:00", 24)]
)
def test_a_clock_time_alone(text, hours):
    moment = read_moment(text)
    assert (moment.has_date, seconds_of(moment.when)) == (False, hours * 3600)


@pytest.mark.parametrize(
    "text",
    ["", "May", "12", "1.5", "Aug 14", "2025-02-30", "2025-14-08", "25:00", "14:61", "Marsh 12"],
)
def test_what_names_no_whole_moment_is_none(text):
    assert read_moment(text) is None


def test_the_order_of_day_and_month_is_never_guessed():
    assert settled_order(["03/04/2025", "13/04/2025 10:00"]) == "day-first"
    assert settled_order(["3/4/25", "8/14/25"]) == "month-first"
    assert settled_order(["03/04/2025", "2025-04-13"]) is None
    assert read_moment("03/04/2025", "day-first").when == datetime(2025, 4, 3)
    assert read_moment("03/04/2025", "month-first").when == datetime(2025, 3, 4)
    assert read_moment("25-08-14", "year-first").when == datetime(2025, 8, 14)
    assert read_moment("03.04.2025").when == datetime(2025, 4, 3)
    assert read_moment("8/14/25", "day-first") is None
    for text in ("03/04/2025", "25-08-14"):
        with pytest.raises(InputError, match="--dates day-first or month-first"):
            read_moment(text)
    with pytest.raises(InputError, match="'13/01/2025' has the day first and '01/13/2025'"):
        settled_order(["13/01/2025", "01/13/2025"])


@pytest.mark.parametrize("zone", ["CST", "IST", "Mars/Olympus", "+25:00"])
def test_a_zone_that_is_unknown_or_has_several_meanings_is_refused(zone):
    with pytest.raises(InputError, match="write its offset"):
        read_moment(f"2025-08-14 14:00 {zone}")


@pytest.mark.parametrize("fold", [0, 1])
def test_a_start_reads_back_even_in_the_hour_that_comes_twice(fold):
    start = datetime(2025, 10, 26, 1, 30, tzinfo=ZoneInfo("Europe/Lisbon"), fold=fold)
    back = read_start("start", written(start))
    assert (back.tzinfo, back.utcoffset()) == (start.tzinfo, timedelta(hours=1 - fold))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("20 min", 1200),
        ("1h30m", 5400),
        ("in 1.5 Hours", 5400),
        ("P1DT2H", 93_600),
        ("PT90S", 90),
        ("14h30", None),
        ("2 pm", None),
        ("P1M", None),
    ],
)
def test_lengths_of_time(text, seconds):
    assert read_duration(text) == seconds


PIECES = ["9999-12-31", "0001-01-01", "24:00", "0", "14", "T", " ", ":", "/", "-", "+", ".", "Z"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(strategies.lists(strategies.sampled_from([*PIECES, "Aug", "pm", " Asia/Tokyo", "²"])))
def test_any_text_is_a_moment_or_none_or_a_question(pieces):
    try:
        moment = read_moment("".join(pieces))
    except InputError:
        return
    assert moment is None or abs(seconds_of(moment.when)) < 3e11
