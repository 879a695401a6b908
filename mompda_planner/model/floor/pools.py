"""When a set of tasks can be done, given the time that their demand costs robots or bays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.special import exprel

from ..supplies import Counts
from ..travel.base import Floats
from .kinds import BestSum, Kind, Supply, supply_choices

# Growth compounds whatever the first loads leave, so rounding must leave nothing.
_ROUNDING = 1 + 1e-9
# Each team of specialists costs a pass over its tasks for each fleet size.
_MOST_TEAMS = 3


class Resource(Protocol):
    """Something that every unit of demand uses up, and that accrues at a limited rate."""

    prices: Floats  # of a unit of each task's demand

    def rate(self, robots: int) -> float:
        """Return the most that accrues in a second."""

    def stock(self, robots: int, time: float, *, home: bool) -> float:
        """Return the most that is spent by a time, or by robots that are `home` by then."""


@dataclass(frozen=True)
class Pool:
    """Tasks that share a resource, in ascending order of demand over growth."""

    resource: Resource
    tasks: Counts
    cost: Floats  # of each at time zero
    growth: Floats  # of that cost, a second

    def makespan(self, robots: int, completions: Floats, floor: float) -> float:
        """Return a floor, given one already and a time before which each task is not done."""
        completions = completions[self.tasks]
        side_by_side = float((self.cost + self.growth * completions).sum())
        total = max(side_by_side, self._in_turn(robots, float(completions.min())))
        short = total - self.resource.stock(robots, floor, home=True) * _ROUNDING
        return floor + float(np.divide(max(short, 0.0), self.resource.rate(robots)))

    def _in_turn(self, robots: int, start: float) -> float:
        """Return the least total cost, if each bit of a task stops growing once it is paid for."""
        rate = self.resource.rate(robots)
        stock = self.resource.stock(robots, start * _ROUNDING, home=False) * _ROUNDING
        cost = self.cost + self.growth * start
        unpaid = np.minimum(np.cumsum(cost) - stock, cost)
        left = unpaid > 0
        if not left.any():
            return float(cost.sum())
        gains = self.growth[left] * (unpaid[left] / cost[left]) / rate
        later_gains = np.append(np.cumsum(gains[:0:-1])[::-1], 0.0)
        return stock + float((unpaid[left] * exprel(gains) * np.exp(later_gains)).sum())


class RobotTime:
    """The seconds of a team, each weighted by what its kind typically removes in one."""

    def __init__(
        self, kinds: Sequence[Kind], supplies: Sequence[Supply | None], tasks: Counts
    ) -> None:
        self._kinds = kinds
        prices, weights, starts = [], [], []
        for kind, supply in zip(kinds, supplies, strict=True):
            seconds = np.full(len(tasks), 1 / kind.ability)  # for a unit of demand
            if supply:
                seconds += supply.round_trip[tasks] / supply.load
            serves = kind.serves[tasks]
            weight = 1 / seconds[serves].mean()
            prices.append(np.where(serves, weight * seconds, math.inf))
            weights.append(weight)
            starts.append(_starts(kind, supply, tasks[serves]))
        self.prices: Floats = np.min(prices, axis=0)
        self._weights = np.array(weights)
        self._rate = BestSum(kinds, weights)
        self._start, self._start_with_home = np.array(starts).T

    def rate(self, robots: int) -> float:
        return float(self._rate(robots))

    def stock(self, robots: int, time: float, *, home: bool) -> float:
        seconds = np.maximum(time - (self._start_with_home if home else self._start), 0)
        return float(BestSum(self._kinds, self._weights * seconds)(robots))


def _starts(kind: Kind, supply: Supply | None, tasks: Counts) -> tuple[float, float]:
    """Return when a robot would have to start if every load cost a round trip.

    The second time also pays for the way home. Either may be negative, since the first load needs
    no trip from a station and the last needs none back.
    """
    arrival, home = kind.arrival[tasks], kind.home[tasks]
    if not supply:
        return arrival.min(), (arrival + home).min()
    outward = supply.outward[tasks]
    charged = supply.round_trip[tasks] * (supply.first_load / supply.load)
    # It may also go to a station before any task.
    start = min((arrival + outward - charged).min(), kind.ready_time)
    return start - outward.max(), start - (outward - home).max()


class BayTime:
    """The loads that a team starts with, and those that the stations' bays can hand out."""

    def __init__(self, kinds: Sequence[Kind], supplies: Sequence[Supply], tasks: Counts) -> None:
        self.prices: Floats = np.ones(len(tasks))
        self._first_loads = BestSum(kinds, [supply.first_load for supply in supplies])
        self._rate = max(supply.load * supply.services for supply in supplies)

    def rate(self, robots: int) -> float:
        return self._rate

    def stock(self, robots: int, time: float, *, home: bool) -> float:
        return float(self._first_loads(robots)) + self._rate * time


def pools_of(kinds: Sequence[Kind], demand: Floats, growth: Floats) -> list[Pool]:
    """Return the pools of the whole fleet, and of the teams that some tasks depend on."""
    order = np.argsort(np.where(growth > 0, demand / growth, math.inf))
    return [
        Pool(resource, tasks, resource.prices * demand[tasks], resource.prices * growth[tasks])
        for team, tasks in _teams(kinds, demand, order)
        for resource in _resources(team, tasks, demand)
    ]


def _teams(kinds: Sequence[Kind], demand: Floats, order: Counts) -> list[tuple[list[Kind], Counts]]:
    """Return sets of kinds, each with the tasks that no other kind serves, in the given order."""
    bits = 1 << np.arange(len(kinds))
    servers = bits @ np.array([kind.serves[order] for kind in kinds])  # a bit for each kind
    everyone = int(np.bitwise_or.reduce(servers))
    if not everyone:
        return []

    def team(members: int) -> tuple[list[Kind], Counts]:
        tasks = order[(servers != 0) & (servers & ~members == 0)]
        return [kind for kind, bit in zip(kinds, bits, strict=True) if members & bit], tasks

    def burden(team: tuple[list[Kind], Counts]) -> float:
        members, tasks = team
        return float(demand[tasks].sum()) / sum(kind.count * kind.ability for kind in members)

    specialists = [team(members) for members in sorted(set(servers.tolist()) - {0, everyone})]
    return [team(everyone), *sorted(specialists, key=burden, reverse=True)[:_MOST_TEAMS]]


def _resources(team: Sequence[Kind], tasks: Counts, demand: Floats) -> list[Resource]:
    resources: list[Resource] = []
    for choice in supply_choices(team):
        resources.append(RobotTime(team, choice, tasks))
        if any(choice):
            trimmed = [
                supply and _trimmed(kind, supply, tasks[kind.serves[tasks]], demand)
                for kind, supply in zip(team, choice, strict=True)
            ]
            resources.append(RobotTime(team, trimmed, tasks))
    for supplies in ([kind.tank for kind in team], [kind.battery for kind in team]):
        scarce = [supply for supply in supplies if supply and supply.services < math.inf]
        if len(scarce) == len(team):
            resources.append(BayTime(team, scarce, tasks))
    return resources


def _trimmed(kind: Kind, supply: Supply, tasks: Counts, demand: Floats) -> Supply:
    """Return the supply with shorter legs at the tasks where first and last loads save the most.

    Each robot is credited with the greatest such saving, though those tasks may have too little
    demand for all. Understating their legs then loses less than it takes off the credit.
    """

    def marginal(savings: Floats) -> float:
        order = tasks[np.argsort(-savings[tasks])]
        last = int(np.searchsorted(np.cumsum(demand[order]), kind.count * supply.load))
        return float(savings[order[min(last, len(order) - 1)]])

    first = max(marginal(supply.inward - kind.arrival), -kind.ready_time)
    last = max(marginal(supply.outward - kind.home), 0.0)
    return replace(
        supply,
        inward=np.minimum(supply.inward, kind.arrival + first),
        outward=np.minimum(supply.outward, kind.home + last),
    )
