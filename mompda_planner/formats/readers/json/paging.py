"""Whether a server's answer says that it is only a part. Its links are never followed."""

import re
from collections.abc import Iterator
from typing import Any

from ....model.errors import quoted

# Keys are compared in lower case, by their letters alone.
_TOTAL = re.compile(
    "numbermatched|matched|nhits|numfound|odatacount|recordstotal"
    "|total(count|features|results|records|items|elements|entries|rows|hits|size)?"
)
_MORE = re.compile("exceededtransferlimit|(is)?truncated|(has)?more(results)?|hasnext(page)?")
_NEXT = re.compile("(odata)?next(page)?(url|uri|link|cursor|token|offset)?")
_PAGES = re.compile("totalpages|pagecount|numpages|pages|lastpage")
_DEEPEST = 3


def paging_notes(tree: Any, count: int) -> list[str]:
    """Return a warning if an answer with `count` records says that there are more."""
    sign = _sign_of_more(list(_statements(tree, _DEEPEST)), count)
    advice = "fetch the other pages too, or ask the server for fewer records"
    note = f"this is only one page of a longer answer ({sign}), so the rest is missing: {advice}"
    return [note] if sign else []


def _sign_of_more(statements: list[tuple[str, Any]], count: int) -> str:
    by_letters = [(re.sub("[^a-z]", "", key.lower()), key, value) for key, value in statements]
    # Some servers give a link to the next page even on the last, so a total outranks it.
    is_whole = any(_TOTAL.fullmatch(name) and _whole(v) == count for name, _, v in by_letters)
    for name, key, value in by_letters:
        if (_TOTAL.fullmatch(name) or name == "count") and _whole(value) > count:
            return f"it holds {count:,}, and {quoted(key)} is {_whole(value):,}"
        if _MORE.fullmatch(name) and value in (True, "true"):
            return f"{quoted(key)} is true"
    for name, key, value in () if is_whole else by_letters:
        if _NEXT.fullmatch(name) and value:
            return f"it names the next page, under {quoted(key)}"
        if _PAGES.fullmatch(name) and _whole(value) > 1:
            return f"{quoted(key)} is {_whole(value):,}"
    return ""


def _statements(tree: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """Yield the keys and values outside the lists of records."""
    for key, value in tree.items() if isinstance(tree, dict) and depth else ():
        yield key, value.get("value", value) if isinstance(value, dict) else value
        yield from _statements(value, depth - 1)
        if key in ("links", "_links", "link") and isinstance(value, list):
            yield "next", any(isinstance(v, dict) and v.get("rel") == "next" for v in value)


def _whole(value: Any) -> int:
    """Return a count, or -1 for anything else, such as WFS's "unknown"."""
    text = quoted(value).strip("'").removesuffix(".0")
    return int(text) if text.isascii() and text.isdigit() else -1
