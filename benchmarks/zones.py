"""Paths round no-fly zones: what they cost, and how near the shortest they are."""

import sys
import time

import numpy as np
import shapely
from common import hardware, table
from release import ROOT

sys.path.append(str(ROOT / "test/support"))

from zone_paths import area_of, random_zones, true_lengths

from mompda_planner.model.travel.base import Spot, StraightLines
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone

SIDE, TASKS = 20_000, 1000


def places_outside(zones, points):
    outside = ~shapely.intersects_xy(shapely.union_all([zone.shape for zone in zones]), *points.T)
    return [Spot((x, y, 0.0)) for x, y in points[outside].tolist()]


def ragged_zone(rng, corners):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    reach = 4000 + 1000 * np.sin(5 * angles) + rng.normal(0, 8, corners)
    return Zone("ragged", polygon=np.c_[reach * np.cos(angles), reach * np.sin(angles)].tolist())


def cost(name, zones, rng):
    places = places_outside(zones, rng.uniform(-SIDE / 2, SIDE / 2, (3 * TASKS, 2)))[:TASKS]
    start = time.process_time()
    with_zones(StraightLines(), zones).prepare(places[:1], places)
    return name, f"{time.process_time() - start:.1f} s"


def excesses(seed):
    """Return by what share each leg that bends is too long, between places close by the zones."""
    rng = np.random.default_rng(seed)
    zones = random_zones(rng, 6, spread=[1_000, 3_000, 100_000][seed % 3])
    area = area_of(zones)
    corners = rng.permutation(shapely.get_coordinates(area))[:40]
    points = corners + rng.normal(size=corners.shape) * 10 ** rng.uniform(-1, 3, (len(corners), 1))
    places = places_outside(zones, points)
    found = with_zones(StraightLines(), zones).lengths(places, places)
    true = true_lengths(area, [place.position for place in places])
    bent = np.triu(found > StraightLines().lengths(places, places)) & np.isfinite(true)
    return found[bent] / true[bent] - 1


if __name__ == "__main__":
    hardware()
    rng = np.random.default_rng(0)
    centres = rng.uniform(-SIDE / 2, SIDE / 2, (1000, 2))
    circles = [Zone(f"c{n}", centre=centre, radius=60) for n, centre in enumerate(centres)]
    cases = {
        "One circle of 4 km": [Zone("c", centre=(0, 0), radius=4000)],
        "One ragged outline of 5,000 corners": [ragged_zone(rng, 5000)],
        "12 circles, stars and rings": random_zones(rng, 12, SIDE / 2),
        "100 circles": circles[:100],
        "1,000 circles": circles,
    }
    table(["Zones", f"{TASKS:,} tasks"], (cost(name, zones, rng) for name, zones in cases.items()))
    over = np.concatenate([excesses(seed) for seed in range(30)])
    shares = (f"{share:.2%}" for share in np.percentile(over, [50, 99, 100]))
    table(["Legs that bend", "Median excess", "99th percentile", "Worst"], [(len(over), *shares)])
