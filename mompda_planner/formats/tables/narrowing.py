"""Fewer tasks than rows: conditions on columns, and the merging of near spots."""

import operator
import re
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from ...model.checks import MAX_ROBOTS
from ...model.errors import InputError, quoted
from ...model.task import Task
from ..readers.table import Table
from .columns import column_named
from .numbers import NumberStyle
from .row_report import RowReport

_CONDITION = re.compile(r"(.+?)(>=|<=|!=|==|=|>|<)(.*)", re.S)
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_DAY = re.compile(r"\d{4}[-/]\d\d[-/]\d\d")
_NUMERIC = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I)


def matching(
    table: Table,
    numbers: Sequence[int],
    where: Sequence[str],
    decimal: str | None,
    report: RowReport,
) -> Sequence[int]:
    """Return the rows that meet every condition. Of several `=` on one column, any will do."""
    groups: dict[tuple[int, str], list[tuple[str, str, str]]] = {}
    for text in where:
        if not (match := _CONDITION.fullmatch(text[:1000])):
            raise InputError(
                f"the condition {quoted(text)} must be like acq_date=2024-01-20 or frp>=10"
            )
        key = column_named(match[1].strip(), table.header), "=" if match[2] in ("=", "==") else text
        groups.setdefault(key, []).append((text, match[2], match[3].strip().strip("'\"")))
    for (column, _), conditions in groups.items():
        cells = {number: table.rows[number].cell(column) for number in numbers}
        style = NumberStyle(cells.values(), table.delimiter, decimal)
        tests = [_test(table.header[column], sign, value, style) for _, sign, value in conditions]
        verdicts = list(report.each(numbers, _any_of(tests, cells)))
        numbers = [number for number, passed in verdicts if passed]
        wanted = " or ".join(text for text, _, _ in conditions)
        if cells and not numbers:
            some = ", ".join(map(quoted, list(dict.fromkeys(cells.values()))[:3]))
            raise InputError(f"no row has {wanted}: that column holds values such as {some}")
        report.left_out(len(verdicts) - len(numbers), f"not {wanted}")
    return numbers


def _any_of(tests: Sequence[Callable[[str], bool]], cells: dict[int, str]) -> Callable[[int], bool]:
    return lambda number: any(test(cells[number]) for test in tests)


def _test(header: str, sign: str, value: str, style: NumberStyle) -> Callable[[str], bool]:
    is_day, is_number = _DAY.match(value), _NUMERIC.fullmatch(value)
    if sign in _ORDERS and not (is_day or is_number):
        raise InputError(f"{sign} needs a number or a date such as 2024-01-20, not {quoted(value)}")

    def moment(text: str) -> str:  # cut to the condition's precision, so that a day holds its times
        return text.replace("/", "-").replace("T", " ")[: len(value)]

    def in_order(cell: str) -> bool:
        if is_day and not _DAY.match(cell):
            raise InputError(f"{header} must be a date such as 2024-01-20, not {quoted(cell)}")
        if is_day:
            return bool(_ORDERS[sign](moment(cell), moment(value)))
        return bool(_ORDERS[sign](style.read(header, cell), float(value)))

    def equal(cell: str) -> bool:
        if is_number and _NUMERIC.fullmatch(plain := cell.replace(",", ".")):
            return float(plain) == float(value)
        return moment(cell) == moment(value) if is_day else cell.casefold() == value.casefold()

    if sign in _ORDERS:
        return lambda cell: bool(cell) and in_order(cell)
    return lambda cell: equal(cell) != (sign == "!=")


def merged(tasks: Sequence[Task], distance: float) -> list[Task]:
    """Return one task for each chain of tasks that are within a distance of the next."""
    if not tasks:
        return []
    points, index = np.unique([task.position[:2] for task in tasks], axis=0, return_inverse=True)
    if len(points) < 5:
        pairs = np.array(list(combinations(range(len(points)), 2)), dtype=int).reshape(-1, 2)
    else:  # its edges join each such chain, and there are only three a point
        centred = points - points.mean(axis=0)
        triangles = Delaunay(centred / np.abs(centred).max(), qhull_options="QJ").simplices
        pairs = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    near = pairs[np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T) <= distance]
    links = coo_matrix((np.ones(len(near)), tuple(near.T)), shape=(len(points),) * 2)
    labels = connected_components(links, directed=False)[1][index.ravel()]
    groups: dict[int, list[Task]] = {}
    for label, task in zip(labels.tolist(), tasks, strict=True):
        groups.setdefault(label, []).append(task)
    return [_as_one(group) if len(group) > 1 else group[0] for group in groups.values()]


def _as_one(tasks: Sequence[Task]) -> Task:
    demands = [task.demand for task in tasks]
    shares = demands if any(demands) else None
    # The work adds up, and so does the room for robots, or the whole might outgrow its crew.
    crews = [task.max_crew for task in tasks if task.max_crew]
    return Task(
        tasks[0].id,
        np.average([t.position for t in tasks], axis=0, weights=shares).tolist(),
        sum(demands),
        sum(task.growth_rate for task in tasks),
        deadline=min((task.deadline for task in tasks if task.deadline), default=None),
        needs=[skill for task in tasks for skill in task.needs],
        max_crew=min(sum(crews), MAX_ROBOTS) if len(crews) == len(tasks) else None,
        # The whole then does damage as fast as its parts did.
        weight=float(np.average([t.weight for t in tasks], weights=shares)),
    )
