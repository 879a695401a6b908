"""The simulated robots' bodies: where they are parked, and whether they ever touch."""

import math
from collections.abc import Mapping, Sequence

from ..model.depot import Robot
from ..model.traffic.parking import park
from ..model.traffic.track import Track, TrackPoint
from ..replay.contacts import Walls, first_collision
from ..replay.traffic import SLACK, contact_in_words
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from .driver import SimulatedDriver


class Bodies:
    def __init__(self, announcements: Announcements) -> None:
        self._announcements = announcements
        self._walls: Walls | None = None
        self._checked: dict[
            str, set[tuple[float, float]]
        ] = {}  # robots that stay need no other look
        self._planned: dict[str, tuple[float, float]] = {}  # where each robot's first track starts
        self._settled: set[str] = set()

    def hear_plan(self, dispatch: Dispatch) -> None:
        for robot, track in dispatch.tracks.items():
            self._planned.setdefault(robot, track.path.corners[0])

    def settle(self, drivers: Mapping[str, SimulatedDriver]) -> None:
        """Never park anew those that stand where a plan has them: they must drive out of a zone."""
        self._settled |= {
            name
            for name, place in self._planned.items()
            if name in drivers and math.dist(place, drivers[name].position[:2]) < SLACK
        }

    def park(self, drivers: Mapping[str, SimulatedDriver]) -> None:
        """Place the robots that have yet to move. Announcements come in any order."""
        floor = self._announcements.floor
        if floor is None:
            return
        named = {
            robot
            for entry in self._announcements.depot_tracker.entries
            if entry.report.depot.robots is not None
            for robot in entry.names
        }
        under_way = any(driver.has_set_out for driver in drivers.values())
        waiting = {
            name: driver
            for name, driver in drivers.items()
            if not driver.has_set_out and not (under_way and driver.is_parked)
            if name not in self._settled
        }
        # A robot that only a plan has named comes into being where that plan has it.
        places = {n: self._planned[n] for n in waiting if n not in named and n in self._planned}
        taken = [*places.values(), *(d.position for n, d in drivers.items() if n not in waiting)]
        robots = [Robot(name, d.depot) for name, d in waiting.items() if name not in places]
        found = park(floor, robots, self._announcements.open_stations, taken)
        for name, place in (places | found).items():
            drivers[name].park_at(place)

    def first_contact(self, trails: Mapping[str, Sequence[TrackPoint]], since: float) -> str:
        """Return how robots have touched on their trails since the last call, if they have."""
        floor = self._announcements.floor
        places = {name: {point[1:] for point in trail} for name, trail in trails.items()}
        checked, self._checked = self._checked, places
        if floor is None or (places == checked and all(len(each) == 1 for each in places.values())):
            return ""
        grid = floor.travel.without_zones().grid  # a robot that a zone covers has hit nothing
        if self._walls is None or self._walls.grid is not grid:
            self._walls = Walls(grid)
        tracks = {name: Track(trail) for name, trail in trails.items()}
        contacts = [
            self._walls.first_contact(name, track, floor.radius - SLACK)
            for name, track in tracks.items()
            if track.path.length > 0
        ]
        contacts.append(first_collision(tracks, 2 * floor.radius - SLACK))
        first = min(filter(None, contacts), default=None)
        return contact_in_words(first._replace(time=first.time - since)) if first else ""
