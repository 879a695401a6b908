"""What a column's header says: its name, its unit and its words."""

import re
import unicodedata

from ..text.fields import normal_key

_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_CAPITAL_IN_A_NAME = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+(?:[23](?!\d))?|\d+(?:\.\d+)?|[/%]")


def name_and_unit(header: str) -> tuple[str, str]:
    text = header.lstrip("# ")[:200]
    match = _UNIT.fullmatch(text)
    name, unit = (match[1], match[2].strip().lower()) if match else (text, "")
    name = normal_key(name).rstrip(".:")
    return name.removesuffix("_m") if name in ("x_m", "y_m", "z_m") else name, unit


def words_of(header: str) -> list[str]:
    """Return the words of `DueDate` or `flow (m³/h)` in lower case, with `per` for a stroke."""
    text = _CAPITAL_IN_A_NAME.sub(" ", unicodedata.normalize("NFKC", header[:200]))
    return ["per" if word == "/" else word for word in _WORD.findall(text.lower().replace("^", ""))]
