"""Deadlines, conditions and sightings. 14:00 UTC on 14 August 2025 is Unix time 1,755,180,000."""

import io
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from builders import read_table

from mompda_planner import InputError
from mompda_planner.console.task_files import file_tasks
from mompda_planner.model.origin import LatLon

START = datetime(2025, 8, 14, 14, tzinfo=UTC)
AMOUNTS = {"demand": 1, "growth_rate": 0}


def table(header, *cells, **options):
    rows = "".join(f"{n * 10};0;{cell}\n" for n, cell in enumerate(cells))
    return read_table(f"x;y;{header}\n{rows}", defaults=AMOUNTS, **options)


def deadlines(*cells, header="deadline", start=START, **options):
    return [task.deadline for task in table(header, *cells, start=start, **options).tasks]


def kept(header, condition, *cells, **options):
    tasks = table(header, *cells, where=[condition], **options).tasks
    return [int(task.id[1:]) for task in tasks]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("deadline", ("180", "3600")),
        ("deadline", ("1755180180", "1755183600000")),
        ("deadline", ("14:03", "3 pm")),
        ("deadline", ("2025-08-14T07:03:00-07:00", "2025-08-14 15:00")),
        ("deadline", ("14/08/2025 14:03", "14.08.2025 15:00")),
        ("deadline", ("20250814140300", "202508141500")),
        ("deadline", ("3 min", "PT1H")),
        ("deadline", ("45883,585416667", "45883,625")),
        ("deadline (min)", ("3", "60")),
        ("deadline_hours", ("0,05", "1")),
        ("deadline (hh:mm)", ("14:03", "15:00")),
        ("deadline (PDT)", ("07:03", "08:00")),
        ("deadline", ("14h03", "15h")),
        ("deadline", ("1403Z", "2025-08-14 08:00-07:00")),
        ("deadline;Time zone", ("10:03;America/New_York", "15:00;UTC")),
        ("deadline (UTC+2)", ("16:03", "17:00")),
        ("deadline (Asia/Tokyo)", ("23:03", "24:00")),
        ("deadline", ("1899-12-30 14:03:00", "2025-08-14T15")),
        ("deadline;time", ("2025-08-14;14:03", "2025-08-14;15:00")),
        ("date;time;deadline", ("2025-08-01;9:00;14:03", "2025-08-02;9:00;15:00")),
        ("deadline_date;deadline_time", ("8/14/25;1403", "8/14/25;3:00 PM")),
        ("Deadline time;Deadline date", ("14:03;1755129600000", "15.00;1755129600000")),
    ],
)
def test_each_way_of_writing_a_deadline(header, cells):
    assert deadlines(*cells, header=header) == [180, 3600]


def test_a_workbooks_own_dates_and_times_are_deadlines():
    book, file = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    for row in (["x", "y", "deadline"], [0, 0, time(14, 3)], [9, 0, datetime(2025, 8, 14, 15)]):
        book.active.append(row)
    book.active.append([5, 0, datetime(2025, 8, 15)])
    book.save(file)
    tasks = read_table(file.getvalue(), defaults=AMOUNTS, start=START).tasks
    assert [task.deadline for task in tasks] == [180, 3600, 36_000]


def test_a_clock_time_takes_the_date_beside_it():
    assert deadlines("2025-08-15;15:00", header="date;deadline") == [25 * 3600]


def test_a_clock_time_under_a_unit_may_be_a_length_of_time():
    with pytest.raises(InputError, match="a clock time or a length of time"):
        deadlines("1:30", header="deadline (h)")


def test_a_leading_zero_shows_that_digits_are_clock_times():
    assert deadlines("0930", "1430", start=START.replace(hour=9)) == [1800, 19_800]
    assert deadlines("930", "1430") == [930, 1430]


def test_a_night_is_an_hour_longer_when_the_clocks_go_back():
    start = datetime(2025, 10, 25, 23, tzinfo=ZoneInfo("Europe/Lisbon"))
    reading = table("deadline", "03:00", start=start)
    assert reading.tasks[0].deadline == 5 * 3600
    assert "due the next day" in reading.notes[0]


@pytest.mark.parametrize(
    ("cell", "seconds", "note"),
    [
        ("2025-08-14", 36_000, "due at the end of that day"),
        ("2025-08-14 13:00", 0.001, "past at the start, 2025-08-14T14:00:00+00:00"),
        ("2080-08-14 14:00", 20_089 * 86_400, "due in 55 years"),
        ("2147483647", 2_147_483_647, "due in 68 years"),
        ("1970-01-01T00:00:00Z", None, "what programs write for no date"),
        ("25/08/14 16:00", 0.001, "is in 2014, and so due at once: check it, or --dates"),
        ("1430", 1430, "a clock time needs its colon"),
        ("TBD", None, "deadline is not known in 1 row ('TBD')"),
    ],
)
def test_an_odd_deadline_keeps_its_task_and_is_named(cell, seconds, note):
    reading = table("deadline", cell, start=START)
    assert reading.tasks[0].deadline == seconds
    assert note in reading.notes[0]


@pytest.mark.parametrize(
    ("cell", "start", "question"),
    [
        ("1755180200", None, "Unix time for 2025-08-14 14:03:20 UTC: .* --start"),
        ("14:03:20", None, "a clock time: .* --start"),
        ("2025-08-14", None, "a moment: .* --start"),
        ("2025-08-14T15:00Z", START.replace(tzinfo=None), "the start is in none"),
        ("2025-08-14 09:00-11:00", START, "may be a span of time"),
        ("13:30", START, "may be overdue or due the next day"),
        ("08/09/2025 10:00", START, "--dates day-first or month-first"),
    ],
)
def test_a_deadline_that_needs_more_is_asked_about_and_never_skipped(cell, start, question):
    with pytest.raises(InputError, match=f"line 3: .*{question}") as error:
        deadlines("60", cell, start=start, skip_bad_rows=True)
    assert "skip" not in str(error.value)


def test_the_column_or_a_flag_settles_day_and_month():
    assert deadlines("08/09/2025 14:00", "15/08/2025 14:00") == [25 * 86_400, 86_400]
    assert deadlines("09/08/2025 14:00", "8/15/2025 14:00") == [25 * 86_400, 86_400]
    assert deadlines("08/09/2025 14:00", dates="day-first") == [25 * 86_400]


ZONES = ("2025-08-14T21:10:00+00:00", "2025-08-14T14:30:00-07:00", "2025-08-15T05:00:00+10:00")


@pytest.mark.parametrize(
    ("condition", "cells", "rows"),
    [
        ("t>=2025-08-14T20:00:00Z", ZONES, [1, 2]),
        ("t<2025-08-14 14:20 PDT", ZONES, [1, 3]),
        ("t>1755206000", ZONES, [2]),
        ("t=2025-08-15", ZONES, [3]),
        ("t>=21:20Z", ZONES, [2]),
        ("t<now", (*ZONES[:1], "2999-01-01T00:00Z"), [1]),
        ("t!=2025-08-01", ("1755165600000", "1754049600000", ""), [1, 3]),
        ("t>=1755165600", ("1755165600000", "1754049600000"), [1]),
        ("t!=2025-08-01", ("8/14/25", "8/1/25"), [1]),
        ("t>8/2/25", ("8/14/25", "8/1/25", "9/1/25"), [1, 3]),
        ("t<=2025-08-14", ("14 Aug 2025 23:59", "15 Aug 2025 00:00"), [1]),
        ("t>2025-08-14 12:00", ("2025-08-13", "2025-08-14", "2025-08-15"), [2, 3]),
        ("t=2025-08-14T10", ("2025-08-14 10:59", "2025-08-14 11:00"), [1]),
        ("t!=2025-08-14", ("45883.9", "45884"), [2]),
        ("t>2025-08-14", (), []),
        ("t<100%", ("50%", "100 %", ">100"), [1]),
        ("t!=100", ("50%", "100%"), [1]),
        ("t=03/04/25", ("03/04/25", "04/03/25"), [1]),
        ("t=10-11-12", ("A-1", "10-11-12"), [2]),
    ],
)
def test_a_condition_compares_moments(condition, cells, rows):
    assert kept("t", condition, *cells) == rows


def test_a_condition_on_a_date_or_a_time_sees_both():
    cells = ("2025-08-14;5", "2025-08-14;930", "2025-08-14;2050", "2025-08-15;0010")
    assert kept("acq_date;acq_time", "acq_date>=2025-08-14T13:00-07:00", *cells) == [3, 4]
    assert kept("acq_date;acq_time", "acq_time<09:30", *cells) == [1, 4]
    assert kept("acq_date;acq_time", "acq_time>=930", *cells) == [2, 3]


def test_unix_time_is_cut_into_days_on_the_clock_of_the_start():
    evening = "1755223200000"  # 02:00 UTC on the 15th
    pacific = START.astimezone(ZoneInfo("America/Los_Angeles"))
    assert kept("t", "t=2025-08-14", evening, "1755180000000") == [2]
    assert kept("t", "t=2025-08-14", evening, "1755180000000", start=pacific) == [1, 2]


def test_what_a_condition_assumes_or_cannot_test_is_said():
    notes = table("t", "2025-08-14 21:00", "NULL", where=["t>2025-08-14T20:00Z"]).notes
    assert notes == [
        "'t' states no time zone, and is taken to be in UTC",
        "2 rows gave 1 task: 1 left out as their 't' is not known ('NULL')",
    ]
    assert "leaves out no row" in table("t", "open", where=["t!=closd"]).notes[0]
    assert "mixes time zones" in table("t", *ZONES, where=["t>2025-08-14 20:00"]).notes[0]
    with pytest.raises(InputError, match="which number of '03/04/2025' is the day"):
        kept("t", "t>2025-03-10", "03/04/2025")


def fires(text, **options):
    reading = read_table(text, LatLon(0, 33), defaults={"growth_rate": 0}, **options)
    return {task.id: task.demand for task in reading.tasks}, " ".join(reading.notes)


PASSES = """lat,lon,acq_date,acq_time,demand
0,33.010,2025-08-14,2350,1
0,33.013,2025-08-14,2350,2
0,33.016,2025-08-15,0010,4
0,33.007,2025-08-15,0011,8
0.1,33,2025-08-14,2350,16
"""


def test_the_pixels_of_the_latest_pass_add_up_and_earlier_passes_do_not():
    demands, notes = fires(PASSES, merge=400)
    assert demands == {"t1": 12, "t5": 16}
    assert "5 rows gave 2 tasks: 2 replaced by a later sighting" in notes
    assert fires(PASSES, merge=400, columns={"time": ""})[0] == {"t1": 15, "t5": 16}
    demands, notes = fires(PASSES)
    assert len(demands) == 5 and "--merge 500 keeps its latest sighting" in notes


@pytest.mark.parametrize(
    ("header", "earlier", "later"),
    [
        ("timestamp", "2025-08-14T21:00:00+00:00", "2025-08-14T14:30:00-07:00"),
        ("LastUpdated", "999999999000", "1755180000000"),
        ("date", "31/07/2025", "01/08/2025"),
        ("date,time", "03/04/2025,9:30", "03/04/2025,10:30"),
        ("YearDay,Time", "2025226,2350", "2025227,10"),
        ("observed_at", "Jul 31 2025 11 PM", "Aug 1 2025 1 AM"),
    ],
)
def test_the_latest_row_of_a_place_stands_whatever_the_order_of_the_rows(header, earlier, later):
    rows = [f"0,33.01,95,{earlier}", f"0,33.01,60,{later}"]
    for lines in (rows, rows[::-1]):
        assert fires("\n".join([f"lat,lon,demand,{header}", *lines]))[0] == {"t1": 60}


def test_rows_of_one_name_are_one_fire_only_if_they_are_near():
    text = (
        "name,lat,lon,demand,updated\nCreek,0,33.010,1,2025-08-14 09:00\n"
        "Creek,0,33.012,2,2025-08-14 10:00\nCreek,0.5,33,4,2025-08-14 11:00\n"
    )
    demands, notes = fires(text)
    assert demands == {"Creek": 2, "Creek (3)": 4}
    assert "1 replaced by a later sighting of 'Creek'" in notes and "if a fire has moved" in notes
    assert fires(text.replace("name", "incident_id"))[0] == {"Creek": 4}


def test_fires_of_different_names_add_up_unless_they_are_said_to_be_sightings():
    text = "name,lat,lon,demand,{}\na,0,33.010,1,2025-08-13\nb,0,33.011,2,2025-08-14\n"
    for header in ("reported", "started"):
        demands, notes = fires(text.format(header), merge=500)
        assert demands == {"a": 3} and f"--column time={header}" in notes
        assert fires(text.format(header), merge=500, columns={"time": header})[0] == {"b": 2}
    assert fires(text.format("detected"), merge=500)[0] == {"a": 3}
    numbered = text.format("detected").replace("\na,", "\nh1,").replace("\nb,", "\nh2,")
    assert fires(numbered, merge=500)[0] == {"h2": 2}
    assert fires(numbered.replace("detected", "timestamp"), merge=500)[0] == {"h2": 2}
    assert fires(numbered.replace("detected", "updated"), merge=500)[0] == {"h1": 3}


def test_sightings_whose_order_is_open_are_asked_about():
    text = "lat,lon,demand,date\n0,33.01,1,03/04/2025\n0,33.01,2,04/03/2025\n"
    with pytest.raises(InputError, match=r"which sighting is the latest, .* --dates"):
        fires(text)
    assert [fires(text, dates=d)[0]["t1"] for d in ("day-first", "month-first")] == [1, 2]


def test_the_limit_counts_fires_and_not_their_sightings():
    rows = "".join(f"{n % 2},0,1,{1755180000 + n}\n" for n in range(5001))
    assert len(fires(f"x,y,demand,updated\n{rows}")[0]) == 2


def test_in_the_console_a_moment_counts_from_now_or_else_a_note_says_that_it_does_not():
    soon = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    body = f"x,y,demand,rate,deadline\n0,0,1,0,{soon}".encode()
    answer = file_tasks(body, {}, None, [])
    assert answer["tasks"][0]["deadline"] == pytest.approx(3600, abs=60)
    assert len(answer["notes"]) == 1
    notes = file_tasks(body, {"start": ["2025-08-14T14:00Z"]}, None, [])["notes"]
    assert notes[-1].startswith("the deadlines will count from this moment, as if it were 2025")


def test_a_zone_can_be_stated_with_the_column():
    columns = {"deadline": "due (UTC+2)"}
    assert deadlines("2025-08-14 17:00", header="due", columns=columns) == [3600]


def test_one_late_pixel_replaces_only_the_near_end_of_a_long_front():
    """The pixels are 445 m apart, so four lie within three times 500 m of the first."""
    front = "".join(f"0,{33 + n * 0.004},2025-08-14,2100,100\n" for n in range(20))
    text = f"lat,lon,acq_date,acq_time,demand\n{front}0,33,2025-08-14,2106,12"
    assert list(fires(text, merge=500)[0].values()) == [16 * 100 + 12]


@pytest.mark.parametrize(
    ("header", "earlier", "later"),
    [
        (
            "reported,updated",
            "2025-08-14 09:30,2025-08-14 10:00",
            "2025-08-14 09:00,2025-08-14 13:00",
        ),
        ("updated", "2025-08-15T06:00:00Z", "2025-08-15 00:10"),
        ("updated", "23:50", "00:10"),
    ],
)
def test_the_latest_is_by_the_revision_and_on_the_starts_clock(header, earlier, later):
    start = datetime(2025, 8, 15, 0, 30, tzinfo=ZoneInfo("America/Los_Angeles"))
    text = f"name,x,y,demand,{header}\nOak,1,0,80,{later}\nOak,1,0,9,{earlier}"
    assert fires(text, start=start)[0] == {"Oak": 80}


def test_what_the_latest_row_leaves_blank_stays_as_it_was():
    text = (
        "name,x,y,demand,rate,deadline,needs,updated\nOak,1,0,400,1,900,water,2025-08-14 09:00\n"
        "Oak,1,0,500,1,600,foam,2025-08-14 10:00\nOak,1,0,NA,2,,,2025-08-14 13:00"
    )
    (task,) = read_table(text, defaults=AMOUNTS).tasks
    assert (task.demand, task.growth_rate, task.deadline, task.needs) == (500, 2, 600, ("foam",))


def test_a_condition_that_leaves_out_a_fires_latest_row_is_named():
    text = "name,x,y,demand,status,updated\nElm,1,0,80,on,2025-08-13\nElm,1,0,0,out,2025-08-14"
    assert "a later row of 'Elm' (line 3) was left out" in fires(text, where=["status=on"])[1]
