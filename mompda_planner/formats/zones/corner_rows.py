"""Outlines that a table gives as one row for each corner."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import shapely

from ...model.errors import listed, quoted
from .figures import Figure

HOW_TO_CLOSE = "repeat the first corner after the last, under the same name"


def with_corners_joined(figures: Sequence[Figure], notes: list[str]) -> list[Figure]:
    """Return the figures, with an outline for each run of points that ends where it began."""
    result, joined, doubtful = list[Figure](), [], []
    for run in _runs(figures):
        first = run[0]
        corners = [figure.shape.coords[0] for figure in run] if _is_point(first) else []
        label = quoted(first.name) if first.name else first.place
        if len(set(corners)) >= 3 and corners[0] == corners[-1]:
            # Widened by any radius, it holds the circles that the rows may have meant.
            radius = max(figure.radius or 0.0 for figure in run) or None
            result.append(first._replace(shape=shapely.Polygon(corners), radius=radius))
            joined.append(label)
            continue
        result += run
        if len(set(corners)) >= 3 and first.name and first.radius:
            doubtful.append(label)
    if joined:
        notes.append(
            f"the points of {listed(joined, 3)} end where they begin, and are read as the corners "
            "of an outline"
        )
    if doubtful:
        notes.append(
            f"the points of {listed(doubtful, 3)} share a name, and are read as circles with open "
            f"ground between them: if they are corners, {HOW_TO_CLOSE}"
        )
    return result


def may_be_corners(figures: Sequence[Figure]) -> bool:
    """Return whether the first figure begins a run of points that could be an outline."""
    run = next(_runs(figures))
    return _is_point(run[0]) and len(run) >= 3


def _runs(figures: Sequence[Figure]) -> Iterator[list[Figure]]:
    """Yield neighbours that have one name and one layer, and are all points or all not."""
    for _, run in groupby(figures, lambda f: (f.name, f.placing, _is_point(f))):
        yield list(run)


def _is_point(figure: Figure) -> bool:
    return bool(figure.shape.geom_type == "Point")
