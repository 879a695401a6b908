"""A simulated robot: the agent's own follower, on a simulated driver, battery and refill hook."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..agent.follower import Follower, rest_radius
from ..agent.ports import GoalState
from ..agent.settings import AgentSettings
from ..agent.station_queues import StationQueues
from ..model.depot import Depot, RobotState
from ..model.station import Station
from ..model.travel.base import Spot
from ..replay.refilling import RefillRule, topped_up
from ..tracking.announcements import Announcements
from ..tracking.messages import Release, RouteOrder, TaskReport, Tracking, Visit
from .driver import SimulatedDriver

_ROUNDING = 1e-8  # of the endurance; a robot may reach a charger with nothing left


class _Hook:
    """An action server that takes a station's service time. For work, the robot has none.

    On standby it only tops the robot up, which takes the seconds that `top_up` returns.
    """

    cancelling = task_done = False
    failure = ""

    def __init__(
        self, announcements: Announcements, top_up: Callable[[Station], float], *, ready: bool
    ) -> None:
        self.ready, self.now, self.end = ready, 0.0, math.inf
        self.station: Station | None = None
        self.standby = False
        self._stations, self._top_up = announcements.station_tracker, top_up
        self._served: list[Station] = []

    @property
    def state(self) -> GoalState | None:
        if self.station is None:
            return None
        return GoalState.SUCCEEDED if self.now >= self.end else GoalState.ACTIVE

    def send(self, goal: Visit) -> None:
        self.station = self._stations.find(goal.task)
        self.standby, self.end = goal.standby, math.inf
        if station := self.station:
            self.end = self.now + (self._top_up(station) if goal.standby else station.service_time)

    def cancel(self) -> None:
        self._served = self.take_served()
        self.station, self.end = None, math.inf

    def take_served(self) -> list[Station]:
        """Return the stations whose service has ended since the last call."""
        served, self._served = self._served, []
        return [*served, self.station] if self.station and self.now >= self.end else served


class SimulatedRobot:
    """`drain` is the energy that it really spends in a second. The follower must find that out.

    Step it no later than `due`. A robot that is switched on again starts a new follower, as an
    agent would, and finds its last route latched.
    """

    def __init__(
        self,
        name: str,
        driver: SimulatedDriver,
        announcements: Announcements,
        queues: StationQueues,
        drain: float,
        margin: float,
    ) -> None:
        self.name, self.drain, self.energy = name, drain, driver.depot.levels[1]
        self.least_energy = self.energy
        self.on, self.flat = True, False
        self.driver, self._announcements = driver, announcements
        self._queues, self._margin = queues, margin
        self._refill = _Hook(announcements, self._seconds_to_top_up, ready=True)
        self._order = RouteOrder(name, 0)
        self.last_release: Release | None = None  # that its follower has heard
        self._resting = True
        self._follower = self._new_follower(driver.depot)
        self.report = self._follower.report(driver.position, driver.now)

    @property
    def depot(self) -> Depot:
        return self.driver.depot

    @property
    def speed(self) -> float:
        """Its true speed, or zero while it cannot move."""
        can_move = self.on and not self.flat and self.driver.now >= self.driver.ready
        return self.driver.speed if can_move else 0.0

    @property
    def due(self) -> float:
        if not self.on or self.flat:
            return math.inf
        driver, refill, now = self.driver, self._refill, self.driver.now
        lasts = math.inf if self._resting else self._energy_to_spend / self.drain
        return min(self._follower.due(now), driver.due, refill.end, max(now, driver.ready) + lasts)

    @property
    def is_dormant(self) -> bool:
        """Whether it stands idle, and nothing of it will change until it hears news."""
        report = self.report
        is_idle = report.state == RobotState.IDLE and not (report.task or report.unreachable)
        return is_idle and self._resting and self.due == math.inf

    def skip_to(self, now: float) -> None:
        """Take the place of a step, for a robot that is dormant."""
        self.driver.now = now
        self.report = replace(self.report, stamp=now)

    def hear_depot(self, depot: Depot) -> None:
        had_battery, self.driver.depot = self.depot.endurance, depot
        self._follower.gauges.hear_depot(depot)
        if had_battery and depot.endurance:
            self.energy = min(self.energy, depot.endurance)
        else:
            self.energy = depot.levels[1]

    def take(self, order: RouteOrder) -> None:
        """Take a route. The robot must have been stepped to the present."""
        if order.revision > self._order.revision:
            self._order = order
        if self.on and not self.flat:
            self._follower.take(order, self.driver.now)

    def hear_release(self, release: Release) -> None:
        """As `take`."""
        if self.on and not self.flat:
            self.last_release = release
            self._follower.hear_release(release, self.driver.now)

    def heed_zones(self) -> None:
        """As `take`."""
        if self.on and not self.flat:
            self._follower.heed_zones(self.driver.now)

    def switch(self, *, on: bool) -> None:
        """Switch the robot on or off. It must have been stepped to the present."""
        if on and not self.on:
            payload = self._follower.gauges.payload if self.depot.capacity else None
            self._follower, self.on = self._new_follower(replace(self.depot, payload=payload)), True
            self.step(self.driver.now)
            self.take(self._order)
        elif not on:
            self._follower.halt()
            self.on, self._resting, self.last_release = False, True, None

    def step(self, now: float) -> None:
        driver, follower = self.driver, self._follower
        self._spend_energy(now)
        driver.now = self._refill.now = now
        self._take_charge()
        if self._energy_to_spend <= 0 and not self._resting:
            self.flat = self._resting = True
            follower.halt()
        if self.flat:
            self.report = replace(
                self.report,
                position=driver.position,
                state=RobotState.FAILED,
                task="",
                stamp=now,
                detail="its battery is flat",
                energy=0.0,
                queueing=False,
                ticket=0,
                tracking=Tracking.OFF_TRACK,
            )
        elif self.on:
            if self.depot.endurance:
                follower.gauges.hear_battery(max(0.0, self.energy) / self.depot.endurance, now)
            follower.step(now, driver.position)
            self._take_charge()
            self.report = follower.report(driver.position, now)
            self._resting = self._is_at_rest()

    def news(self) -> list[TaskReport]:
        return self._follower.news()

    @property
    def _energy_to_spend(self) -> float:
        return self.energy + _ROUNDING * self.depot.full[1]

    def _spend_energy(self, now: float) -> None:
        if not self._resting:
            self.energy -= self.drain * max(0.0, now - max(self.driver.now, self.driver.ready))
            self.least_energy = max(0.0, min(self.least_energy, self.energy))
        station = self._refill.station
        if station and station.charges and self._refill.standby:
            self.energy = topped_up(self.energy, self.depot.full[1], station, now - self.driver.now)

    def _seconds_to_top_up(self, station: Station) -> float:
        return self._follower.gauges.seconds_to_top_up(station)

    def _take_charge(self) -> None:
        """A service may take no time, so that the robot has left again within one step."""
        if any(station.charges for station in self._refill.take_served()):
            self.energy = self.depot.full[1]

    def _is_at_rest(self) -> bool:
        """Return whether it stands at a charger, or idle at its depot, by where it truly is."""
        if not self.depot.endurance:
            return True
        if self.driver.under_way or self.report.state == RobotState.WORKING:
            return False
        announcements = self._announcements
        rule = RefillRule(self.depot, announcements.open_stations, announcements.travel)
        return rule.is_safe(Spot(self.driver.position), rest_radius(announcements, self._order))

    def _new_follower(self, depot: Depot) -> Follower:
        follower = Follower(
            self.name,
            self.driver,
            _Hook(self._announcements, self._seconds_to_top_up, ready=False),
            self._refill,
            self._announcements,
            self._queues,
            retry_after=AgentSettings.retry_after,
            margin=self._margin,
        )
        follower.gauges.hear_depot(depot)
        return follower
