"""The paper's normalised objectives (its equations 18 and 19)."""

import sys
from collections.abc import Sequence

import numpy as np

from ..model.travel.base import Floats

Points = Sequence[tuple[int, float]]  # robots used and makespan


def normalised(points: Points, sizes: Sequence[int]) -> Floats:
    """Return rows of log makespan (0 at 1e2 s, 1 at 1e6 s) and robots (0 to 1 over the sizes)."""
    robots, makespans = np.array(points, dtype=float).reshape(-1, 2).T
    logs = np.log10(makespans.clip(sys.float_info.min, sys.float_info.max))
    return np.column_stack([(logs - 2) / 4, (robots - sizes[0]) / max(1, sizes[-1] - sizes[0])])
