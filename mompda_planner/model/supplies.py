"""What robots can do at best for each task, given their tanks, batteries and stations."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import checks
from .depot import Depot
from .scenario import Scenario
from .task import SURPLUS
from .travel.base import Floats

_ROUNDING = 1 + 1e-9
Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]


class Ceiling(NamedTuple):
    """In the t seconds after the first arrival at a task, at most `burst + rate * t` is removed."""

    burst: Floats
    rate: Floats


@dataclass(frozen=True)
class Deliveries:
    """Ceilings for a whole crew, in tables by burst or rate, then by ceiling, then by task.

    The first ceiling is the crew's bare ability.
    """

    crew: Floats  # from its robots' own tanks and batteries
    bays: Floats  # what stations of limited bays add to that, to be shared by all
    newcomer: Floats  # from one more robot, as good in each respect as the best of the crew

    def of_tasks(self, tasks: Counts | int) -> "Deliveries":
        return Deliveries(self.crew[..., tasks], self.bays[..., tasks], self.newcomer[..., tasks])

    def of_crews(self, robots: Floats) -> "Deliveries":
        """Return the ceilings for so many robots at each task, each as good as a newcomer."""
        return Deliveries(robots * self.newcomer, self.bays, self.newcomer)

    @property
    def rate(self) -> Floats:
        """The most that the crew removes a second, in the long run."""
        return np.asarray((self.crew + self.bays)[1].min(axis=0))

    @property
    def total(self) -> Floats:
        """The most that the crew can ever remove, which is finite if it lacks a station."""
        bursts, rates = self.crew + self.bays
        return np.asarray(np.where(rates == 0, bursts, math.inf).min(axis=0))

    @property
    def time_for_total(self) -> Floats:
        """The least seconds that it takes to remove that much."""
        bursts, rates = self.crew + self.bays
        with np.errstate(all="ignore"):
            return np.asarray(np.where(rates > 0, (self.total - bursts) / rates, 0).max(axis=0))

    @property
    def bay_rate(self) -> Floats:
        """The most that any number of such robots remove a second, in the long run."""
        return np.asarray(np.where(self.newcomer[1] == 0, self.bays[1], math.inf).min(axis=0))

    def may_finish(self, backlog: Floats, growth: Floats, more: Counts | int = 0) -> Flags:
        """Return whether the demand is ever under every ceiling at once, with more robots."""
        bursts, rates = self.crew + self.bays + more * self.newcomer
        spare, gaining = bursts - backlog * (1 - SURPLUS), rates > growth * (1 + SURPLUS)
        with np.errstate(all="ignore"):
            crossing = spare / (growth - rates)
        earliest = np.where(gaining, crossing, 0).max(axis=0)
        latest = np.where(rates < growth, crossing, math.inf).min(axis=0)
        return np.asarray(gaining[0] & (gaining | (spare >= 0)).all(axis=0) & (earliest <= latest))

    def fewest_more(self, backlog: Floats, growth: Floats) -> Counts:
        """Return the fewest more robots that the ceilings do not rule out, by bisection."""
        too_few = np.zeros(len(backlog), dtype=np.int64)
        enough = too_few + checks.MAX_ROBOTS
        while (enough - too_few > 1).any():
            middle = (too_few + enough + 1) // 2
            passes = self.may_finish(backlog, growth, middle)
            too_few, enough = np.where(passes, too_few, middle), np.where(passes, middle, enough)
        return enough


class SupplyBounds:
    """These never understate a robot, so a task that they rule out cannot be done."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        tasks, stations, travel = scenario.tasks, scenario.stations, scenario.travel
        self._inward = travel.indirect(stations, tasks)  # by task, then by station
        self._outward = travel.indirect(tasks, stations).T
        self._between = travel.indirect(stations, stations)
        self._service = np.array([station.service_time for station in stations])
        self._refills = np.array([station.refills for station in stations], dtype=bool)
        self._charges = np.array([station.charges for station in stations], dtype=bool)

    def energy_needed(self, depot: Depot) -> Floats:
        """Return each task's least endurance for getting there from a charge, and safely away."""
        scenario, pace = self._scenario, self._scenario.travel.pace(depot.speed)
        travel, (_, endurance), (_, energy) = scenario.travel, depot.full, depot.levels
        reached = self._charges & (
            travel.indirect([depot], scenario.stations)[:, 0] * pace <= energy * _ROUNDING
        )
        hops = self._between * pace <= endurance * _ROUNDING
        while (more := self._charges & ~reached & hops[:, reached].any(axis=1)).any():
            reached |= more
        first = travel.indirect([depot], scenario.tasks)[:, 0] * pace + (endurance - energy)
        there = np.minimum(first, _least(self._inward[:, reached]) * pace)
        home = travel.indirect(scenario.tasks, [depot.base])[0]
        return np.asarray(there + np.minimum(home, _least(self._outward[:, self._charges])) * pace)

    def deliveries(self, crews: Mapping[Depot, Counts]) -> Deliveries:
        """Return the ceilings for so many robots of each depot at each task."""
        alike: dict[object, tuple[Depot, Counts]] = {}  # in a replan, each robot is a depot
        for depot, sizes in crews.items():
            kind = depot.ability, depot.speed, depot.full
            alike[kind] = depot, (alike[kind][1] + sizes if kind in alike else sizes)
        crew = bays = newcomer = np.zeros(())
        for depot, sizes in alike.values():
            own, shared = self._ceilings(depot)
            crew = crew + sizes * own
            bays = np.maximum(bays, (sizes > 0) * shared)
            newcomer = np.maximum(newcomer, (sizes > 0) * own)
        return Deliveries(crew, bays, newcomer)

    def _ceilings(self, depot: Depot) -> tuple[Floats, Floats]:
        """Return one robot's tables for `Deliveries`: its own, and that of the bays."""
        capacity, errands = depot.full[0], self._errands(depot)
        zero = np.zeros(len(self._scenario.tasks))
        bare = Ceiling(zero, zero + depot.ability)
        tank = errands.by_tank() if depot.capacity else bare
        own = [bare, tank, *(errands.by_battery() if depot.endurance else (tank, tank))]
        shared = [Ceiling(zero, zero)] * len(own)

        # A robot removes what it came with, and so much more for each service that it gets.
        whole = errands.on_one_charge(zero + (depot.endurance or 0))
        usable = errands.on_one_charge(errands.usable)
        for giving, limit, first, each in (
            (self._refills, depot.capacity, zero + capacity, zero + capacity),
            # Neither the first battery nor the last need last from one charger to another.
            (self._charges, depot.endurance, 2 * whole - usable, usable),
        ):
            services = self._services_a_second(giving)
            if services < math.inf:
                own.append(Ceiling(first, zero) if limit else own[2])
                shared.append(Ceiling(zero, services * each if limit else zero))
        return np.array(own).swapaxes(0, 1), np.array(shared).swapaxes(0, 1)

    def _services_a_second(self, giving: Flags) -> float:
        return sum(
            station.bays / station.service_time
            if station.bays and station.service_time
            else math.inf
            for station, gives in zip(self._scenario.stations, giving, strict=True)
            if gives
        )

    def _errands(self, depot: Depot) -> "_Errands":
        pace, charges = self._scenario.travel.pace(depot.speed), self._charges
        trips = (self._inward + self._outward) * pace + self._service
        # It may leave for one charger and come back from another.
        out, back = _least(self._outward[:, charges]), _least(self._inward[:, charges])
        charging = self._service[charges].min(initial=math.inf)
        charger_first = out[:, None] + _least(self._between[:, charges]) + self._inward
        charger_last = self._outward + _least(self._between.T[:, charges]) + back[:, None]
        detour = np.minimum(charger_first, charger_last) * pace + self._service
        both = np.where(charges, trips, detour + charging)
        drain = np.where(charges, (self._inward + self._outward) * pace, detour)
        endurance = depot.endurance or 0
        return _Errands(
            depot,
            any_refill=_least(trips[:, self._refills]),
            refill=_least(trips[:, self._refills & ~charges]),
            charge=(out + back) * pace + charging,
            both=_least(both[:, self._refills]),
            second_charge=float(charging),
            usable=np.maximum(endurance - (out + back) * pace, 0),
            usable_after_both=np.maximum(endurance - _least(drain[:, self._refills]), 0),
        )


@dataclass(frozen=True)
class _Errands:
    """The least seconds for which a robot leaves each task, by what it goes for."""

    depot: Depot
    any_refill: Floats  # with a charge or without
    refill: Floats  # without a charge
    charge: Floats
    both: Floats
    second_charge: float  # what one more stop at a charger adds to an errand
    usable: Floats  # the seconds of a battery that a charge leaves for work and refills
    usable_after_both: Floats

    @property
    def _load(self) -> float:
        """The seconds of work in a tank."""
        return self.depot.full[0] / self.depot.ability

    def on_one_charge(self, seconds: Floats) -> Floats:
        """Return the most that is removed in so many seconds of work and refills."""
        if self.depot.capacity:
            rounds, rest = np.divmod(seconds, self._load + self.refill)
            seconds = rounds * self._load + np.minimum(rest, self._load)
        return self.depot.ability * seconds

    def by_tank(self) -> Ceiling:
        working = self._load / (self._load + self.any_refill)
        return Ceiling(self.depot.full[0] * (1 - working), self.depot.ability * working)

    def by_battery(self) -> tuple[Ceiling, Ceiling]:
        """Return two ceilings that count the charges, and with a tank the refills too.

        Give a tank and a second of battery prices, in seconds, such that no errand brings more
        than it takes. Work then takes its own time and the price of what it uses. Any such prices
        give a true ceiling. The tightest have the highest price that a charge allows, or the one
        at which a refill and the errand for both allow the same for a tank.
        """
        with np.errstate(all="ignore"):
            highest = self.charge / self.usable
            balanced = (self.both - self.refill) / (self.usable_after_both + self.refill)
            balanced = np.clip(np.nan_to_num(balanced), 0, highest)
            one, other = self._at_price(highest), self._at_price(balanced)
        # Fleets add their robots' ceilings in order, so the lower rate must come first for all.
        swap = other.rate < one.rate
        return Ceiling(*np.where(swap, other, one)), Ceiling(*np.where(swap, one, other))

    def _at_price(self, second: Floats) -> Ceiling:
        """Return the ceiling in which each second of a battery costs so many seconds away."""
        ability, endurance = self.depot.ability, self.depot.full[1]
        tank = np.min(
            [
                self.refill * (1 + second),
                self.both - second * self.usable_after_both,
                self.both + self.second_charge - second * self.usable,
            ],
            axis=0,
        )
        tank = np.where(np.isfinite(tank) & bool(self.depot.capacity), tank, 0).clip(min=0)
        rate = ability / (1 + second + tank / self._load)
        burst = rate * (tank + second * endurance)  # the robot starts with one of each for free
        # With no charger in range, it works only on its first battery and its last.
        whole = self.on_one_charge(np.full_like(second, endurance))
        total = np.minimum(np.where(self.charge < math.inf, 2, 1) * whole, ability * endurance)
        in_range = self.usable > 0
        return Ceiling(np.where(in_range, burst, total), np.where(in_range, rate, 0))


def _least(table: Floats) -> Floats:
    return np.asarray(table.min(axis=1, initial=math.inf))
