"""The panels over time: what each robot does, what it has left, and each task's demand."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter

from ..model.station import Station
from ..model.task import Task
from ..replay.demand import until
from ..replay.timetable import Stay, Timetable
from ..replay.verification import TOLERANCE
from ..replay.waits import Wait
from .amounts import percent
from .batteries import lows_of
from .clock import Clock
from .durations import UNITS, spoken
from .style import BLUE, GREEN, GREY, LONGEST_NAME, ORANGE, PURPLE, RED, legend_below, short_names

_MOST_NAMED_ROWS, _MOST_NAMED_TASKS, _MOST_NAMED_DEMANDS = 24, 400, 15
_SHORTEST_NAME = 7  # letters, under which a shortened name tells nothing
_PALE = "#BBBBBB"
_LETTER = 0.0125  # of the axis, at the size of the names


def draw_timeline(axes: Axes, timetable: Timetable, waits: Sequence[Wait]) -> None:
    unit, robots = _time_axis(axes, timetable), list(timetable.stays)
    width = min(12.0, 160 / max(len(robots), 1))
    # Travel runs along the foot of the bars, clear of the names.
    drop = width / 2 / 190 * len(robots) * (len(robots) <= _MOST_NAMED_ROWS)
    stays = [(row, stay) for row, its in enumerate(timetable.stays.values()) for stay in its]
    row_of = {robot: row for row, robot in enumerate(robots)}
    for label, colour, thickness, bars in (
        (
            "travel",
            GREY,
            min(1.0, width / 2),
            [(row + drop, s.set_out, s.stop.arrival) for row, s in stays],
        ),
        (
            "work",
            ORANGE,
            width,
            [(row, *s.stop[1:]) for row, s in stays if isinstance(s.place, Task)],
        ),
        (
            "queues at a station",
            _PALE,
            width / 2,
            [(row, s.stop.arrival, _served_from(s)) for row, s in stays if _queues(s)],
        ),
        ("refills", BLUE, width / 3, _services(stays, "payload", -drop / 3)),
        ("charges", GREEN, width / 3, _services(stays, "energy", drop / 3)),
        (
            "waits for another robot",
            PURPLE,
            width * 2 / 3,
            [(row_of[wait.robot], wait.start, wait.end) for wait in waits],
        ),
    ):
        if bars:
            rows, starts, ends = np.array(bars).T
            axes.hlines(
                rows, starts / unit, ends / unit, color=colour, linewidth=thickness, label=label
            )
    if len(robots) <= _MOST_NAMED_ROWS:
        letter = _LETTER * axes.get_xlim()[1]
        tasks = [task.id for task in timetable.scenario.tasks]
        forms = {
            room: short_names(tasks, room) if room >= _SHORTEST_NAME else {}
            for room in range(LONGEST_NAME + 1)
        }
        for row, its in enumerate(timetable.stays.values()):
            # A name may run on past its own bar, up to the next.
            ends = [*(stay.stop.arrival / unit for stay in its[1:]), axes.get_xlim()[1]]
            work = [
                (s.stop, end)
                for s, end in zip(its, ends, strict=False)
                if isinstance(s.place, Task)
            ]
            for stop, end in work[:_MOST_NAMED_TASKS]:
                room = max(0, int((end - stop.arrival / unit) / letter))
                if len(name := forms[min(room, LONGEST_NAME)].get(stop.at, stop.at)) <= room:
                    axes.text(
                        stop.arrival / unit + letter / 4,
                        row,
                        name,
                        fontsize=6.5,
                        va="center_baseline",
                        in_layout=False,
                    )
        for wait in waits:
            _name_cause(axes, wait, row_of[wait.robot], unit)
    step = max(1, math.ceil(len(robots) / _MOST_NAMED_ROWS))
    axes.set_yticks(range(0, len(robots), step), _row_names(robots[::step]))
    axes.set(title="What each robot does", ylim=(max(len(robots), 1) - 0.4, -0.6))
    _draw_deadlines(axes, timetable, unit)
    if stays:
        legend_below(axes)


def _row_names(robots: Sequence[str]) -> list[str]:
    return list(short_names(robots, LONGEST_NAME).values())


def _served_from(stay: Stay) -> float:
    """Return when a station begins to serve a robot, which queues until then."""
    service = stay.place.service_time if isinstance(stay.place, Station) else math.inf
    return max(stay.stop.arrival, stay.stop.departure - service)


def _queues(stay: Stay) -> bool:
    return not math.isclose(_served_from(stay), stay.stop.arrival)


def _services(
    stays: Sequence[tuple[int, Stay]], supply: str, offset: float
) -> list[tuple[float, float, float]]:
    return [
        (row + offset, _served_from(stay), stay.stop.departure)
        for row, stay in stays
        if isinstance(stay.place, Station) and supply in stay.place.gives
    ]


def _draw_deadlines(axes: Axes, timetable: Timetable, unit: float) -> None:
    """Draw a line at each deadline that is missed."""
    missed = [
        task.deadline / unit
        for task in timetable.scenario.tasks
        if task.deadline and timetable.completions[task.id] > task.deadline * (1 + TOLERANCE)
    ]
    if missed:
        style: Any = {"color": RED, "linestyle": "--", "linewidth": 1, "label": "missed deadline"}
        axes.vlines(missed, *axes.get_ylim(), **style)


def _name_cause(axes: Axes, wait: Wait, row: int, unit: float) -> None:
    """Write on a wait's bar whom it is for, in as many words as fit."""
    limit = axes.get_xlim()[1]
    room = (min(wait.end / unit, limit) - wait.start / unit) / (_LETTER * limit)
    wordings = (f"waits for {wait.waits_for}", f"for {wait.waits_for}", wait.waits_for)
    words = next((words for words in wordings if len(words) <= room), "")
    if wait.waits_for and words:
        axes.text(
            wait.start / unit + _LETTER * limit / 4,
            row,
            words,
            fontsize=6.5,
            va="center_baseline",
            in_layout=False,
        )


def draw_demands(axes: Axes, timetable: Timetable) -> list[tuple[str, Any]]:
    """Return the labels to add once the layout is final: those of the highest peaks."""
    unit = _time_axis(axes, timetable)
    lines = {}
    for task in timetable.scenario.tasks:
        corners = until(timetable.demands[task.id], task.growth_rate, timetable.makespan)
        lines[task.id] = np.array([(time / unit, min(level, 1e300)) for time, level in corners])
    colours = [RED if timetable.completions[task] < math.inf else GREY for task in lines]
    axes.add_collection(
        LineCollection(
            list(lines.values()),
            colors=colours,
            linewidths=1.2 if len(lines) <= 30 else 0.4,
            alpha=0.8,
        )
    )
    peaks = sorted(
        ((task, tuple(line[line[:, 1].argmax()])) for task, line in lines.items()),
        key=lambda peak: -peak[1][1],
    )
    axes.set(
        title="Each task's demand" + (", in grey if it is left" if GREY in colours else ""),
        ylabel="demand",
        ylim=(0, 1.12 * (peaks[0][1][1] if peaks else 0) or 1),
    )
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    return peaks[:_MOST_NAMED_DEMANDS]


def draw_levels(axes: Axes, timetable: Timetable, supply: str) -> None:
    """Draw a band for each robot, as high as the share of its `payload` or `energy` that is
    left."""
    unit, kind = _time_axis(axes, timetable), ("payload", "energy").index(supply)
    robots = [robot for robot, depot in timetable.depots.items() if depot.full[kind] < math.inf]
    step = max(1, math.ceil(len(robots) / _MOST_NAMED_ROWS))
    shown = robots[::step]
    for row, robot in enumerate(shown):
        depot = timetable.depots[robot]
        corners = [(depot.ready_time, depot.levels[kind])]
        for stay in timetable.stays[robot]:
            before, after = getattr(stay, supply)
            corners.append((stay.stop.arrival, before))
            if after > before:  # it does not rise while the robot queues
                corners.append((_served_from(stay), before))
            corners.append((stay.stop.departure, after))
        times, levels = np.array(corners).T
        axes.fill_between(times / unit, row + 0.45, row - 0.4, color="#eeeeee", linewidth=0)
        axes.fill_between(
            times / unit,
            row + 0.45,
            row + 0.45 - 0.85 * levels / depot.full[kind],
            color=(BLUE, GREEN)[kind],
            linewidth=0,
        )
    axes.set_yticks(range(len(shown)), _row_names(shown))
    lowest = ""
    if supply == "energy" and (lows := lows_of(timetable)):
        shares = {low.robot: percent(low.share) for low in lows}
        scale = axes.secondary_yaxis("right")
        scale.set_yticks(range(len(shown)), [shares.get(robot, "") for robot in shown])
        scale.set_ylabel("lowest")
        lowest = f"\nThe lowest is {percent(lows[0].share)}, or {spoken(lows[0].seconds)}"
    sample = f", for one robot in {step}" if step > 1 else ""
    axes.set(
        title=f"{supply.capitalize()} left, from empty to full{sample}{lowest}",
        ylim=(max(len(shown), 1) - 0.4, -0.6),
    )


def _time_axis(axes: Axes, timetable: Timetable) -> float:
    """Label an axis by the clock, or in the unit that suits the makespan. Return that unit."""
    makespan = min(timetable.makespan, 1e307)
    name, length, _ = next((unit for unit in UNITS if makespan < unit[2]), UNITS[-1])
    axes.set(xlabel=f"time ({name})", xlim=(0, makespan / length * 1.03 or 1))
    if (clock := Clock.of(timetable.scenario)) and (ticks := clock.ticks(makespan)):
        axes.set_xticks([seconds / length for seconds, _ in ticks], [label for _, label in ticks])
        axes.set_xlabel(f"time, from {clock.start_in_words}")
    return length
