"""When each task can be done, if every robot that may serve it does nothing else."""

import math
from collections.abc import Sequence

import numpy as np

from ..task import SURPLUS
from ..travel.base import Floats
from .kinds import BestSum, Kind, Supply, supply_choices


class AloneBound:
    """Call it with a fleet size to get those times, or zero for a task that no robot serves."""

    def __init__(self, kinds: Sequence[Kind], demand: Floats, growth: Floats) -> None:
        arrival = np.min([np.where(kind.serves, kind.arrival, math.inf) for kind in kinds], axis=0)
        self._arrival = np.where(arrival < math.inf, arrival, 0.0)
        # First loads may fit a task exactly, and rounding must not call for another.
        self._backlog = (demand + growth * self._arrival) * (1 - SURPLUS)
        self._growth = growth
        self._ceilings = [_ceiling(kinds, [None] * len(kinds))]
        self._ceilings += [_ceiling(kinds, supplies) for supplies in supply_choices(kinds)]

    def __call__(self, robots: int) -> Floats:
        seconds = np.zeros(len(self._growth))
        for bursts, rates in self._ceilings:
            rate = rates(robots)
            needed = (self._backlog - bursts(robots)) / (rate - self._growth)
            gaining = (rate > self._growth * (1 + SURPLUS)) & (needed < math.inf)
            seconds = np.maximum(seconds, np.where(gaining, needed, 0.0))
        return self._arrival + seconds


def _ceiling(kinds: Sequence[Kind], supplies: Sequence[Supply | None]) -> tuple[BestSum, BestSum]:
    """In the t seconds after the first arrival, a crew removes at most `burst + rate * t`."""
    bursts, rates = [], []
    for kind, supply in zip(kinds, supplies, strict=True):
        load = supply.load if supply else 0.0
        away = kind.ability * supply.round_trip / load if supply else 0.0  # a second of work
        bursts.append(kind.serves * load * (away / (1 + away)))
        rates.append(kind.serves * kind.ability / (1 + away))
    return BestSum(kinds, bursts), BestSum(kinds, rates)
