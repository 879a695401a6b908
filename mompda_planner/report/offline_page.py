"""A page that holds its style, its scripts and its data, and so needs no network."""

import base64
import gzip
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import Any

from ..formats.text.files import PathLike, write_text


def save_page(
    path: PathLike, template: str, scripts: Sequence[str], data: dict[str, Any], **markup: str
) -> None:
    """Fill in one of the assets. Any user's text in `markup` must have been escaped."""
    assets = files(__package__) / "assets"
    sources = ((assets / name).read_text("utf-8") for name in ("shared/unpack.js", *scripts))
    script = "\n".join(['"use strict";', *sources])
    packed = json.dumps(data, allow_nan=False, separators=(",", ":")).encode()
    page = Template((assets / template).read_text("utf-8")).substitute(
        markup,
        style=(assets / "shared/page.css").read_text("utf-8"),
        # Compressed and in base64, users' text can never be read as markup.
        data=base64.b64encode(gzip.compress(packed, 6, mtime=0)).decode(),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)
