"""Cells that say that a value is not known."""

import re
from collections import Counter

from ....model.errors import listed, quoted
from ...readers.table import Formula

_MARKERS = re.compile(
    r"|n\.?/?[ad]\.?|<na>|na[nt]|\(?null\)?|nil|none|no|\\n|unknown|unk|undefined|missing|tb[acd]"
    r"|no[ _]?data|not (available|applicable|known|set)|#[a-z/0_]+[!?]?|[-\u2013\u2014?.*]+"
    r"|-9{3,}([.,][09]+)?",
    re.I,
)
_INFINITY = re.compile(r"[+-]?\.?inf(inity)?", re.I)


def is_marked_unknown(cell: str) -> bool:
    """Return whether a cell is empty, or holds what programs and people write for no value."""
    return isinstance(cell, Formula) or bool(_MARKERS.fullmatch(cell))


def has_no_number(cell: str) -> bool:
    """Return whether a cell is so marked, or is a word. `12O` is neither: it is a slip."""
    is_word = not any(map(str.isdigit, cell)) and not _INFINITY.fullmatch(cell)
    return is_word or cell.removesuffix(".0") in ("-1", "-9", "-99") or is_marked_unknown(cell)


def described(cell: str) -> str:
    if isinstance(cell, Formula):
        return "a formula with no stored value"
    return quoted(cell) if cell else "empty"


def tally(cells: Counter[str]) -> str:
    """Return the commonest of some described cells, and how many there are of each."""
    if len(cells) == 1:
        return next(iter(cells))
    return listed([f"{cell} ({count:,})" for cell, count in cells.most_common()], 4)
