"""What report.html and the console both give to the scripts that they share."""

import base64
import io
from collections.abc import Iterable, Sequence
from typing import Any

from PIL import Image

from ..model.objective import DAMAGE
from ..model.plan import Plan
from ..model.station import Station
from ..model.travel.occupancy import Occupancy
from ..model.zone import Zone
from .amounts import log_ticks
from .durations import UNITS, log_time_ticks
from .front_range import range_of
from .map_shades import shades_of

_LARGEST_IMAGE = 1500  # pixels a side


def front_axis(plans: Sequence[Plan], marks: Iterable[float] = ()) -> dict[str, Any]:
    """Return the span and the ticks of a front's axis of makespan or damage, as powers of ten."""
    objective, span = plans[-1].objective, range_of(plans, marks)
    ticks = (log_ticks if objective == DAMAGE else log_time_ticks)(*span)
    return {"span": span, "ticks": ticks, "units": UNITS, "objective": objective}


def station_data(station: Station) -> dict[str, Any]:
    """Return what the timeline needs to tell a queue, a refill and a charge apart."""
    return {"id": station.id, "service_time": station.service_time, "gives": station.gives}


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
