"""A page that holds its style, its scripts and its data, and so needs no network."""

import base64
import gzip
import hashlib
import json
from collections.abc import Sequence
from string import Template
from typing import Any

from ..formats.text.files import PathLike, write_text
from .page_parts import SHARED_STYLES, joined


def save_page(
    path: PathLike, template: str, scripts: Sequence[str], data: dict[str, Any], **markup: str
) -> None:
    """Fill in one of the assets, which goes on from where the shared head leaves off.

    Any user's text in `markup` must have been escaped.
    """
    script = '"use strict";\n' + joined("shared/unpack.js", *scripts)
    packed = json.dumps(data, allow_nan=False, separators=(",", ":")).encode()
    page = Template(joined("shared/head.html", template)).substitute(
        markup,
        style=joined(*SHARED_STYLES),
        # Compressed and in base64, users' text can never be read as markup.
        data=base64.b64encode(gzip.compress(packed, 6, mtime=0)).decode(),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)
