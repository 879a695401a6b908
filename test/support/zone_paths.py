"""Shortest paths round shapes by a visibility graph, which shares nothing with the kernel."""

import numpy as np
import shapely
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from mompda_planner.model.zone import Zone


def box_zone(name, left, bottom, right, top, **more):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return Zone(name, polygon=corners, **more)


def area_of(zones, clearance=0.0):
    """Return the zones as one shape, which for a circle lies just inside the true one."""
    shapes = [
        shapely.Point(zone.centre).buffer(zone.radius + clearance, 12)
        if zone.radius
        else shapely.Polygon(zone.polygon, zone.holes).buffer(clearance, 4)
        for zone in zones
    ]
    return shapely.union_all(shapes)


def true_lengths(area, places):
    """Return the metres between each two places."""
    points = np.vstack([np.array(places)[:, :2], shapely.get_coordinates(area)])
    first, second = np.triu_indices(len(points), 1)
    inside = area.buffer(-1e-6)
    shapely.prepare(inside)
    lines = shapely.linestrings(np.stack([points[first], points[second]], axis=1))
    lengths = np.zeros((len(points), len(points)))
    lengths[first, second] = cdist(points, points)[first, second] * ~shapely.intersects(
        inside, lines
    )
    return shortest_path(lengths, directed=False, indices=range(len(places)))[:, : len(places)]


def random_zones(rng, count, spread):
    """Return circles, stars and rings, of 30 m to 3 km, some of which overlap."""
    zones = []
    for number in range(count):
        centre, size = rng.uniform(-spread, spread, 2), 15 * 100 ** rng.random()
        angles = np.linspace(0, 2 * np.pi, 8, endpoint=False) + rng.uniform(0, 0.7, 8)
        rays = size * np.c_[np.cos(angles), np.sin(angles)]
        star = centre + rays * rng.uniform(0.3, 1, (8, 1))
        kinds = [
            {"centre": centre, "radius": size},
            {"polygon": star},
            {"polygon": centre + rays, "holes": [centre + rays / 2]},
        ]
        zones.append(Zone(f"z{number}", **kinds[number % 3]))
    return zones
