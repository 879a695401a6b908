"""The rows that meet conditions on their columns."""

import operator
import re
from collections.abc import Callable, Sequence

from ...model.errors import InputError, quoted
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
