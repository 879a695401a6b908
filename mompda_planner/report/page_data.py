"""What report.html and the console both give to the scripts that they share."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

from PIL import Image

from ..model.objective import DAMAGE
from ..model.plan import Plan
from ..model.travel.occupancy import Occupancy
from ..model.zone import Zone
from .amounts import log_ticks
from .durations import UNITS, log_time_ticks
from .map_shades import shades_of

_LARGEST_IMAGE = 1500  # pixels a side


def front_axis(plans: Sequence[Plan]) -> dict[str, Any]:
    """Return the span and the ticks of a front's axis of makespan or damage, as powers of ten."""
    by_damage = plans[-1].objective == DAMAGE
    values = [plan.score.objective for plan in plans]
    values += [plan.floor for plan in plans if plan.floor and not by_damage]
    heights = [math.log10(max(value, 1e-9)) for value in values]
    padding = max(0.05, 0.04 * (max(heights) - min(heights)))
    span = min(heights) - padding, max(heights) + padding
    ticks = (log_ticks if by_damage else log_time_ticks)(max(span[0], min(heights) - 0.3), span[1])
    return {"span": span, "ticks": ticks, "units": UNITS, "objective": plans[-1].objective}


def point_data(plan: Plan) -> dict[str, Any]:
    """Return a plan as a point of its front."""
    return {
        "robots": plan.robots_used,
        "makespan": plan.makespan,
        "floor": 0.0 if plan.objective == DAMAGE else plan.floor,
        "damage": plan.damage,
        "left": len(plan.left),
        "late": len(plan.late_tasks),
        "lateness": plan.lateness,
    }


def zone_data(zone: Zone) -> dict[str, Any]:
    """Return a zone as `drawZones` takes it: a polygon's outline and holes, or else a circle."""
    if zone.polygon:
        return {"id": zone.id, "rings": [zone.polygon, *zone.holes]}
    return {"id": zone.id, "centre": zone.centre, "radius": zone.radius}


def map_picture(grid: Occupancy) -> dict[str, Any]:
    image = Image.fromarray(shades_of(grid, _LARGEST_IMAGE))
    png = io.BytesIO()
    image.save(png, "PNG")
    rows, columns = grid.free.shape
    return {
        "image": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        "origin": grid.origin,
        "size": [columns * grid.resolution, rows * grid.resolution],
        "corners": grid.corners,
    }
