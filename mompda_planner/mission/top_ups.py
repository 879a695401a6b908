"""Which idle robots get the bays that are free: the emptiest first."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.depot import Depot, RobotState
from ..model.errand import Errand
from ..model.station import Station
from ..model.travel.base import Place, Spot, Travel
from ..replay.refilling import missing_share
from ..tracking.messages import RobotReport

_LEAST_GAIN = 0.1  # of a tank or a battery; less is not worth a trip
# Of a tank or a battery. A robot gives up its bay only to one that lacks so much more, or the two
# would change places again and again.
_HEAD_START = 0.25
_NOTICE = 30.0  # seconds before a planned stop, from which its bay is kept clear
_NEARLY_DONE = 1.0  # seconds; a route would reach a robot that has less to go after it has left
_NEAREST = 3  # stations that a robot considers, for each of its supplies


class IdleRobot(NamedTuple):
    depot: Depot
    report: RobotReport

    @property
    def levels(self) -> tuple[float, float]:
        """The payload and the energy. A robot that does not tell of one is taken to be full."""
        (capacity, endurance), report = self.depot.full, self.report
        return (
            capacity if report.payload is None else report.payload,
            endurance if report.energy is None else report.energy,
        )


class Booking(NamedTuple):
    station: str
    robot: str
    arrival: float  # seconds from now


class _Offer(NamedTuple):
    robot: IdleRobot
    station: Station
    need: float
    way: float  # seconds
    seconds: float  # of service


def top_ups(
    idle: Sequence[IdleRobot],
    stations: Sequence[Station],
    bookings: Sequence[Booking],
    travel: Travel,
) -> dict[str, Errand]:
    offers = [offer for robot in idle for offer in _offers(robot, stations, travel)]
    errands: dict[str, Errand] = {}
    taken = Counter[str]()
    for robot, station, _, way, seconds in sorted(offers, key=lambda o: (-o.need, o.way)):
        # A robot that sets out must have time for some service before it gives way.
        until = way + _NOTICE + (0.0 if _has_bay(robot, station) else min(seconds, _NOTICE))
        booked = {b.robot for b in bookings if b.station == station.id and b.arrival < until}
        is_full = len(booked) + taken[station.id] >= (station.bays or math.inf)
        if not is_full and robot.report.robot not in errands:
            taken[station.id] += 1
            errands[robot.report.robot] = Errand(_reason(robot, station), station, seconds)
    return errands


def _offers(robot: IdleRobot, stations: Sequence[Station], travel: Travel) -> Iterator[_Offer]:
    depot, report = robot
    here, energy = Spot(report.position or depot.position), robot.levels[1]
    caution = max(1.0, report.energy_margin)

    def seconds(origin: Place, goal: Place) -> float:
        return travel.length(origin, goal) * travel.pace(depot.speed)

    useful = _worth_a_look(robot, stations)
    nearest = min((seconds(s, depot.base) for s in useful if s.charges), default=0.0)
    for station in useful:
        missing, way = missing_share(depot, station, *robot.levels), seconds(here, station)
        service = missing * station.service_time
        if _has_bay(robot, station):
            if report.state != RobotState.REFILLING or service > _NEARLY_DONE:
                yield _Offer(robot, station, missing + _HEAD_START, way, service)
            continue
        back = seconds(station, depot.base)
        if way + back == math.inf:
            continue
        needed, gain = way, missing_share(depot, station, robot.levels[0], math.inf)
        if depot.endurance and station.charges:  # it is the level at home that counts
            more = (depot.endurance - back) - (energy - seconds(here, depot.base))
            detour = 2 * (back - nearest)  # it could wait for the nearest instead
            gain = max(gain, more / depot.endurance) - detour / depot.endurance
        elif depot.endurance:
            onward = (seconds(depot.base, other) for other in stations if other.charges)
            needed += service + back + min(onward, default=0.0) + _LEAST_GAIN * depot.endurance
        if gain >= _LEAST_GAIN and caution * needed <= energy:
            yield _Offer(robot, station, missing, way, service)


def _worth_a_look(robot: IdleRobot, stations: Sequence[Station]) -> list[Station]:
    """Return the station that a robot is bound for, and the nearest that have what it lacks."""
    depot, report = robot
    here = report.position or depot.position
    useful = sorted(
        (
            station
            for station in stations
            if missing_share(depot, station, *robot.levels) >= _LEAST_GAIN
            and station.id not in report.unreachable
        ),
        key=lambda station: math.dist(here, station.position),
    )
    own = [station for station in stations if _has_bay(robot, station)]
    chargers, taps = [s for s in useful if s.charges], [s for s in useful if s.refills]
    return list(dict.fromkeys([*own, *chargers[:_NEAREST], *taps[:_NEAREST]]))


def _has_bay(robot: IdleRobot, station: Station) -> bool:
    return robot.report.standby and robot.report.task == station.id


def _reason(robot: IdleRobot, station: Station) -> str:
    depot, (payload, energy) = robot.depot, robot.levels
    levels = []
    if depot.endurance and station.charges:
        levels.append(f"its battery was at {energy / depot.endurance:.0%}")
    if depot.capacity and station.refills:
        levels.append(f"its tank was at {payload / depot.capacity:.0%}")
    return f"to top up, as it had no task and {' and '.join(levels)}"
