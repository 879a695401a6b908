import math

import pytest
from builders import base

from mompda_planner import Task
from mompda_planner.mission.work_ahead import WorkAhead, ends_of
from mompda_planner.tracking.messages import Visit, VisitKind

DEPOT = base(2, capacity=6)
TASKS = [Task("a", (0, 0), 3, 0), Task("b", (0, 0), 1, 0.1)]
A, B = Visit("a", (0, 0, 0), 1), Visit("b", (0, 0, 0), 10)
TAP = Visit("tap", (0, 0, 0), 6, kind=VisitKind.STATION)


@pytest.mark.parametrize(
    ("payload", "visits", "delay", "ends"),
    [
        (6, [A, B], 0, (4, 10 + 2 / 0.9)),
        (6, [A, B], 5, (9, 15 + 2.5 / 0.9)),
        (6, [A, B], 8, (12, math.inf)),  # `b` takes 2.8 / 0.9, and 3 are left
        (5, [A, B], 0, (4, math.inf)),
        (5, [A, TAP, B], 0, (4, 10 + 2 / 0.9)),
    ],
)
def test_a_robot_brings_to_a_task_what_the_last_one_left_it(payload, visits, delay, ends):
    found = ends_of(TASKS, [WorkAhead(DEPOT, payload, visits, delay)], {"tap"})
    assert (found["a"], found["b"]) == pytest.approx(ends)


def test_help_at_one_task_leaves_enough_for_the_next():
    """The helper has 1 s of its stay left, so the other spends 2 and keeps 3."""
    helper = WorkAhead(DEPOT, 6, [Visit("a", (0, 0, 0), 0, departure=3)], 0, worked=2)
    ends = ends_of(TASKS, [WorkAhead(DEPOT, 5, [A, B], 0), helper], ())
    assert ends == pytest.approx({"a": 3, "b": 10 + 2 / 0.9})
