"""What report.html and the console both give to the scripts that they share."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ..model.plan import Plan
from ..model.travel.occupancy import Occupancy
from .durations import UNITS, log_time_ticks

_LARGEST_IMAGE = 1500  # pixels a side


def front_axis(plans: Sequence[Plan]) -> dict[str, Any]:
    """Return the span and the ticks of a front's time axis, as powers of ten."""
    heights = [
        math.log10(max(time, 1e-9))
        for plan in plans
        for time in (plan.makespan, plan.floor or plan.makespan)
    ]
    padding = max(0.05, 0.04 * (max(heights) - min(heights)))
    span = min(heights) - padding, max(heights) + padding
    ticks = log_time_ticks(max(span[0], min(heights) - 0.3), span[1])
    return {"span": span, "ticks": ticks, "units": UNITS}


def map_picture(grid: Occupancy) -> dict[str, Any]:
    image = Image.fromarray(
        np.where(grid.free, 255, np.where(grid.occupied, 64, 217)).astype(np.uint8)
    )
    image.thumbnail((_LARGEST_IMAGE, _LARGEST_IMAGE))
    png = io.BytesIO()
    image.save(png, "PNG")
    rows, columns = grid.free.shape
    return {
        "image": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        "origin": grid.origin,
        "size": [columns * grid.resolution, rows * grid.resolution],
        "corners": grid.corners,
    }
