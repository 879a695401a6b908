"""A map or a mask, to and from the tree in which a saved scenario holds it."""

import base64
import zlib
from typing import Any

import numpy as np

from ...model import checks
from ...model.errors import InputError
from ...model.travel.occupancy import MAX_CELLS, Occupancy
from ..text.fields import Fields, as_number, as_numbers, as_text, as_whole

_GRID_KEYS = ("resolution", "origin", "width", "height", "cells")


def grid_from_tree(name: str, tree: Any) -> Occupancy:
    fields = Fields(name, tree, _GRID_KEYS)
    width, height = (
        checks.whole(key, fields.get(key, as_whole), 1, MAX_CELLS) for key in ("width", "height")
    )
    checks.within_limit("cells", width * height, MAX_CELLS)
    try:
        data = zlib.decompressobj().decompress(
            base64.b64decode(fields.get("cells", as_text)), width * height
        )
        cells = np.frombuffer(data, dtype=np.uint8).reshape(height, width)
    except (ValueError, zlib.error):
        raise InputError(f"{name}: the cells are damaged") from None
    return Occupancy(
        cells == 0,
        fields.get("resolution", as_number),
        fields.get("origin", as_numbers),
        cells == 1,
    )


def grid_to_tree(grid: Occupancy) -> dict[str, Any]:
    cells = np.full(grid.free.shape, 2, dtype=np.uint8)
    cells[grid.free] = 0
    cells[grid.occupied] = 1
    return {
        "resolution": grid.resolution,
        "origin": list(grid.origin),
        "width": grid.free.shape[1],
        "height": grid.free.shape[0],
        "cells": base64.b64encode(zlib.compress(cells.tobytes())).decode(),
    }
