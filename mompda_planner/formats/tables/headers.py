"""What a column's header says: its name and its unit."""

import re

from ..text.fields import normal_key

_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")


def name_and_unit(header: str) -> tuple[str, str]:
    text = header.lstrip("# ")[:200]
    match = _UNIT.fullmatch(text)
    name, unit = (match[1], match[2].strip().lower()) if match else (text, "")
    name = normal_key(name)
    return name.removesuffix("_m") if name in ("x_m", "y_m", "z_m") else name, unit
