"""What the routes do, apart from HTTP and from ROS."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import replace
from threading import RLock
from typing import Any, Protocol

from ..formats.text.fields import as_flag
from ..model.errors import InputError
from ..model.origin import LatLon
from ..model.task import Task
from ..model.travel.base import Point
from ..tracking.messages import TaskReport, ZoneReport
from . import bodies
from .access import RefusalError
from .mission_view import MissionView
from .queries import Query, query_fields
from .state import State
from .task_files import file_tasks
from .zones import covered, file_zones, zone_reports, zone_row

COMMANDS = ("select_plan", "set_objective", "order_robot", "pause", "resume", "abort")
_ANSWER_WITHIN = 10.0  # seconds


class Link(Protocol):
    """The way to the planner. It is used from the server's thread."""

    def announce(self, reports: Sequence[TaskReport]) -> None: ...

    def pass_on_zones(self, standing: Sequence[ZoneReport]) -> None:
        """Publish the word that stands on every zone."""

    def call(self, service: str, request: Mapping[str, Any]) -> "Future[dict[str, Any]] | None":
        """Return the planner's `success`, `message` and any `cost`; None with no planner."""


class Service:
    """Whoever touches the view holds `lock`, and only briefly."""

    def __init__(
        self, view: MissionView, link: Link, origin: LatLon | None = None, name: str = ""
    ) -> None:
        self.lock = RLock()
        self._view, self._link, self._origin = view, link, origin
        self._state = State(view, name, origin)

    def locked(self, action: Callable[..., object]) -> Callable[..., None]:
        def call(*arguments: Any) -> None:
            with self.lock:
                action(*arguments)

        return call

    def sections(self) -> dict[str, str]:
        with self.lock:
            encode = self._state.capture()
        return encode()

    def announce(self, body: bytes) -> dict[str, Any]:
        try:
            reports = bodies.task_reports(body, self._origin, self._restored)
            with self.lock:
                self._view.check_tasks(reports)
                unknown = self._view.unknown_endings(reports)
                self._view.take_tasks([replace(report, sent=time.time_ns()) for report in reports])
        except InputError as error:
            self.locked(self._view.refuse)(f"POST /api/tasks: {error}")
            raise
        self._link.announce(reports)
        return {"announced": len(reports)} | ({"unknown": unknown} if unknown else {})

    def _restored(self, name: str) -> Task:
        with self.lock:
            return self._view.restored(name)

    async def read_file(self, body: bytes, query: Query) -> dict[str, Any]:
        with self.lock:
            depots = [entry.report.depot.position for entry in self._view.depot_tracker.entries]
        return await asyncio.to_thread(file_tasks, body, query, self._origin, depots)

    def hear_zones(self, reports: Sequence[ZoneReport]) -> None:
        with self.lock:
            self._view.zone_tracker.hear(reports)
            self._link.pass_on_zones(self._view.zone_tracker.standing)

    def announce_zones(self, body: bytes, query: Query) -> dict[str, Any]:
        """Announce some zones, or only preview them. Either way, return what they cover."""
        is_preview = query_fields(query, ("preview",)).optional("preview", as_flag, False)
        try:
            reports = zone_reports(body, self._origin, self._positions())
            with self.lock:
                self._view.check_zones(reports)
                places = self._view.places()
                if not is_preview:
                    self._view.take_own_zones(reports)
                    self._link.pass_on_zones(self._view.zone_tracker.standing)
        except InputError as error:
            if not is_preview:
                self.locked(self._view.refuse)(f"POST /api/zones: {error}")
            raise
        zones = [report.zone for report in reports if report.zone]
        return {
            "announced": 0 if is_preview else len(reports),
            "zones": list(map(zone_row, zones)),
            "covers": {kind: covered(zones, each) for kind, each in places.items()},
        }

    async def read_zones(self, body: bytes, query: Query) -> dict[str, Any]:
        return await asyncio.to_thread(file_zones, body, query, self._origin, self._positions())

    def _positions(self) -> list[Point]:
        with self.lock:
            return [place.position for each in self._view.places().values() for place in each]

    async def command(self, name: str, body: bytes) -> dict[str, Any]:
        answer = self._link.call(name, bodies.request(name, body))
        if answer is None:
            raise RefusalError(503, "no planner is running: nothing was done")
        try:
            response = await asyncio.wait_for(asyncio.wrap_future(answer), _ANSWER_WITHIN)
        except TimeoutError:
            raise RefusalError(
                504, f"the planner did not answer within {_ANSWER_WITHIN:g} s: it may still act"
            ) from None
        if not response["success"]:
            raise RefusalError(409, response["message"])
        return response
