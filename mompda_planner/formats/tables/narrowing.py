"""The rows that meet conditions on their columns."""

import math
import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from ...model.errors import InputError, counted, quoted
from ..readers.table import Row, Table
from ..text.unclear import UnclearError
from ..times.moments import EXAMPLE, Moment, read_moment, unix_moment
from .columns import column_named
from .options import TableOptions
from .row_report import RowReport
from .times.moment_condition import MomentCondition
from .times.time_columns import TimeColumn, holds_moments
from .values.numbers import NumberStyle, without_roughness
from .values.unknown_values import described, has_no_number, tally

_CONDITION = re.compile(r"(.+?)(>=|<=|!=|==|=|>|<)(.*)", re.S)
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_NUMERIC = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I)

_Test = Callable[[Row], bool | None]  # None for a row whose value is not known


class _Condition(NamedTuple):
    text: str
    column: int
    sign: str
    value: str


def matching(
    table: Table, numbers: Sequence[int], options: TableOptions, report: RowReport
) -> Sequence[int]:
    """Return the rows that meet every condition. Of several `=` on one column, any will do."""
    groups: dict[tuple[int, str], list[_Condition]] = {}
    for condition in (_parse(text, table) for text in options.where):
        key = condition.column, "=" if condition.sign == "=" else condition.text
        groups.setdefault(key, []).append(condition)
    for conditions in groups.values():
        numbers = _meeting_any(table, numbers, conditions, options, report) if numbers else numbers
    return numbers


def _parse(text: str, table: Table) -> _Condition:
    if not (match := _CONDITION.fullmatch(text[:1000])):
        raise InputError(
            f"the condition {quoted(text)} must be like acq_date=2024-01-20 or frp>=10"
        )
    column = column_named(match[1].strip(), table.header)
    return _Condition(match[0], column, match[2].replace("==", "="), match[3].strip().strip("'\""))


def _meeting_any(
    table: Table,
    numbers: Sequence[int],
    conditions: Sequence[_Condition],
    options: TableOptions,
    report: RowReport,
) -> Sequence[int]:
    column, wanted = conditions[0].column, " or ".join(c.text for c in conditions)
    report.tested.add(column)
    cells = list(dict.fromkeys(table.rows[number].cell(column) for number in numbers))
    style = NumberStyle(map(_bare_number, cells), table.delimiter, options.decimal)
    tests = [
        _moment_test(table, c, options, report) or _plain_test(table.header[column], c, style)
        for c in conditions
    ]

    def verdict(number: int) -> bool | None:
        verdicts = [test(table.rows[number]) for test in tests]
        return any(verdicts) or verdicts[0]

    verdicts = dict(report.each(numbers, verdict))
    kept = [number for number, passed in verdicts.items() if passed]
    some = ", ".join(map(quoted, cells[:3]))
    if len(kept) == len(numbers) and conditions[0].sign == "!=":
        report.notes.append(f"{wanted} leaves out no row: that column holds values such as {some}")
    unknown = Counter(
        described(table.rows[n].cell(column)) for n, passed in verdicts.items() if passed is None
    )
    if not kept:
        untested = f", and is not known in {counted(unknown.total(), 'row')}" if unknown else ""
        raise InputError(f"no row has {wanted}: that column holds values such as {some}{untested}")
    report.left_out(len(verdicts) - len(kept) - unknown.total(), f"not {wanted}")
    if unknown:
        reason = f"their {quoted(table.header[column])} is not known ({tally(unknown)})"
        report.left_out(unknown.total(), reason)
    return kept


def _moment_test(
    table: Table, condition: _Condition, options: TableOptions, report: RowReport
) -> _Test | None:
    """Return the test, if the condition is one on times."""
    text, column, sign, value = condition
    is_number = _NUMERIC.fullmatch(value)
    if is_number and not _is_time_in_another_form(table, column, value):
        return None
    if not is_number and not any(map(str.isdigit, value)) and value.lower() != "now":
        return None
    times = TimeColumn(table, column, options.dates) if holds_moments(table, column) else None
    try:
        moment = _moment(value, times.order if times else options.dates)
    except UnclearError as error:
        if sign not in _ORDERS and any(row.cell(column) == value for row in table.rows):
            return None  # it is copied from the column
        raise UnclearError(f"the condition {quoted(text)}: {error}") from None
    if moment is None:
        return None
    times = times or TimeColumn(table, column, options.dates)
    if len(times.indexes) == 1 and not holds_moments(table, column):
        return None
    report.tested.update(times.indexes)
    return MomentCondition(times, sign, moment, options.start, report.note).holds


def _is_time_in_another_form(table: Table, column: int, number: str) -> bool:
    """Return whether a number is Unix time, and the column has text, or a finer or coarser one."""
    cells = [cell for row in table.rows[:100] if _NUMERIC.fullmatch(cell := row.cell(column))]
    in_other_ticks = (
        unix_moment(float(cell)) and abs(math.log10(float(cell) / float(number))) > 2
        for cell in cells
    )
    return unix_moment(float(number)) is not None and all(in_other_ticks)


def _moment(value: str, order: str | None) -> Moment | None:
    return Moment(datetime.now(UTC), 1.0) if value.lower() == "now" else read_moment(value, order)


def _plain_test(header: str, condition: _Condition, style: NumberStyle) -> _Test:
    _, column, sign, value = condition
    if _NUMERIC.fullmatch(_bare_number(value)):
        value = _bare_number(value)
    is_number = _NUMERIC.fullmatch(value)
    if sign in _ORDERS and not is_number:
        if read_moment(value):
            raise InputError(f"{quoted(value)} is a moment, and {quoted(header)} holds none")
        raise InputError(f"{sign} needs a number or a date such as {EXAMPLE}, not {quoted(value)}")

    def in_order(row: Row) -> bool | None:
        cell = row.cell(column)
        if has_no_number(cell) and not _NUMERIC.fullmatch(cell):
            return None
        return bool(_ORDERS[sign](style.read(header, _bare_number(cell)), float(value)))

    def equal(cell: str) -> bool:
        if is_number and _NUMERIC.fullmatch(plain := _bare_number(cell).replace(",", ".")):
            return float(plain) == float(value)
        return cell.casefold() == value.casefold()

    return in_order if sign in _ORDERS else lambda row: equal(row.cell(column)) != (sign == "!=")


def _bare_number(cell: str) -> str:
    """Return a cell such as `>100` or `50%` as its number alone."""
    plain = without_roughness(cell)
    return plain[:-1].rstrip() if plain.endswith("%") else plain
